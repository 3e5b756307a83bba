"""Adjusts interpolated passing times so that trains overtake and cross at stations, not between them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railplanner.exchange.importing.inference.traffic import SourceTraffic
from railplanner.exchange.importing.source import ImportTask
from railplanner.model.clock import DAY
from railplanner.model.stop_criteria import until_stopped
from railplanner.rules.rulebook import Flags, Ints

Costs = NDArray[np.floating[Any]]

_REACH = 420
"""The most seconds by which a passing time moves in one round."""
_STEPS = np.array([0, *(sign * step for step in (10, 20, 40, 60, 90, 120, 180, 270) for sign in (-1, 1))])
_MOST_EVENTS = 40
_FASTEST_SHARE = 0.6
"""Each second that a leg shrinks below this share of its evenly interpolated time costs `_TOO_FAST`."""
_IMPOSSIBLE, _ON_THE_LINE, _WRONG_PLACE, _TOO_FAST = 1e12, 1e6, 1e5, 2e4
_CLOSENESS_WEIGHT, _UNEVENNESS_WEIGHT = 0.05, 20.0


class _Others(NamedTuple):
    """The other trains' legs near a stretch. All but `leg` are columns."""

    leg: Ints
    """Which leg of the stretch each is near."""
    starts: Ints
    ends: Ints
    opposed: Flags


def adjust_passing_times(traffic: SourceTraffic, is_single: Flags, task: ImportTask) -> None:
    """`is_single` is for each section. The trips and `traffic` get the new times."""
    anchors, headway = np.flatnonzero(traffic.is_published), task.assumptions.headway
    adjuster = _Adjuster(traffic, task)
    # After the first round, only trains that still collide are worth adjusting again.
    for wanted in (max(headway, 1), 0, 0) if len(anchors) < len(traffic.arr) else ():
        tight = adjuster.find_neighbours(is_single, wanted)
        # The anchor at or before each tight leg starts its stretch.
        starts = np.unique(np.searchsorted(anchors, tight, side="right") - 1)
        starts = starts[(starts >= 0) & (starts < len(anchors) - 1)]
        stretches = until_stopped(zip(anchors[starts].tolist(), anchors[starts + 1].tolist(), strict=True))
        moved = [
            adjuster.move(a, b, wanted) for a, b in stretches if b - a > 1 and traffic.train[a] == traffic.train[b]
        ]
        traffic.read_times()
        if not any(moved):
            break


