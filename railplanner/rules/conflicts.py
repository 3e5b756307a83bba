"""The rules between trains that share a link or a station track, and closures."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railplanner.model.clock import DAY
from railplanner.model.services import days_of_copy
from railplanner.rules.breach import Findings, Rule, findings
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import UNLIMITED, Flags, Ints, ints
from railplanner.rules.sweep import close_pairs, near


class Margins(NamedTuple):
    """Pairs of rows of a CallTable with their spare seconds; `b` runs `lag` later than its path."""

    a: Ints
    b: Ints
    lag: Ints
    spare: Ints


def link_margins(table: CallTable, horizon: int = 0, focus: Flags | None = None) -> Margins:
    """Every pair on a link with less than `horizon` to spare, and some with more; with `focus`, those touching it."""
    network = table.book.network
    rows = _around(table, focus, horizon)
    rows = rows[table.run[rows] >= 0]
    link = table.link[rows]
    clearance = network.longest_headway[link] + horizon
    if network.stretch.any():
        clearance += np.maximum(_stretch(table, rows), 0)
    a, b, lag = _meetings(table, rows, link, table.dep[rows], table.leg_end[rows], clearance, focus)
    return Margins(a, b, lag, np.maximum(link_spare(table, a, b, lag), link_spare(table, b, a, -lag)))


def headway_spares(table: CallTable, first: Ints, second: Ints, lag: Ints) -> tuple[Ints, Ints]:
    """The spare seconds at entry and at exit if the leg of row `second` follows that of `first` in one direction."""
    lead, follow = (4 * table.type[rows] + table.modes[rows] for rows in (first, second))
    entry, leave = table.book.network.headways(table.link[first], table.backward[first], lead, follow).T
    return (
        table.dep[second] + lag - table.dep[first] - entry - _stretch(table, first),
        table.leg_end[second] + lag - table.leg_end[first] - leave,
    )


def link_spare(table: CallTable, first: Ints, second: Ints, lag: Ints) -> Ints:
    """The spare seconds if the leg of row `first` is run before that of `second`."""
    backward = table.backward[first]
    opposing = table.dep[second] + lag - table.leg_end[first] - table.book.network.opposite[table.link[first], backward]
    return np.where(
        backward == table.backward[second], np.minimum(*headway_spares(table, first, second, lag)), opposing
    )


def track_margins(table: CallTable, horizon: int = 0, focus: Flags | None = None) -> Margins:
    """As `link_margins`, for the stays on one station track."""
    gaps = table.book.network.track_gap
    rows = _around(table, focus, horizon)
    rows = rows[table.holds_track[rows]]
    clearance = gaps[table.location[rows]] + horizon
    a, b, lag = _meetings(table, rows, table.track[rows], table.arr[rows], table.stay_end[rows], clearance, focus)
    apart = np.maximum(table.arr[b] + lag - table.stay_end[a], table.arr[a] - table.stay_end[b] - lag)
    return Margins(a, b, lag, apart - gaps[table.location[a]])


def conflict_findings(table: CallTable, focus: Flags | None = None) -> Iterator[Findings]:
    """The overtakings among these are single ones, allowed or not: `excess_overtakings` counts them."""
    a, b, lag, spare = link_margins(table, focus=focus)
    following = table.backward[a] == table.backward[b]
    yield findings(Rule.HEADWAY, (spare < 0) & following, a, b, lag, -spare)
    yield findings(Rule.SINGLE_TRACK, (spare < 0) & ~following, a, b, lag, -spare)
    a, b, lag, spare = track_margins(table, focus=focus)
    yield findings(Rule.TRACK, spare < 0, a, b, lag, -spare)
    if (table.book.network.max_overtaken < UNLIMITED).any():
        yield _overtakings(table, focus)
    yield from _closures(table, table.rows if focus is None else np.flatnonzero(focus))


def excess_overtakings(table: CallTable, single: Findings) -> list[Findings]:
    """For each stop that is overtaken too often, the overtakings on its worst day."""
    limit = table.book.network.max_overtaken[table.type[single["a"]]]
    single = single[np.bincount(single["a"])[single["a"]] > limit]
    days = shared_days(table, single["a"], single["b"], single["lag"])
    by_stop = defaultdict(list)
    for position, row in enumerate(single["a"].tolist()):
        by_stop[row].append(position)
    groups = []
    for row, positions in by_stop.items():
        worst = max(([p for p in positions if days[p] >> day & 1] for day in range(7)), key=len)
        if len(worst) > table.book.network.max_overtaken[table.type[row]]:
            groups.append(single[worst])
    return groups


def shared_days(table: CallTable, a: Ints, b: Ints, lag: Ints) -> Ints:
    """The weekdays of `a`, as bits, on which that copy of `b` runs too."""
    mine, theirs = (table.book.days[table.service[rows]] for rows in (a, b))
    shared: Ints = mine & days_of_copy(theirs, lag, table.book.plan.cycle)
    return shared


def _around(table: CallTable, focus: Flags | None, horizon: int) -> Ints:
    """The rows of the trains that run at about the same time as those in focus: a cheap first sieve."""
    if focus is None or not focus.any():
        return table.rows
    network, cycle = table.book.network, table.book.plan.cycle
    first = np.minimum.reduceat(np.minimum(table.arr, table.dep), table.first_row)
    last = np.maximum.reduceat(np.maximum(table.arr, table.stay_end), table.first_row)
    stretch = int(network.stretch.max(initial=0) * max(table.reserve.max(), 0)) + 1
    reach = max(network.longest_headway.max(initial=0) + stretch, network.track_gap.max()) + horizon
    chosen = table.train[focus]
    start, end = first[chosen].min() - reach, last[chosen].max() + reach
    lag = -((last - start) // cycle) * cycle if cycle else 0
    return table.rows_of(np.flatnonzero((last + lag >= start) & (first + lag <= end)))


def _stretch(table: CallTable, rows: Ints) -> Ints:
    # Rounding first keeps 0.1 × 30 from counting as a shade over 3.
    exact = np.round(table.book.network.stretch[table.link[rows]] * table.reserve[rows], 6)
    return ints(np.ceil(exact))


def _meetings(
    table: CallTable, rows: Ints, resource: Ints, start: Ints, end: Ints, clearance: Ints | int, focus: Flags | None
) -> tuple[Ints, Ints, Ints]:
    """Pairs of rows on one resource and one day, the second starting before the first has ended and cleared it."""
    cycle = table.book.plan.cycle
    start, length = np.minimum(start, end), abs(end - start)
    reach = length + clearance
    if focus is not None:
        close = near(resource, start, focus[rows], int(reach.max(initial=0)), cycle)
        rows, resource, start, length, reach = (values[close] for values in (rows, resource, start, length, reach))
    first, second, lag = close_pairs(resource, start, reach, cycle)
    a, b = rows[first], rows[second]
    meet = (shared_days(table, a, b, lag) > 0) & ((table.train[a] != table.train[b]) | (lag != 0))
    if cycle == DAY and len(lag) and reach.max() > DAY // 2:
        # Trains whose weekdays keep them more than the nearest day and the next apart are no pair.
        nearest = np.round((start[first] - start[second]) / DAY)
        meet &= abs(lag // DAY - nearest) <= 1 + (length[first] + length[second]) // DAY
    if focus is not None:
        meet &= focus[a] | focus[b]
    return a[meet], b[meet], lag[meet]


def _overtakings(table: CallTable, focus: Flags | None) -> Findings:
    rows = np.flatnonzero(~table.is_first & ~table.is_last)
    a, b, lag = _meetings(table, rows, table.location[rows], table.arr[rows], table.dep[rows], 0, focus)
    inside = np.minimum(table.arr[b] + lag - table.arr[a], table.dep[a] - table.dep[b] - lag)
    same_way = (table.link[a] == table.link[b]) & (table.link[a - 1] == table.link[b - 1])
    same_way &= (table.link[a] >= 0) & (table.link[a - 1] >= 0)
    limited = table.book.network.max_overtaken[table.type[a]] < UNLIMITED
    return findings(Rule.OVERTAKING, (inside > 0) & same_way & limited, a, b, lag, inside)


def _closures(table: CallTable, rows: Ints) -> Iterator[Findings]:
    plan, network = table.book.plan, table.book.network
    if not plan.closures:
        return
    links = np.where(table.run[rows] >= 0, table.link[rows], -1)
    locations, tracks = table.location[rows], table.track[rows]
    for index, closure in enumerate(plan.closures):
        if closure.location is None:
            used = rows[links == network.link_index[closure.link or ""]]
            start, end = table.dep[used], table.leg_end[used]
        else:
            if closure.track is None:
                used = rows[locations == network.location_index[closure.location]]
            else:
                used = rows[tracks == network.track_index[closure.location, closure.track]]
            start, end = table.arr[used], table.stay_end[used]
        lag = ((start - closure.end) // plan.cycle + 1) * plan.cycle if plan.cycle else np.zeros_like(start)
        missing = np.minimum(end - closure.start - lag, closure.end + lag - start)
        yield findings(Rule.CLOSURE, missing > 0, used, None, lag, missing, index)
