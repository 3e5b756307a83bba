"""Which trains one timetable adds, drops and moves against another. The two may be of different scenarios."""

from dataclasses import dataclass
from typing import Literal

from railplanner.editing.path_migration import matching_calls
from railplanner.model.timetable import Timetable, TrainId, TrainPath

Fate = Literal["added", "dropped", "moved", "rerouted"]
"""A rerouted train keeps its times at the places that both paths share, but not its tracks, links or stops."""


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
    changes: tuple[TrainChange, ...]
    """In order of departure, the rerouted trains last."""
    unchanged: int

    def count(self, fate: Fate) -> int:
        return sum(change.fate == fate for change in self.changes)


def compare_timetables(before: Timetable, after: Timetable) -> Comparison:
    old, new = before.by_train, after.by_train
    trains = sorted(old | new, key=lambda train: ((new.get(train) or old[train]).departures[:1], train))
    changes = [change for train in trains if (change := _change(train, old.get(train), new.get(train)))]
    changes.sort(key=lambda change: change.fate == "rerouted")
    return Comparison(tuple(changes), len(trains) - len(changes))


def _change(train: TrainId, before: TrainPath | None, after: TrainPath | None) -> TrainChange | None:
    if before is None or after is None:
        return TrainChange(train, "added" if before is None else "dropped", before, after)
    if before == after:
        return None
    shifts = [
        (now[new] - was[old], after.locations[new])
        for new, old in matching_calls(before.locations, after.locations).items()
        for was, now in ((before.arrivals, after.arrivals), (before.departures, after.departures))
    ]
    shift, place = max(shifts, key=lambda found: abs(found[0]), default=(0, ""))
    if shift:
        return TrainChange(train, "moved", before, after, shift, place)
    same_way = all(getattr(before, name) == getattr(after, name) for name in ("locations", "stops", "tracks", "links"))
    return None if same_way else TrainChange(train, "rerouted", before, after)


def _travel(path: TrainPath) -> int:
    return path.arrivals[-1] - path.departures[0]
