"""Edits to one train's path. Each keeps the least running and dwell times, and departures on the service's step.

An *event* counts through a path's times: 2 × call for the arrival, and one more for the departure.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Literal

from msgspec.structs import replace

from railplanner.editing.records import spliced
from railplanner.model.plan import Plan, Way
from railplanner.model.timetable import Timetable, TrainId, TrainPath

Carry = Literal["following", "preceding"]
"""The part of the path that goes along with a moved event."""


def times_of(path: TrainPath) -> list[int]:
    """By event."""
    return [time for call in zip(path.arrivals, path.departures, strict=True) for time in call]


def with_times(path: TrainPath, times: list[int]) -> TrainPath:
    return replace(path, arrivals=tuple(times[::2]), departures=tuple(times[1::2]))


def way_of(plan: Plan, path: TrainPath, call: int, train_type: str) -> Way | None:
    """Of the leg that leaves that call; None if the path's link is not open to the train."""
    ways = plan.ways(path.locations[call], path.locations[call + 1], train_type, path.links[call])
    return ways[0] if ways else None


def least_run(plan: Plan, path: TrainPath, call: int, train_type: str) -> int:
    """The running time of the leg that leaves that call, with no reserve."""
    way = way_of(plan, path, call, train_type)
    return plan.least_time(path, call, way) if way else 0


def reverses(plan: Plan, path: TrainPath, call: int, types: list[str]) -> bool:
    if not 0 < call < len(path.locations) - 1:
        return False
    came, goes = way_of(plan, path, call - 1, types[call - 1]), way_of(plan, path, call, types[call])
    return came is not None and goes is not None and came.sides[1] == goes.sides[0]


def least_gap(plan: Plan, path: TrainPath, gap: int) -> int:
    """The least time from that event to the next."""
    service, index = plan.service_by_id[path.service], gap // 2
    call, types = service.calls[index], service.call_types()
    if gap % 2:
        return max(least_run(plan, path, index, types[index]), call.least_run)
    stay = service.stay_range(index, path.stops[index])[0]
    turn = plan.type_by_id[types[index]].reverse_time
    return max(stay, turn) if turn and reverses(plan, path, index, types) else stay


def is_optional_stop(plan: Plan, path: TrainPath, call: int) -> bool:
    """Whether the train may as well pass there as stop."""
    service = plan.service_by_id[path.service]
    inner = 0 < call < len(path.locations) - 1
    return inner and service.calls[call].mode == "either" and not reverses(plan, path, call, service.call_types())


def snapped_shift(plan: Plan, path: TrainPath, seconds: int) -> int:
    """The nearest shift that leaves the first departure on the step."""
    step = plan.service_by_id[path.service].step
    shift = round(seconds / step) * step
    return shift and round((path.departures[0] + shift) / step) * step - path.departures[0]


def move_event(plan: Plan, path: TrainPath, event: int, seconds: int, carry: Carry = "following") -> TrainPath:
    """Move one time with all that follows or precedes it, as far as the gap on its other side allows.

    Where the train may stop or pass, opening a stay makes it a stop, and closing it makes it a pass again.
    """
    last = 2 * len(path.locations) - 1
    gap, growth = (event - 1, seconds) if carry == "following" else (event, -seconds)
    if not seconds:
        return path
    if gap <= 0 or gap >= last - 1:
        carries_all = gap <= 0 if carry == "following" else gap >= last - 1
        if carries_all:
            return path.shifted(snapped_shift(plan, path, seconds))
        gap = 1 if gap <= 0 else last - 2
    call, before = gap // 2, times_of(path)
    if gap % 2 == 0 and not path.stops[call] and not _may_wait(plan, path, call):
        # A train that must pass cannot wait, so the leg on the far side takes up the difference.
        gap += -1 if carry == "following" else 1
    if gap % 2 == 0 and is_optional_stop(plan, path, call):
        path = set_stop(plan, path, call, before[gap + 1] - before[gap] + growth > 0, carry)
    times = times_of(path)
    gaps = _gaps(times)
    moved = gap + 1 if carry == "following" else gap
    shift = before[moved] + seconds - times[moved]
    if gap % 2 or path.stops[call] or not is_optional_stop(plan, path, call):
        wanted = gaps[gap] + (shift if carry == "following" else -shift)
        gaps[gap] = max(wanted, min(least_gap(plan, path, gap), gaps[gap]))
    return _from_gaps(plan, path, gaps, carry)


