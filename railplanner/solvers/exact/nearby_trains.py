"""Which trains are close enough to some others to matter to them."""

from collections.abc import Collection, Iterable

import numpy as np

from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.rulebook import ints


def tied_services(plan: Plan, services: Collection[str]) -> set[str]:
    pairs = [(tie.source.service, tie.target.service) for tie in plan.ties]
    return {b for a, b in pairs if a in services} | {a for a, b in pairs if b in services}


def nearest_trains(plan: Plan, timetable: Timetable, centres: Iterable[TrainPath]) -> list[tuple[float, TrainId]]:
    """The trains that share a location with a centre, each with the least time between them; closest first."""
    visits: dict[str, list[int]] = {}
    for centre in centres:
        for location, time in zip(centre.locations, centre.departures, strict=True):
            visits.setdefault(location, []).append(time)
    times = {location: ints(found) for location, found in visits.items()}
    seen: dict[str, tuple[list[int], list[int]]] = {location: ([], []) for location in times}
    for index, path in enumerate(timetable.paths):
        for location, time in zip(path.locations, path.departures, strict=True):
            if location in seen:
                seen[location][0].append(index)
                seen[location][1].append(time)
    least = np.full(len(timetable.paths), np.inf)
    for location, (indices, theirs) in seen.items():
        apart = abs(ints(theirs)[:, None] - times[location])
        if plan.cycle:
            apart = np.minimum(apart % plan.cycle, -apart % plan.cycle)
        np.minimum.at(least, ints(indices), apart.min(axis=1))
    return sorted((float(gap), path.train) for gap, path in zip(least, timetable.paths, strict=True) if gap < np.inf)
