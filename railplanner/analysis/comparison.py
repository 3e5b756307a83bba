"""Which trains one timetable adds, drops and retimes against another. The two may be of different scenarios."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from railplanner.editing.path_migration import matching_calls
from railplanner.model.clock import show_clock, show_duration
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId, TrainPath

Fate = Literal["added", "left out", "dropped", "retimed", "with other stops", "on other tracks", "on other links"]
"""The first that applies, so the last three keep their times. A new train is left out; any other is dropped."""
_FATES: tuple[Fate, ...] = get_args(Fate)


@dataclass(frozen=True)
class TrainChange:
    train: TrainId
    fate: Fate
    before: TrainPath | None
    after: TrainPath | None
    largest_shift: int = 0
    """Later is positive."""
    largest_shift_at: str = ""

    @property
    def departure_shift(self) -> int | None:
        return self.after.departures[0] - self.before.departures[0] if self.before and self.after else None

    @property
    def travel_change(self) -> int | None:
        return _travel(self.after) - _travel(self.before) if self.before and self.after else None


@dataclass(frozen=True)
class Comparison:
    changes: tuple[TrainChange, ...] = ()
    """In the order of `Fate`, and then of departure."""
    unchanged: int = 0

    def count(self, fate: Fate) -> int:
        return sum(change.fate == fate for change in self.changes)

    @cached_property
    def by_train(self) -> dict[TrainId, TrainChange]:
        return {change.train: change for change in self.changes}

    @property
    def old_paths(self) -> list[TrainPath]:
        return [change.before for change in self.changes if change.before]

    @property
    def summary(self) -> str:
        """Such as "12 added, 5 retimed by at most 3:00, 2 on other tracks"."""
        parts = {fate: f"{n:,} {fate}" for fate, n in Counter(change.fate for change in self.changes).items()}
        if "retimed" in parts:
            largest = max(abs(change.largest_shift) for change in self.changes)
            parts["retimed"] += f" by at most {show_duration(largest)}"
        return ", ".join(parts.values()) or "No train is changed"


class ChangeRow(NamedTuple):
    train: TrainId
    place: str
    old: str
    new: str
    station: str = ""
    """The location's id, where the row is about its tracks."""


def compare_timetables(before: Timetable, after: Timetable, new: Collection[str] = ()) -> Comparison:
    """The services in `new` count as added, although `before` may hold draft paths for them."""
    was, now, new_services = before.by_train, after.by_train, set(new)
    trains = sorted(was | now, key=lambda train: ((now.get(train) or was[train]).departures[:1], train))
    found = (_change(train, was.get(train), now.get(train), train.service in new_services) for train in trains)
    changes = sorted(filter(None, found), key=lambda change: _FATES.index(change.fate))
    return Comparison(tuple(changes), len(trains) - len(changes))


def change_rows(plan: Plan, comparison: Comparison) -> Iterator[ChangeRow]:
    """A row for each other stop, track and link, and for each time at which a train's shift is not as before it.

    A train's tracks come last.
    """
    for change in comparison.changes:
        if change.before and change.after:
            yield from sorted(_call_rows(plan, change.before, change.after), key=lambda row: bool(row.station))
        elif (path := change.before or change.after) and path.locations:
            place = f"{plan.location_name(path.locations[0])} – {plan.location_name(path.locations[-1])}"
            times = f"{show_clock(path.departures[0])} – {show_clock(path.arrivals[-1])}"
            yield ChangeRow(change.train, place, *(("", times) if change.after else (times, change.fate)))


def _change(train: TrainId, before: TrainPath | None, after: TrainPath | None, is_new: bool) -> TrainChange | None:
    if after is None:
        return TrainChange(train, "left out" if is_new else "dropped", before, None)
    if before is None or is_new:
        return TrainChange(train, "added", None, after)
    if before == after:
        return None
    shift, place = _largest_shift(before, after)
    if shift:
        return TrainChange(train, "retimed", before, after, shift, place)
    if (before.locations, before.stops) != (after.locations, after.stops):
        return TrainChange(train, "with other stops", before, after)
    if before.tracks != after.tracks:
        return TrainChange(train, "on other tracks", before, after)
    return TrainChange(train, "on other links", before, after) if before.links != after.links else None


def _largest_shift(before: TrainPath, after: TrainPath) -> tuple[int, str]:
    if (before.locations, before.arrivals, before.departures) == (after.locations, after.arrivals, after.departures):
        return 0, ""
    shifts = [
        (now[new] - was[old], after.locations[new])
        for new, old in matching_calls(before.locations, after.locations).items()
        for was, now in ((before.arrivals, after.arrivals), (before.departures, after.departures))
    ]
    return max(shifts, key=lambda found: abs(found[0]), default=(0, ""))


def _call_rows(plan: Plan, before: TrainPath, after: TrainPath) -> Iterator[ChangeRow]:
    shared, shift = matching_calls(before.locations, after.locations), 0
    for old in sorted(set(range(len(before.locations))) - set(shared.values())):
        yield ChangeRow(after.train, plan.location_name(before.locations[old]), _stop_text(before, old), "")
    for new, location in enumerate(after.locations):
        place = plan.location_name(location)
        if new not in shared:
            yield ChangeRow(after.train, place, "", _stop_text(after, new))
            continue
        old, texts = shared[new], []
        for event, was, now in _events(before, old, after, new):
            if now - was != shift:
                shift = now - was
                note = show_duration(shift, signed=True) if shift else "as before"
                texts.append((f"{event} {show_clock(was)}", f"{event} {show_clock(now)} ({note})"))
        if before.stops[old] != after.stops[new]:
            texts.append((_stop_text(before, old), _stop_text(after, new)))
        if before.links[old] != after.links[new] and shared.get(new + 1) == old + 1:
            texts.append((f"link {before.links[old]}", f"link {after.links[new]}"))
        yield from (ChangeRow(after.train, place, *pair) for pair in texts)
        if before.tracks[old] != after.tracks[new]:
            yield ChangeRow(after.train, place, f"track {before.tracks[old]}", f"track {after.tracks[new]}", location)


def _events(before: TrainPath, old: int, after: TrainPath, new: int) -> list[tuple[str, int, int]]:
    """One call's times in both paths. The times before the start and after the end show only if the stay differs."""
    arrival = "arr", before.arrivals[old], after.arrivals[new]
    departure = "dep", before.departures[old], after.departures[new]
    if arrival[2] - arrival[1] != departure[2] - departure[1]:
        return [arrival, departure]
    if new == len(after.locations) - 1:
        return [arrival]
    return [departure if after.stops[new] else ("pass", *departure[1:])]


def _stop_text(path: TrainPath, call: int) -> str:
    return "stops" if path.stops[call] else "passes"


def _travel(path: TrainPath) -> int:
    return path.arrivals[-1] - path.departures[0]
