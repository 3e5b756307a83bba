"""Gives a time to every point of a train, leaving the source's own exactly as they are."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

from railplanner.exchange.importing.inference.lengths import ASSUMED_KMH
from railplanner.exchange.importing.source import Pair, TimingPoint, pair_of
from railplanner.model.clock import HOUR

STOPPING_LOSS = 30
"""The seconds that starting from a stop, or braking for one, adds to a leg."""


def complete_times(points: list[TimingPoint], lengths: Mapping[Pair, float]) -> None:
    anchors = [index for index, point in enumerate(points) if point.times]
    for point in (points[index] for index in anchors):
        point.reached, point.left = point.times[0], point.times[-1]
    km = [lengths[pair_of(here.at, there.at)] for here, there in pairwise(points)]
    for first, last in pairwise(anchors):
        _add_least_dwells(points, points[first], points[last])
        if last - first > 1:
            _interpolate(points[first : last + 1], km[first:last])
    _extrapolate(points, anchors[0], anchors[-1], km)


def _add_least_dwells(points: list[TimingPoint], start: TimingPoint, end: TimingPoint) -> None:
    """A stop with one time and a stated least dwell lasts that long, if the legs beside it can spare the time."""
    most = (end.reached - start.left) // 3
    if end.stop and end.arr is None and end is not points[-1]:
        end.reached -= min(end.least_dwell or 0, most)
    if start.stop and start.dep is None and start is not points[0]:
        start.left += min(start.least_dwell or 0, most)


def _interpolate(points: list[TimingPoint], km: list[float]) -> None:
    seconds = points[-1].reached - points[0].left
    dwells = [(point.least_dwell or 0) * point.stop for point in points[1:-1]]
    if 2 * sum(dwells) > seconds:
        dwells = [0] * len(dwells)
    running = seconds - sum(dwells)
    stops = [here.stop + there.stop for here, there in pairwise(points)]
    loss = min(STOPPING_LOSS, running / 4 / max(sum(stops), 1))
    pace = (running - loss * sum(stops)) / sum(km)
    elapsed = accumulate(length * pace + loss * ends for length, ends in zip(km, stops, strict=True))
    for point, run, dwell, stood in zip(points[1:-1], elapsed, dwells, accumulate(dwells), strict=False):
        point.left = points[0].left + round(run) + stood
        point.reached = point.left - dwell


def _extrapolate(points: list[TimingPoint], first: int, last: int, km: list[float]) -> None:
    """Untimed ends are reached at the train's own average speed."""
    running = sum(there.reached - here.left for here, there in pairwise(points[first : last + 1]))
    pace = running / sum(km[first:last]) if running else HOUR / ASSUMED_KMH
    dwells = [0, *((point.least_dwell or 0) * point.stop for point in points[1:-1]), 0]
    for index in range(first - 1, -1, -1):
        points[index].left = points[index + 1].reached - round(km[index] * pace)
        points[index].reached = points[index].left - dwells[index]
    for index in range(last + 1, len(points)):
        points[index].reached = points[index - 1].left + round(km[index - 1] * pace)
        points[index].left = points[index].reached + dwells[index]