def move_stay(plan: Plan, path: TrainPath, call: int, seconds: int) -> TrainPath:
    """Move a stop as a whole. The train runs slower on one side; on the other, reserves are used up first."""
    gaps, needed = _gaps(times_of(path)), abs(seconds)
    if not 0 < call < len(path.locations) - 1:
        return path.shifted(snapped_shift(plan, path, seconds))
    gaps[2 * call - 1 if seconds > 0 else 2 * call + 1] += needed
    for leg in range(2 * call + 1, len(gaps), 2) if seconds > 0 else range(2 * call - 1, 0, -2):
        used = min(needed, max(gaps[leg] - least_gap(plan, path, leg), 0))
        gaps[leg], needed = gaps[leg] - used, needed - used
    return _from_gaps(plan, path, gaps, "following" if seconds > 0 else "preceding") if seconds else path


def wait_at(plan: Plan, path: TrainPath, call: int, seconds: int) -> TrainPath:
    """Leave that call later by at least so much, stopping there if the train may."""
    return move_event(plan, path, 2 * call + 1, seconds + -seconds % plan.service_by_id[path.service].step)


def set_stop(plan: Plan, path: TrainPath, call: int, stops: bool, carry: Carry = "following") -> TrainPath:
    """Stop there for the least time, or pass. The legs on both sides keep their reserves."""
    if path.stops[call] == stops:
        return path
    return _refitted(plan, path, replace(path, stops=spliced(path.stops, call, stops)), call, carry)


def set_track(plan: Plan, path: TrainPath, call: int, track: str) -> TrainPath:
    """Times stay as they are where the reserves allow; a slower track otherwise delays the rest of the run."""
    return _refitted(plan, path, replace(path, tracks=spliced(path.tracks, call, track)), call)


def set_link(plan: Plan, path: TrainPath, call: int, link: str) -> TrainPath:
    """As `set_track`, for the leg that leaves that call."""
    return _refitted(plan, path, replace(path, links=spliced(path.links, call, link)), call)


def changed_alike(plan: Plan, path: TrainPath, before: TrainPath, after: TrainPath) -> TrainPath:
    """Do to `path` what was done to another train of its group, keeping what is particular to it."""
    stops = [now if was != now else own for own, was, now in zip(path.stops, before.stops, after.stops, strict=True)]
    new = replace(path.shifted(after.arrivals[0] - before.arrivals[0]), stops=tuple(stops))
    own, was, now = (_gaps(times_of(each)) for each in (path, before, after))
    gaps = [
        own[gap] if was[gap] == now[gap] else max(own[gap] + now[gap] - was[gap], least_gap(plan, new, gap))
        for gap in range(len(own))
    ]
    return _from_gaps(plan, new, gaps, "following")


def pinned(timetable: Timetable, trains: Iterable[TrainId], pin: bool) -> Timetable:
    paths = timetable.by_train
    return timetable.with_paths(replace(paths[train], pinned=pin) for train in trains if train in paths)


def _may_wait(plan: Plan, path: TrainPath, call: int) -> bool:
    low, high = plan.service_by_id[path.service].calls[call].pass_time
    return high > low or is_optional_stop(plan, path, call)


def _gaps(times: list[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(times)]


def _refitted(plan: Plan, old: TrainPath, new: TrainPath, call: int, carry: Carry = "following") -> TrainPath:
    """`new` differs from `old` at that call, and so in its least times; fit the times to them."""
    calls, gaps = plan.service_by_id[old.service].calls, _gaps(times_of(old))
    before = list(gaps)
    for gap in range(max(2 * call - 1, 0), min(2 * call + 3, len(gaps))):
        was, now = least_gap(plan, old, gap), least_gap(plan, new, gap)
        if old.stops != new.stops:
            gaps[gap] = now if gap == 2 * call else gaps[gap] + now - was
        elif was != now:
            most = calls[gap // 2].max_reserve if gap % 2 else None
            gaps[gap] = max(now, gaps[gap] if most is None else min(gaps[gap], now + most))
    return new if gaps == before else _from_gaps(plan, new, gaps, carry)


def _from_gaps(plan: Plan, path: TrainPath, gaps: list[int], carry: Carry) -> TrainPath:
    """Times from these gaps, holding the end that is not carried. A departure that moves lands on the step."""
    step, old, last = plan.service_by_id[path.service].step, times_of(path), len(gaps)
    times = list(old)

    def off_step(event: int) -> int:
        bound = event % 2 and event < last and path.stops[event // 2] and times[event] != old[event]
        return times[event] % step if bound else 0

    if carry == "following":
        for event in range(1, last + 1):
            times[event] = times[event - 1] + gaps[event - 1]
            times[event] += -off_step(event) % step
    else:
        for event in range(last - 1, -1, -1):
            times[event] = times[event + 1] - gaps[event]
            times[event] -= off_step(event)
    return with_times(path, times)
