"""Bends interpolated passing times so that trains overtake and cross at stations, not between them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railplanner.exchange.importing.deriving.traffic import Traffic
from railplanner.exchange.importing.source import Place
from railplanner.model.clock import DAY
from railplanner.rules.rulebook import Flags, Ints

Costs = NDArray[np.floating[Any]]
_Others = tuple[Ints, Ints, Flags]
"""When the legs near one leg start and end, and which of them oppose it, each as a column."""

_REACH = 420
"""The most seconds by which a passing time moves in one round."""
_STEPS = np.array([0, *(sign * step for step in (10, 20, 40, 60, 90, 120, 180, 270) for sign in (-1, 1))])
_FASTEST_SHARE = 0.6
"""Each second that a leg shrinks below this share of its evenly interpolated time costs `_TOO_FAST`."""
_IMPOSSIBLE, _ON_THE_LINE, _WRONG_PLACE, _TOO_FAST = 1e12, 1e6, 1e5, 2e4
_CLOSENESS_WEIGHT, _UNEVENNESS_WEIGHT = 0.05, 20.0


def bend_passes(traffic: Traffic, is_single: Flags, places: Mapping[str, Place], headway: int) -> None:
    """`is_single` is for each section. The trips and `traffic` get the new times."""
    anchors = np.flatnonzero(traffic.is_published)
    even = np.roll(traffic.arr, -1) - traffic.dep
    is_open = np.array([places[at].allows_overtaking for at in traffic.places])
    bender = _Bender(traffic, even, is_open, headway)
    # After the first round, only trains that still collide are worth bending again.
    for wanted in (max(headway, 1), 0, 0) if len(anchors) < len(even) else ():
        tight = bender.find_neighbours(is_single, wanted)
        # The anchor at or before each tight leg starts its stretch.
        starts = np.unique(np.searchsorted(anchors, tight, side="right") - 1)
        starts = starts[(starts >= 0) & (starts < len(anchors) - 1)]
        stretches = zip(anchors[starts].tolist(), anchors[starts + 1].tolist(), strict=True)
        moved = [bender.bend(a, b, wanted) for a, b in stretches if b - a > 1 and traffic.train[a] == traffic.train[b]]
        traffic.read_times()
        if not any(moved):
            break


class _Bender:
    def __init__(self, traffic: Traffic, even: Ints, is_open: Flags, headway: int) -> None:
        self.traffic, self.even, self.is_open, self.headway = traffic, even, is_open, headway
        self._rows = self._lags = self._bounds = np.zeros(0, np.int64)
        """The neighbours of a leg are those of the rows and lags between its bound and the next."""

    def find_neighbours(self, is_single: Flags, wanted: int) -> Ints:
        """Notes the legs near each interpolated one, and returns those that have less than `wanted` to spare."""
        traffic = self.traffic
        is_loose = ~(traffic.is_published & np.roll(traffic.is_published, -1)) & (traffic.offset == 0)
        pairs = traffic.legs_within(_REACH + self.headway)
        pairs = pairs.where(
            (is_loose[pairs.a] | is_loose[pairs.b]) & (~traffic.opposing(pairs) | is_single[traffic.section[pairs.a]])
        )
        legs = np.concatenate([pairs.a, pairs.b])
        order = np.argsort(legs, kind="stable")
        self._rows = np.concatenate([pairs.b, pairs.a])[order]
        self._lags = np.concatenate([pairs.lag, -pairs.lag])[order]
        self._bounds = np.searchsorted(legs[order], np.arange(len(traffic.arr) + 1))
        spare = np.where(traffic.opposing(pairs), 2 * traffic.clearance(pairs), np.minimum(*traffic.headways(pairs)))
        tight: Ints = np.concatenate(pairs.where(spare < wanted)[:2])
        return np.compress(is_loose[tight], tight)

    def bend(self, first: int, last: int, wanted: int) -> bool:
        """The cheapest arrival at each point between two timed ones, by dynamic programming."""
        traffic = self.traffic
        dwells = traffic.dep[first : last + 1] - traffic.arr[first : last + 1]
        others = [self._others(leg) for leg in range(first, last)]
        # Bending the other train may have made room already.
        if not any(self._is_tight(leg, near, wanted) for leg, near in enumerate(others, first)):
            return False
        choices = [traffic.arr[first : first + 1], *map(self._candidates, range(first + 1, last), others, others[1:])]
        choices.append(traffic.arr[last : last + 1])
        best: Costs = np.zeros(1)
        came_from = []
        for step, row in enumerate(range(first, last)):
            costs = best[:, None] + self._leg_costs(row, others[step], choices[step] + dwells[step], choices[step + 1])
            came_from.append(costs.argmin(axis=0))
            best = costs.min(axis=0)
        timed, choice, moved = traffic.trips[traffic.trip[first]], 0, False
        for step in range(last - first - 1, 0, -1):
            choice = int(came_from[step][choice])
            row, arrival = first + step, int(choices[step][choice])
            moved |= arrival != traffic.arr[row]
            index = row - traffic.first_row[traffic.trip[row]]
            timed.arrivals[index] = traffic.arr[row] = arrival
            timed.departures[index] = traffic.dep[row] = arrival + int(dwells[step])
        return moved

    def _others(self, leg: int) -> _Others:
        traffic, near = self.traffic, slice(self._bounds[leg], self._bounds[leg + 1])
        rows, lags = self._rows[near, None], self._lags[near, None]
        return traffic.dep[rows] + lags, traffic.arr[rows + 1] + lags, traffic.backward[rows] != traffic.backward[leg]

    def _is_tight(self, leg: int, others: _Others, wanted: int) -> bool:
        at_start, at_end = _spares(others, self.traffic.dep[leg : leg + 1], self.traffic.arr[leg + 1 : leg + 2])
        return bool((np.minimum(at_start, at_end).max(axis=0) < wanted).any())

    def _candidates(self, row: int, before: _Others, after: _Others) -> Ints:
        """The present time and steps from it, and the moments at which other trains are at this place."""
        (starts, ends, opposed), (later_starts, later_ends, later_opposed) = before, after
        events = np.concatenate([np.where(opposed, starts, ends), np.where(later_opposed, later_ends, later_starts)])
        now = self.traffic.arr[row]
        near = (events + np.array([0, -30, 30, -self.headway, self.headway])).ravel()
        near = np.unique(near[abs(near - now) <= _REACH])
        return np.concatenate([now + _STEPS, near[np.argsort(abs(near - now))[:40]]])

    def _leg_costs(self, leg: int, others: _Others, departures: Ints, arrivals: Ints) -> Costs:
        leaves, arrives, even = departures[:, None], arrivals[None, :], int(self.even[leg])
        taken = arrives - leaves
        costs: Costs = _UNEVENNESS_WEIGHT * (taken - even) ** 2 / (even + 30)
        costs += _TOO_FAST * np.maximum(_FASTEST_SHARE * even - taken, 0) + _IMPOSSIBLE * (
            2 * taken < _FASTEST_SHARE * even
        )
        starts, ends, opposed = others
        if not self.is_open[self.traffic.place[leg + 1]]:
            costs += _WRONG_PLACE * (arrivals == np.where(opposed, starts, ends)).sum(axis=0)
        costs += self._meeting_costs(others, departures, arrivals)
        return costs

    def _meeting_costs(self, others: _Others, departures: Ints, arrivals: Ints) -> Costs:
        """The train runs behind or ahead of each other one, whichever is cheaper, and the tighter end counts.

        Each end is priced apart, which leaves little to do for each pair of a departure and an arrival.
        """
        leaving, arriving = map(self._closeness_costs, _spares(others, departures, arrivals))
        is_near = (leaving.any(axis=2) | arriving.any(axis=2)).all(axis=0)
        behind, ahead = np.maximum(leaving[:, is_near, :, None], arriving[:, is_near, None, :])
        costs: Costs = np.minimum(behind, ahead, out=behind).sum(axis=0)
        return costs

    def _closeness_costs(self, spare: Ints) -> Costs:
        costs = np.where(spare < 0, _ON_THE_LINE, _CLOSENESS_WEIGHT * np.maximum(self.headway - spare, 0) ** 2)
        return costs.astype(np.float32)


def _spares(others: _Others, departures: Ints, arrivals: Ints) -> tuple[Ints, Ints]:
    """For each departure and each arrival, the time to spare if the train runs behind each other one, and ahead."""
    starts, ends, opposed = others
    # An opposing train is met at one end only.
    behind = np.where(opposed, 2 * (departures - ends), departures - starts), np.where(opposed, DAY, arrivals - ends)
    ahead = np.where(opposed, DAY, starts - departures), np.where(opposed, 2 * (starts - arrivals), ends - arrivals)
    return np.array([behind[0], ahead[0]]), np.array([behind[1], ahead[1]])
