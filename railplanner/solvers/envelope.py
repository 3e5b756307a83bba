"""What each service may do: its choices at every call, and the earliest and latest time of every event."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

from railplanner.editing.path_edits import times_of
from railplanner.model.infrastructure import Track
from railplanner.model.plan import Plan, Way
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service
from railplanner.model.timetable import TrainPath
from railplanner.rules.resource_table import NO_GAP, resource_table
from railplanner.rules.rulebook import rulebook_for

Bounds = tuple[int, int]


@dataclass(frozen=True, slots=True)
class CallChoices:
    call: Call
    type: str
    stays: dict[bool, Bounds]
    """The limits of the stay, by whether the train stops."""
    tracks: tuple[Track, ...]
    ways: list[Way]
    """For the leg that leaves the call."""
    max_reserve: int


@dataclass(frozen=True, slots=True)
class Envelope:
    service: Service
    calls: list[CallChoices]
    gaps: list[Bounds]
    """The limits from each event to the next, over all choices. Events go arrival, departure, arrival and so on."""
    times: list[Bounds]
    """For the first train."""
    is_capped: bool
    """The service leaves a wait unlimited, and the cap on waiting has narrowed its times."""
    published: Mapping[int, list[int]] = field(default_factory=dict)
    """By train number, the time before which none of its events may be."""

    @property
    def is_empty(self) -> bool:
        return any(low > high for low, high in (*self.times, *self.gaps))

    @property
    def least_travel(self) -> int:
        return sum(low for low, _ in self.gaps[1:-1])

    def narrowed(self, limits: Iterable[Bounds]) -> list[Bounds]:
        times = [(max(a, c), min(b, d)) for (a, b), (c, d) in zip(self.times, limits, strict=True)]
        return propagate(times, self.gaps)

    def times_for(self, numbers: Iterable[int]) -> list[Bounds]:
        """The first train's times if those trains all take one path, and none is earlier than published."""
        own = [self._less_offset(number, self.published[number]) for number in numbers if number in self.published]
        return self.narrowed((max(floors), MAX_SECONDS) for floors in zip(*own, strict=True)) if own else self.times

    def never_before(self, published: Mapping[int, list[int]]) -> "Envelope | None":
        """None if the windows leave one of the trains no such path."""
        limited = replace(self, published=published)
        own = [limited.times_for([number]) for number in range(1, self.service.count + 1)]
        if any(low > high for times in own for low, high in times):
            return None
        return replace(limited, times=list(map(min, zip(*own, strict=True))))

    def _less_offset(self, number: int, times: list[int]) -> list[int]:
        return [time - (number - 1) * self.service.period for time in times] if number > 1 else times


def propagate(times: list[Bounds], gaps: list[Bounds]) -> list[Bounds]:
    low, high = [span[0] for span in times], [span[1] for span in times]
    for event, (least, most) in enumerate(gaps):
        low[event + 1] = max(low[event + 1], low[event] + least)
        high[event + 1] = min(high[event + 1], high[event] + most)
    for event in range(len(gaps) - 1, -1, -1):
        low[event] = max(low[event], low[event + 1] - gaps[event][1])
        high[event] = min(high[event], high[event + 1] - gaps[event][0])
    return list(zip(low, high, strict=True))


def envelope_of(plan: Plan, service: Service, max_wait: int) -> Envelope:
    """`max_wait` caps the sum of the dwells and reserves that have no limit, beyond what windows and wishes need."""
    calls = [_choices(plan, service, index, name) for index, name in enumerate(service.call_types())]
    gaps = list(_gaps(calls))
    wishes = [wish for call in service.calls for wish in (call.wish_arr, call.wish_dep)]
    windows = [span or (-MAX_SECONDS, MAX_SECONDS) for call in service.calls for span in (call.arr, call.dep)]
    if service.status == "fixed":
        windows = [(a, b) if w is None else (max(a, w), min(b, w)) for (a, b), w in zip(windows, wishes, strict=True)]
    times = propagate(windows, gaps)
    latest, needed, waited = times[1][1], times[1][1], 0
    capped = times[:2]
    for event in range(2, len(times)):
        least, most = gaps[event - 1]
        unlimited = most >= MAX_SECONDS
        waited = max_wait if unlimited else waited
        wish = wishes[event]
        needed = max(needed + least, times[event][0], -MAX_SECONDS if wish is None else wish)
        latest = max(latest + (_slowest(calls, event - 1) if unlimited else most), needed)
        capped.append((times[event][0], min(times[event][1], latest + waited)))
    capped = propagate(capped, gaps)
    return Envelope(service, calls, gaps, capped, capped != times)


