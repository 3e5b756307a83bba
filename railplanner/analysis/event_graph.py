"""A timetable as events that wait for each other, each wait with the spare time that absorbs delay.

Call n of the graph has the events 2n, its arrival, and 2n + 1, its departure.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from railplanner.analysis.day_traffic import Traffic, reversals
from railplanner.rules.breach import RULES, Rule
from railplanner.rules.call_table import CallTable
from railplanner.rules.claims import (
    GAP_ENDS,
    SPAN_EVENTS,
    Claims,
    gap_spares,
    leg_claims,
    legs_of,
    separations,
    stay_claims,
)
from railplanner.rules.resource_table import NO_GAP
from railplanner.rules.rulebook import Flags, Ints, Term, ints

# Where headways differ from pair to pair, a train further ahead can bind before the nearest does.
_TRAINS_AHEAD = 3


class Cause(IntEnum):
    HEADWAY = 0
    CROSSING = 1
    PLATFORM = 2
    TIE = 3


_CAUSES = ints([{Rule.HEADWAY: Cause.HEADWAY, Rule.TRACK: Cause.PLATFORM}.get(rule, Cause.CROSSING) for rule in RULES])


class Waits(NamedTuple):
    """The target event of one train waits for the source event of another."""

    source: Ints
    target: Ints
    spare: Ints
    cause: Ints


class EventGraph:
    def __init__(self, traffic: Traffic, trains: Ints, lags: Ints, usable_reserve: float) -> None:
        """`trains` and `lags` name the copies that run, in order of train and lag."""
        self.table = table = traffic.table
        self.trains, self.lags = trains, lags
        length = table.last_row[trains] - table.first_row[trains] + 1
        self.first_call = np.cumsum(length) - length
        self.last_call = self.first_call + length - 1
        self.copy = np.repeat(np.arange(len(trains)), length)
        """By call, as are `row` and `lag`."""
        self.row, self.lag = table.rows_of(trains), lags[self.copy]
        self.time = (np.column_stack([table.arr, table.dep])[self.row] + self.lag[:, None]).ravel()
        self.previous = np.arange(len(self.time)) - 1
        """By event, the same train's event before it, or -1."""
        self.previous[2 * self.first_call] = -1
        self.own_spare = _own_spares(table, usable_reserve)[self.row].ravel()
        """By event, what the train can make up since its previous one."""
        self.takes_over_stock: Flags = np.zeros(len(self.row), bool)
        waits = np.concatenate([np.empty((4, 0), np.int64), *self._all_waits()], axis=1)
        # Trains in conflict get no spare time, and where they overlap they have no order to keep.
        source, target, spare, cause = waits[:, (self.time[waits[0]] <= self.time[waits[1]]) & (waits[0] != waits[1])]
        self.waits = Waits(source, target, np.maximum(spare, 0), cause)

    def _all_waits(self) -> Iterator[Ints]:
        yield from self._leg_waits()
        source, target, tie = self._tied_calls()
        table, same = self.table, self.table.tie_same_stock[tie]
        self.takes_over_stock[target[same]] = True
        yield from self._track_waits(source[same], target[same])
        departs = ints([(t.source.event == "dep", t.target.event == "dep") for t in table.book.plan.ties])
        from_dep, to_dep = departs.reshape(-1, 2)[table.tie[tie]].T
        spare, cause = (table.tie_gap - table.tie_min)[tie], np.full(len(tie), Cause.TIE)
        yield np.stack([2 * source + from_dep, 2 * target + to_dep, spare, cause])

    def _leg_waits(self) -> Iterator[Ints]:
        table = self.table
        calls = np.flatnonzero(table.run[self.row] >= 0)
        claims = leg_claims(table.resources, legs_of(table, self.row[calls]))
        calls = calls[claims.source]
        claims, calls = self._in_order(claims, calls + claims.row - self.row[calls])
        is_uneven = np.isin(claims.lane, claims.lane[1:][(np.diff(claims.lane) == 0) & (np.diff(claims.category) != 0)])
        for ahead in range(1, _TRAINS_AHEAD + 1):
            first = np.flatnonzero((claims.lane[:-ahead] == claims.lane[ahead:]) & (is_uneven[ahead:] | (ahead == 1)))
            first = first[self._are_rivals(claims.lane[first], calls[first], calls[first + ahead])]
            second = first + ahead
            yield from self._claim_waits(claims.take(first), calls[first], claims.take(second), calls[second])

    def _are_rivals(self, resource: Ints, first: Ints, second: Ints) -> Flags:
        """Where a resource spares a train's own stock, that train waits neither for it nor for itself."""
        stock = self.table.stock[self.row]
        is_own = (self.copy[first] == self.copy[second]) | (stock[first] == stock[second])
        rivals: Flags = ~(is_own & self.table.resources.exempts_own_stock[resource])
        return rivals

    def _track_waits(self, ending: Ints, starting: Ints) -> Iterator[Ints]:
        """A track whose train turns into another is free only when that one has left."""
        table, row = self.table, self.row
        stays = stay_claims(table, row, table.track[row], table.arr[row], table.dep[row])
        calls = np.flatnonzero(table.holds_track[row])
        held, calls = self._in_order(stays.take(calls), calls)
        following = np.full(len(row), -1)
        paired = np.diff(held.lane) == 0
        following[calls[:-1][paired]] = calls[1:][paired]
        first, second = np.append(calls, starting), following[np.append(calls, ending)]
        first, second = first[second >= 0], second[second >= 0]
        yield from self._claim_waits(stays.take(first), first, stays.take(second), second)

    def _in_order(self, claims: Claims, calls: Ints) -> tuple[Claims, Ints]:
        order = np.lexsort((claims.end + self.lag[calls], claims.start + self.lag[calls], claims.lane))
        return claims.take(order), calls[order]

    def _claim_waits(self, lead: Claims, first: Ints, follow: Claims, second: Ints) -> Iterator[Ints]:
        """One wait for each gap that the separation of two claims asks for. `first` and `second` are their calls."""
        resources = self.table.resources
        separation = separations(resources, lead, follow)
        spares = gap_spares(resources, lead, follow, self.lag[second] - self.lag[first])
        for gaps, spare, (before, after) in zip(resources.gaps, spares, GAP_ENDS, strict=True):
            source = 2 * first + SPAN_EVENTS[resources.span[lead.claim], before]
            target = 2 * second + SPAN_EVENTS[resources.span[follow.claim], after]
            yield np.stack([source, target, spare, _CAUSES[resources.rule[separation]]])[:, gaps[separation] > NO_GAP]

    def _tied_calls(self) -> tuple[Ints, Ints, Ints]:
        """The two calls, and the tied pair of the CallTable, wherever both copies are in the graph."""
        table = self.table
        first_call = dict(zip(zip(self.trains.tolist(), self.lags.tolist(), strict=True), self.first_call, strict=True))
        found = []
        for tie, rows in enumerate(zip(table.tie_source.tolist(), table.tie_target.tolist(), strict=True)):
            source, target = (table.train.item(row) for row in rows)
            along = [row - table.first_row.item(table.train.item(row)) for row in rows]
            for copy in range(*np.searchsorted(self.trains, [source, source + 1]).tolist()):
                if (other := first_call.get((target, self.lags.item(copy) + table.tie_lag.item(tie)))) is not None:
                    found.append((self.first_call[copy] + along[0], other + along[1], tie))
        sources, targets, ties = ints(found).reshape(-1, 3).T
        return sources, targets, ties


def _own_spares(table: CallTable, usable_reserve: float) -> Ints:
    """By row: on the leg that reaches the call, and in the dwell."""
    rows = table.rows
    reserve = np.minimum(table.reserve, table.leg_end - table.dep - table.term(Term.RUN_MIN, rows))
    running = np.where(table.run >= 0, np.floor(reserve * usable_reserve + 1e-6).astype(np.int64), 0)
    needed = table.least_stays(rows, table.stop)
    needed = np.maximum(needed, table.book.network.reverse_time[table.type] * reversals(table))
    return np.column_stack([np.roll(running, 1), table.dep - table.arr - needed]).clip(min=0)