class _Adjuster:
    def __init__(self, traffic: SourceTraffic, task: ImportTask) -> None:
        self.traffic, self.headway = traffic, task.assumptions.headway
        self.even = np.roll(traffic.arr, -1) - traffic.dep
        self.is_open = np.array([place.allows_overtaking for place in task.places.values()])
        self._legs = self._rows = self._lags = self._bounds = np.zeros(0, np.int64)
        """The neighbours of a leg are those of the rows and lags between its bound and the next."""
        self._known_shifts: dict[tuple[bytes, ...], Ints] = {}

    def find_neighbours(self, is_single: Flags, wanted: int) -> Ints:
        """Notes the legs near each interpolated one, and returns those that have less than `wanted` to spare."""
        traffic = self.traffic
        is_loose = ~traffic.has_published_ends & (traffic.offset == 0)
        pairs = traffic.legs_within(_REACH + self.headway)
        pairs = pairs.where(
            (is_loose[pairs.a] | is_loose[pairs.b]) & (~traffic.opposing(pairs) | is_single[traffic.section[pairs.a]])
        )
        self._legs, self._rows, self._lags = pairs.both_ways()
        self._bounds = np.searchsorted(self._legs, np.arange(len(traffic.arr) + 1))
        spare = np.where(traffic.opposing(pairs), 2 * traffic.clearance(pairs), np.minimum(*traffic.headways(pairs)))
        tight: Ints = np.concatenate(pairs.where(spare < wanted)[:2])
        return np.compress(is_loose[tight], tight)

    def move(self, first: int, last: int, wanted: int) -> bool:
        """Moves the points between two timed ones."""
        traffic, others = self.traffic, self._others(first, last)
        arrivals, departures = traffic.arr[first : last + 1], traffic.dep[first : last + 1]
        at_start, at_end = _spares(others, departures[others.leg, None], arrivals[others.leg + 1, None])
        # Adjusting the other train may have made room already.
        if not (np.minimum(at_start, at_end).max(axis=0) < wanted).any():
            return False
        shifts = self._best_shifts(first, arrivals, departures, others)
        arrivals += shifts
        departures += shifts
        for index, reached, left in zip(traffic.point[first : last + 1], arrivals, departures, strict=True):
            traffic.points[index].reached, traffic.points[index].left = int(reached), int(left)
        return bool(shifts.any())

    def _best_shifts(self, first: int, arrivals: Ints, departures: Ints, others: _Others) -> Ints:
        """Timetables repeat themselves, so each situation is worked out once."""
        points = slice(first, first + len(arrivals))
        times = (own - arrivals[0] for own in (arrivals, departures, others.starts, others.ends))
        facts = (*times, others.leg, others.opposed, self.even[points][:-1], self.is_open[self.traffic.place[points]])
        situation = tuple(fact.tobytes() for fact in facts)
        if situation not in self._known_shifts:
            choices = self._candidates(arrivals, others)
            leaving = (choices + (departures - arrivals)[:, None])[:-1]
            way = _cheapest_way(self._leg_costs(first, others, leaving, choices[1:]))
            self._known_shifts[situation] = choices[np.arange(len(choices)), way] - arrivals
        return self._known_shifts[situation]

    def _others(self, first: int, last: int) -> _Others:
        traffic, near = self.traffic, slice(self._bounds[first], self._bounds[last])
        legs, rows, lags = self._legs[near], self._rows[near, None], self._lags[near, None]
        opposed = traffic.backward[rows] != traffic.backward[legs, None]
        return _Others(legs - first, traffic.dep[rows] + lags, traffic.arr[rows + 1] + lags, opposed)

    def _candidates(self, arrivals: Ints, others: _Others) -> Ints:
        """A row for each point: its present time, steps from it, and the nearest moments at which others are there."""
        leg, starts, ends, opposed = others
        points = np.concatenate([leg, leg + 1])[:, None]
        events = np.concatenate([np.where(opposed, ends, starts), np.where(opposed, starts, ends)])
        shifts = events - arrivals[points] + np.array([0, -30, 30, -self.headway, self.headway])
        is_wanted = (abs(shifts) <= _REACH) & (points > 0) & (points < len(arrivals) - 1)
        # One number orders them by point, then by nearness, and keeps the sign in its last bit.
        span = 2 * _REACH + 2
        point, code = np.divmod(np.unique((points * span + 2 * abs(shifts) + (shifts > 0))[is_wanted]), span)
        rank = np.arange(len(point)) - np.searchsorted(point, point)
        table = np.zeros((len(arrivals), len(_STEPS) + rank.max(initial=0) + 1), np.int64)
        table[1:-1, : len(_STEPS)] = _STEPS
        table[point, len(_STEPS) + rank] = np.where(code & 1, code >> 1, -(code >> 1))
        return arrivals[:, None] + table[:, : len(_STEPS) + _MOST_EVENTS]

    def _leg_costs(self, first: int, others: _Others, departures: Ints, arrivals: Ints) -> list[Costs]:
        """For each leg, by the choice of departure and of arrival. The stretch's two ends have only one."""
        leaving, arriving = map(self._closeness_costs, _spares(others, departures[others.leg], arrivals[others.leg]))
        is_near = (leaving.any(axis=2) | arriving.any(axis=2)).all(axis=0)
        leaving, arriving = leaving[:, is_near, :, None], arriving[:, is_near, None, :]
        bounds = np.searchsorted(others.leg[is_near], np.arange(len(arrivals) + 1)).tolist()
        tables = []
        for step, (low, high) in enumerate(pairwise(bounds)):
            rows, columns = slice(None if step else 1), slice(None if step < len(arrivals) - 1 else 1)
            taken = arrivals[step, None, columns] - departures[step, rows, None]
            costs = _pace_costs(taken, int(self.even[first + step]))
            # The train runs behind or ahead of each other one, whichever is cheaper, and the tighter end counts.
            behind, ahead = np.maximum(leaving[:, low:high, rows], arriving[:, low:high, :, columns])
            costs += np.minimum(behind, ahead, out=behind).sum(axis=0)
            if not self.is_open[self.traffic.place[first + step + 1]]:
                there = np.where(others.opposed, others.starts, others.ends)[others.leg == step]
                costs += _WRONG_PLACE * (arrivals[step, columns] == there).sum(axis=0)
            tables.append(costs)
        return tables

    def _closeness_costs(self, spare: Ints) -> Costs:
        costs = np.where(spare < 0, _ON_THE_LINE, _CLOSENESS_WEIGHT * np.maximum(self.headway - spare, 0) ** 2)
        return costs.astype(np.float32)


def _pace_costs(taken: Ints, even: int) -> Costs:
    costs: Costs = _UNEVENNESS_WEIGHT / (even + 30) * (taken - even) ** 2
    costs += _TOO_FAST * np.maximum(_FASTEST_SHARE * even - taken, 0)
    costs[2 * taken < _FASTEST_SHARE * even] += _IMPOSSIBLE
    return costs


def _cheapest_way(tables: list[Costs]) -> list[int]:
    """The choice at each point, by dynamic programming."""
    best: Costs = np.zeros(1)
    came_from = []
    for table in tables:
        table += best[:, None]
        came_from.append(table.argmin(axis=0))
        best = table.min(axis=0)
    way = [0]
    for choices in reversed(came_from):
        way.append(int(choices[way[-1]]))
    return way[::-1]


def _spares(others: _Others, departures: Ints, arrivals: Ints) -> tuple[Ints, Ints]:
    """For each departure and each arrival, the time to spare if the train runs behind each other one, and ahead."""
    _, starts, ends, opposed = others
    # An opposing train is met at one end only.
    behind = np.where(opposed, 2 * (departures - ends), departures - starts), np.where(opposed, DAY, arrivals - ends)
    ahead = np.where(opposed, DAY, starts - departures), np.where(opposed, 2 * (starts - arrivals), ends - arrivals)
    return np.array([behind[0], ahead[0]]), np.array([behind[1], ahead[1]])