def _choices(plan: Plan, service: Service, index: int, train_type: str) -> CallChoices:
    call = service.calls[index]
    stays = {False: call.pass_time, True: service.dwell_range(index)}
    if call.mode != "either":
        del stays[call.mode == "pass"]
    after = service.calls[index + 1 : index + 2]
    ways = plan.ways(call.at, after[0].at, train_type, call.link) if after else []
    reserve = MAX_SECONDS if call.max_reserve is None else call.max_reserve
    return CallChoices(call, train_type, stays, plan.allowed_tracks(call), ways, reserve)


def least_times(here: CallChoices, there: CallChoices) -> Bounds:
    """The smallest and the largest minimum running time that the choices of a leg allow."""
    times = [way.least_time(stops, ()) for way in here.ways for stops in product(here.stays, there.stays)]
    extras = [[track.extra_for(here.type) for track in end.tracks] or [0] for end in (here, there)]
    return min(times) + min(extras[0]) + min(extras[1]), max(times) + max(extras[0]) + max(extras[1])


def _gaps(calls: list[CallChoices]) -> Iterator[Bounds]:
    for index, here in enumerate(calls):
        yield min(low for low, _ in here.stays.values()), max(high for _, high in here.stays.values())
        if here.ways:
            quickest, slowest = least_times(here, calls[index + 1])
            low, high = here.call.run or (0, MAX_SECONDS)
            yield max(quickest, low), min(slowest + here.max_reserve, high)


def _slowest(calls: list[CallChoices], gap: int) -> int:
    """The most that a gap can need without any waiting."""
    here = calls[gap // 2]
    if gap % 2:
        return max(least_times(here, calls[gap // 2 + 1])[1], here.call.least_run)
    return max(low for low, _ in here.stays.values())


def common_unit(plan: Plan, paths: Iterable[TrainPath] = ()) -> int:
    """The largest number of seconds that divides every time and duration of the plan and of those paths."""
    unit = math.gcd(3600, plan.cycle or 0, *(train_type.reverse_time for train_type in plan.train_types))
    for numbers in _numbers(plan, paths):
        if (unit := math.gcd(unit, *(number or 0 for number in numbers))) == 1:
            break
    # A step that neither divides the unit nor is a multiple of it would fall between the grid's lines.
    while steps := {s.step for s in plan.services if unit % s.step and s.step % unit}:
        unit = math.gcd(unit, *steps)
    return unit


def _numbers(plan: Plan, paths: Iterable[TrainPath]) -> Iterator[Iterable[int | None]]:
    gaps = resource_table(rulebook_for(plan).network).gaps
    yield gaps[gaps != NO_GAP].tolist()
    yield from (run.times for link in plan.links for run in link.runs)
    yield from (map(track.extra_for, plan.type_by_id) for location in plan.locations for track in location.tracks)
    yield from ((closure.start, closure.end) for closure in plan.closures)
    yield from ((tie.min, tie.max) for tie in plan.ties)
    for service in plan.services:
        yield (service.period,)
        for call in service.calls:
            spans = (*(call.arr or ()), *(call.dep or ()), *(call.dwell or ()), *call.pass_time, *(call.run or ()))
            yield call.wish_arr, call.wish_dep, call.tolerance, call.max_reserve, *spans
    yield from map(times_of, paths)
