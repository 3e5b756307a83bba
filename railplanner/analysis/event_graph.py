"""A timetable as events that wait for each other, each wait with the spare time that absorbs delay.

Call n of the graph has the events 2n, its arrival, and 2n + 1, its departure.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from railplanner.analysis.day_traffic import Traffic, reversals
from railplanner.rules.call_table import CallTable
from railplanner.rules.conflicts import headway_spares, link_spare
from railplanner.rules.rulebook import Flags, Ints, Term, ints

# Where headways differ from pair to pair, a train further ahead can bind before the nearest does.
_TRAINS_AHEAD = 3


class Cause(IntEnum):
    HEADWAY = 0
    CROSSING = 1
    PLATFORM = 2
    TIE = 3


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
        self.waits = self._ordered(np.concatenate([np.empty((4, 0), np.int64), *self._all_waits()], axis=1))

    def _all_waits(self) -> Iterator[Ints]:
        yield from self._link_waits()
        source, target, tie = self._tied_calls()
        table, same = self.table, self.table.tie_same_stock[tie]
        self.takes_over_stock[target[same]] = True
        yield from self._track_waits(source[same], target[same])
        departs = ints([(t.source.event == "dep", t.target.event == "dep") for t in table.book.plan.ties])
        from_dep, to_dep = departs.reshape(-1, 2)[table.tie[tie]].T
        yield _waits(2 * source + from_dep, 2 * target + to_dep, (table.tie_gap - table.tie_min)[tie], Cause.TIE)

    def _ordered(self, waits: Ints) -> Waits:
        """Trains in conflict get no spare time, and where they overlap they have no order to keep."""
        source, target, spare, cause = waits[:, (self.time[waits[0]] <= self.time[waits[1]]) & (waits[0] != waits[1])]
        return Waits(source, target, np.maximum(spare, 0), cause)

    def _link_waits(self) -> Iterator[Ints]:
        table, network = self.table, self.table.book.network
        calls = np.flatnonzero(table.run[self.row] >= 0)
        calls = calls[np.lexsort((self.time[2 * calls + 2], self.time[2 * calls + 1], table.link[self.row[calls]]))]
        link = table.link[self.row[calls]]
        is_uneven = network.has_exceptions | np.array([not each.one_way for each in table.book.plan.links], bool)
        for ahead in range(1, _TRAINS_AHEAD + 1):
            paired = (link[:-ahead] == link[ahead:]) & (is_uneven[link[ahead:]] | (ahead == 1))
            first, second = calls[:-ahead][paired], calls[ahead:][paired]
            a, b, lag = self.row[first], self.row[second], self.lag[second] - self.lag[first]
            follows = table.backward[a] == table.backward[b]
            entry, leave = headway_spares(table, a, b, lag)
            yield _waits(2 * first + 1, 2 * second + 1, entry, Cause.HEADWAY)[:, follows]
            yield _waits(2 * first + 2, 2 * second + 2, leave, Cause.HEADWAY)[:, follows]
            yield _waits(2 * first + 2, 2 * second + 1, link_spare(table, a, b, lag), Cause.CROSSING)[:, ~follows]

    def _track_waits(self, ending: Ints, starting: Ints) -> Iterator[Ints]:
        """A track whose train turns into another is free only when that one has left."""
        table = self.table
        calls = np.flatnonzero(table.holds_track[self.row])
        calls = calls[np.lexsort((self.time[2 * calls + 1], self.time[2 * calls], table.track[self.row[calls]]))]
        following = np.full(len(self.row), -1)
        paired = np.diff(table.track[self.row[calls]]) == 0
        following[calls[:-1][paired]] = calls[1:][paired]
        for holder, leaver in ((calls, calls), (ending, starting)):
            leaves, arrives = 2 * leaver + 1, 2 * following[holder]
            gap = table.book.network.track_gap[table.location[self.row[holder]]]
            yield _waits(leaves, arrives, self.time[arrives] - self.time[leaves] - gap, Cause.PLATFORM)[:, arrives >= 0]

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


def _waits(source: Ints, target: Ints, spare: Ints, cause: Cause) -> Ints:
    return np.stack([source, target, spare, np.full(len(source), int(cause))])


def _own_spares(table: CallTable, usable_reserve: float) -> Ints:
    """By row: on the leg that reaches the call, and in the dwell."""
    rows = table.rows
    reserve = np.minimum(table.reserve, table.leg_end - table.dep - table.term(Term.RUN_MIN, rows))
    running = np.where(table.run >= 0, np.floor(reserve * usable_reserve + 1e-6).astype(np.int64), 0)
    needed = table.least_stays(rows, table.stop)
    needed = np.maximum(needed, table.book.network.reverse_time[table.type] * reversals(table))
    return np.column_stack([np.roll(running, 1), table.dep - table.arr - needed]).clip(min=0)
