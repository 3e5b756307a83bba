"""All calls of all trains as arrays, and which of them come close to each other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railplanner.exchange.importing.inference.network import Hop
from railplanner.exchange.importing.source import ImportTask, Pair, Trip, pair_of
from railplanner.model.errors import InputError
from railplanner.model.services import days_of_copy
from railplanner.rules.call_table import spans
from railplanner.rules.rulebook import Flags, Ints
from railplanner.rules.sweep import close_pairs

_MOST_CLASHES = 3_000_000


class Pairs(NamedTuple):
    """Rows of a Traffic. `b`, run `lag` later than written, starts no earlier than `a`."""

    a: Ints
    b: Ints
    lag: Ints

    def where(self, chosen: Flags) -> "Pairs":
        return Pairs(self.a[chosen], self.b[chosen], self.lag[chosen])

    def both_ways(self) -> "Pairs":
        """Each pair from either side, in the order of `a`."""
        order = np.argsort(rows := np.concatenate([self.a, self.b]), kind="stable")
        return Pairs(rows[order], np.concatenate([self.b, self.a])[order], np.concatenate([self.lag, -self.lag])[order])


class SourceTraffic:
    """A row for each call of each train, train after train. A leg is known by the row that it leaves."""

    def __init__(self, trips: Sequence[Trip], sections: Mapping[Pair, Hop], task: ImportTask) -> None:
        self.trips, self.sections, self.cycle = trips, list(sections.values()), task.base.cycle
        self.places = list(task.places)
        self.points = [point for trip in trips for point in trip.points]
        sizes, counts = _ints(len(t.points) for t in trips), _ints(t.count for t in trips)
        trip_of_train = np.repeat(np.arange(len(trips)), counts)
        size = sizes[trip_of_train]
        self.point = spans((np.cumsum(sizes) - sizes)[trip_of_train], size)
        self.trip = np.repeat(trip_of_train, size)
        self.train = np.repeat(np.arange(len(size)), size)
        copy = np.repeat(spans(np.zeros_like(counts), counts), size)
        self.offset = copy * _ints(trip.period for trip in trips)[self.trip]
        self.days = _ints(trip.days for trip in trips)[self.trip]
        self.is_kept = _ints(trip.is_kept for trip in trips)[self.trip] > 0
        place_index = {at: index for index, at in enumerate(self.places)}
        self.place = self.of_points(place_index[point.at] for point in self.points)
        self.is_published = self.of_points(bool(point.times) for point in self.points) > 0
        self._section_index = {pair: index for index, pair in enumerate(sections)}
        legs = [leg for trip in trips for leg in self._legs(trip)]
        self.section, self.backward = self.of_points(leg[0] for leg in legs), self.of_points(leg[1] for leg in legs)
        self.legs = np.flatnonzero(self.section >= 0)
        self.has_published_ends = self.is_published & np.roll(self.is_published, -1)
        """Of each leg."""
        self.read_times()

    def read_times(self) -> None:
        """Again after the trips' times or stops have changed."""
        self.arr = self.of_points(point.reached for point in self.points) + self.offset
        self.dep = self.of_points(point.left for point in self.points) + self.offset
        stop = self.of_points(point.stop for point in self.points)
        self.modes = 2 * stop + np.roll(stop, -1)

    def section_between(self, a: str, b: str) -> int:
        return self._section_index[pair_of(a, b)]

    def of_points(self, values: Iterable[int]) -> Ints:
        return _ints(values)[self.point]

    def legs_within(self, seconds: int) -> Pairs:
        """The legs on one section of which the second starts at most so long after the first has ended."""
        rows = self.legs
        return self._close(rows, self.section[rows], self.dep[rows], self.arr[rows + 1] - self.dep[rows] + seconds)

    def stays_within(self, seconds: int) -> Pairs:
        return self._close(np.arange(len(self.arr)), self.place, self.arr, self.dep - self.arr + seconds)

    def headways(self, pairs: Pairs) -> tuple[Ints, Ints]:
        """At entry and at exit; the second is negative where `b` overtakes on the line."""
        a, b, lag = pairs
        return self.dep[b] + lag - self.dep[a], self.arr[b + 1] + lag - self.arr[a + 1]

    def clearance(self, pairs: Pairs) -> Ints:
        """Between opposing legs; negative where they meet on the line."""
        a, b, lag = pairs
        spare: Ints = np.maximum(self.dep[b] + lag - self.arr[a + 1], self.dep[a] - self.arr[b + 1] - lag)
        return spare

    def gap(self, pairs: Pairs) -> Ints:
        """Between two stays; negative where they overlap."""
        a, b, lag = pairs
        apart: Ints = np.maximum(self.arr[b] + lag - self.dep[a], self.arr[a] - self.dep[b] - lag)
        return apart

    def opposing(self, pairs: Pairs) -> Flags:
        return np.not_equal(self.backward[pairs.a], self.backward[pairs.b])

    def _legs(self, trip: Trip) -> list[tuple[int, bool]]:
        """For each point, the section that leaves it and whether that is run backwards."""
        numbers = [(self.section_between(here.at, there.at), here.at) for here, there in pairwise(trip.points)]
        return [*((number, self.sections[number].start != at) for number, at in numbers), (-1, False)]

    def _close(self, rows: Ints, resource: Ints, start: Ints, reach: Ints) -> Pairs:
        first, second, lag = close_pairs(resource, start, np.maximum(reach, 0), self.cycle)
        a, b = rows[first], rows[second]
        theirs = days_of_copy(self.days[b], lag, self.cycle)
        return Pairs(a, b, lag).where((self.days[a] & theirs > 0) & ((self.train[a] != self.train[b]) | (lag != 0)))


def keep_apart(choice: Ints, clashes: Pairs, rank: Ints, options: Callable[[int], Iterable[int]]) -> None:
    """Move rows that clash on one track or link to the first of their options on which they clash with none.

    The lower a row's `rank`, the sooner it gives way; a negative one never does.
    """
    a, b, _ = clashes = clashes.where(clashes.a != clashes.b)
    if len(a) > _MOST_CLASHES:
        raise InputError("Thousands of trains are at one place at one time; look for repeated rows or a wrong period.")
    rows, others, _ = clashes.both_ways()
    bounds = np.searchsorted(rows, np.arange(len(choice) + 1)).tolist()
    neighbours, chosen = others.tolist(), choice.tolist()
    shared = choice[a] == choice[b]
    # Among equals the later train gives way, as it would on the day.
    movers = np.concatenate([b[shared], a[shared]])
    movers = movers[rank[movers] >= 0]
    for row in movers[np.argsort(rank[movers], kind="stable")].tolist():
        taken = {chosen[other] for other in neighbours[bounds[row] : bounds[row + 1]]}
        if chosen[row] in taken:
            chosen[row] = next((option for option in options(row) if option not in taken), chosen[row])
    choice[:] = chosen


def least_by(keys: Ints, values: Ints) -> dict[int, int]:
    order = np.argsort(-values, kind="stable")
    return dict(zip(keys[order].tolist(), values[order].tolist(), strict=True))


def most_by(keys: Ints, values: Ints) -> dict[int, int]:
    return {key: -value for key, value in least_by(keys, -values).items()}


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
