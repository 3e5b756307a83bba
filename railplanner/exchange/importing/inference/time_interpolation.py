"""Gives a time to every point of a train, leaving the source's own exactly as they are."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise

from railplanner.exchange.importing.inference.lengths import ASSUMED_KMH
from railplanner.exchange.importing.source import Pair, Trip, pair_of
from railplanner.model.clock import HOUR

STOPPING_LOSS = 30
"""The seconds that starting from a stop, or braking for one, adds to a leg."""


@dataclass(slots=True)
class TimedTrip:
    """Each list has an entry for every point. The times are those of the trip's first train."""

    trip: Trip
    arrivals: list[int]
    departures: list[int]
    is_published: list[bool]
    is_kept: bool = False
    """One of the open project's own trains, which imported ones fit around."""


def with_times(trip: Trip, lengths: Mapping[Pair, float]) -> TimedTrip:
    points = trip.points
    timed = TimedTrip(trip, [0] * len(points), [0] * len(points), [False] * len(points))
    for index, point in enumerate(points):
        if times := point.times:
            timed.arrivals[index], timed.departures[index], timed.is_published[index] = times[0], times[-1], True
    anchors = [index for index, known in enumerate(timed.is_published) if known]
    km = [lengths[pair_of(here.at, there.at)] for here, there in pairwise(points)]
    for first, last in pairwise(anchors):
        _add_least_dwells(timed, first, last)
        if last - first > 1:
            _interpolate(timed, first, last, km[first:last])
    _extrapolate(timed, anchors[0], anchors[-1], km)
    return timed


def _add_least_dwells(timed: TimedTrip, first: int, last: int) -> None:
    """A stop with one time and a stated least dwell lasts that long, if the legs beside it can spare the time."""
    start, end = timed.trip.points[first], timed.trip.points[last]
    most = (timed.arrivals[last] - timed.departures[first]) // 3
    if end.stop and end.arr is None and end is not timed.trip.points[-1]:
        timed.arrivals[last] -= min(end.least_dwell or 0, most)
    if start.stop and start.dep is None and first > 0:
        timed.departures[first] += min(start.least_dwell or 0, most)


def _interpolate(timed: TimedTrip, first: int, last: int, km: list[float]) -> None:
    points = timed.trip.points[first : last + 1]
    seconds = timed.arrivals[last] - timed.departures[first]
    dwells = [(point.least_dwell or 0) * point.stop for point in points[1:-1]]
    if 2 * sum(dwells) > seconds:
        dwells = [0] * len(dwells)
    running = seconds - sum(dwells)
    stops = [here.stop + there.stop for here, there in pairwise(points)]
    loss = min(STOPPING_LOSS, running / 4 / max(sum(stops), 1))
    pace = (running - loss * sum(stops)) / sum(km)
    elapsed = accumulate(length * pace + loss * ends for length, ends in zip(km, stops, strict=True))
    stood = 0
    for index, (run, dwell) in enumerate(zip(elapsed, dwells, strict=False), first + 1):
        timed.arrivals[index] = timed.departures[first] + round(run) + stood
        timed.departures[index] = timed.arrivals[index] + dwell
        stood += dwell


def _extrapolate(timed: TimedTrip, first: int, last: int, km: list[float]) -> None:
    """Untimed ends are reached at the train's own average speed."""
    running = sum(timed.arrivals[index + 1] - timed.departures[index] for index in range(first, last))
    pace = running / sum(km[first:last]) if running else HOUR / ASSUMED_KMH
    dwells = [0, *((point.least_dwell or 0) * point.stop for point in timed.trip.points[1:-1]), 0]
    for index in range(first - 1, -1, -1):
        timed.departures[index] = timed.arrivals[index + 1] - round(km[index] * pace)
        timed.arrivals[index] = timed.departures[index] - dwells[index]
    for index in range(last + 1, len(dwells)):
        timed.arrivals[index] = timed.departures[index - 1] + round(km[index - 1] * pace)
        timed.departures[index] = timed.arrivals[index] + dwells[index]
