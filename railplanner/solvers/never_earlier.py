"""Keeps trains from being earlier than published where passengers use them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from msgspec.structs import replace

from railplanner.editing.path_edits import times_of
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service
from railplanner.model.timetable import Timetable, TrainId, TrainPath


def published_times(service: Service, published: Timetable) -> dict[int, list[int]]:
    """By train number, the earliest time of each event. A public stop is one that the service must make."""
    earliest = {}
    for number in range(1, service.count + 1):
        if path := published.by_train.get(TrainId(service.id, number)):
            stops = {visit: index for index, visit in enumerate(_visits(path.locations)) if path.stops[index]}
            times = [-MAX_SECONDS] * (2 * len(service.calls))
            for index, visit in enumerate(_visits(service.route)):
                if service.calls[index].mode == "stop" and (old := stops.get(visit)) is not None:
                    if index and old:
                        times[2 * index] = path.arrivals[old]
                    if index < len(service.calls) - 1 and old < len(path.locations) - 1:
                        times[2 * index + 1] = path.departures[old]
            earliest[number] = times
    return earliest


def _visits(route: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Each location with the number of that visit, since a train may come back."""
    seen: Counter[str] = Counter()
    for location in route:
        seen[location] += 1
        yield location, seen[location]


def no_earlier(path: TrainPath, earliest: list[int]) -> TrainPath:
    """The path itself if it is nowhere too early. Else it is held back, and keeps its pace from there on."""
    times = times_of(path)
    if len(times) != len(earliest) or all(map(int.__ge__, times, earliest)):
        return path
    early_by = [floor - time for floor, time in zip(earliest, times, strict=True)]
    delays = accumulate([max(0, *early_by[:2]), *early_by[1:]], max)
    times = [time + delay for time, delay in zip(times, delays, strict=True)]
    return replace(path, arrivals=tuple(times[::2]), departures=tuple(times[1::2]))
