"""How far a timetable is from the one that a solver started from."""

from collections.abc import Iterator, Mapping
from operator import ne, sub
from typing import NamedTuple

from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId, TrainPath

OTHER_CHOICE = 30
"""Another track, link or stop counts as so many seconds of changed time."""


class TimetableChange(NamedTuple):
    """Less is better."""

    trains: float = 0.0
    """Those that are changed or dropped, each with its `train_weights`."""
    seconds: int = 0


def train_weights(plan: Plan) -> dict[str, float]:
    """By service, a shade over 1. Services listed later were added later, and give way where all else is equal."""
    scale = len(plan.services) * (1 + sum(service.count for service in plan.services))
    return {service.id: 1 + rank / scale for rank, service in enumerate(reversed(plan.services))}


def _shifts(old: TrainPath, new: TrainPath) -> Iterator[int]:
    return map(sub, new.arrivals + new.departures, old.arrivals + old.departures)


def seconds_changed(old: TrainPath, new: TrainPath) -> int:
    choices = map(ne, (*old.stops, *old.tracks, *old.links), (*new.stops, *new.tracks, *new.links))
    return int(sum(map(abs, _shifts(old, new))) + OTHER_CHOICE * sum(choices))


def largest_move(before: Mapping[TrainId, TrainPath], timetable: Timetable) -> int:
    pairs = ((before[path.train], path) for path in timetable.paths if before.get(path.train, path) != path)
    return max((abs(shift) for old, new in pairs for shift in _shifts(old, new)), default=0)


def change_from(
    before: Mapping[TrainId, TrainPath], timetable: Timetable, weights: Mapping[str, float]
) -> TimetableChange:
    now = timetable.by_train
    changed = [(old, new) for train, old in before.items() if (new := now.get(train)) != old]
    trains = round(sum(weights[old.service] for old, _ in changed), 9)
    return TimetableChange(trains, sum(seconds_changed(old, new) for old, new in changed if new))
