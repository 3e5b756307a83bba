"""Finds the claims that come too close to each other or to a closure, and the overtakings."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railplanner.model.clock import DAY
from railplanner.model.size_limits import MAX_BLOCKED, MAX_OVERTAKINGS
from railplanner.rules.breach import Findings, Rule, findings, spans_detail
from railplanner.rules.call_table import CallTable
from railplanner.rules.claims import (
    Claims,
    can_conflict,
    planned_legs,
    planned_stays,
    separations,
    spare_behind,
    stay_claims,
)
from railplanner.rules.crowding import refusal_of_pairs, too_crowded
from railplanner.rules.rulebook import UNLIMITED, Flags, Ints
from railplanner.rules.sweep import close_pairs, near

# Pairs are weighed so many at a time, which keeps their columns in the processor's cache and memory small.
_BATCH = 30_000


class Margins(NamedTuple):
    """Pairs of rows of a CallTable with their spare seconds; `b` runs `lag` later than its path."""

    rule: Ints
    a: Ints
    b: Ints
    lag: Ints
    spare: Ints
    detail: Ints


def margins(table: CallTable, horizon: int = 0, focus: Flags | None = None) -> tuple[Margins, Margins]:
    """The pairs with less than `horizon` to spare, of legs and of stays; with `focus`, those with one of its rows."""
    rows = _around(table, focus, horizon)
    legs, stays = planned_legs(table, rows), planned_stays(table, rows)
    return _margins(table, legs, horizon, focus), _margins(table, stays, horizon, focus)


def _margins(table: CallTable, claims: Claims, horizon: int, focus: Flags | None) -> Margins:
    resources, parts = table.resources, []
    clearance = resources.reach[resources.resource[claims.claim]] + np.maximum(claims.stretch, 0) + horizon
    on_link = bool((claims.claim[:1] < resources.first_stay).any())
    pairs = _meetings(table, claims.row, claims.lane, claims.start, claims.end, clearance, focus, on_link=on_link)
    for begin in range(0, max(len(pairs[0]), 1), _BATCH):
        first, second, lag = (column[begin : begin + _BATCH] for column in pairs)
        a, b = claims.take(first), claims.take(second)
        spare = np.maximum(spare_behind(resources, a, b, lag), spare_behind(resources, b, a, -lag))
        close = np.flatnonzero(spare < horizon)
        a, b = a.take(close), b.take(close)
        rule = resources.rule[separations(resources, a, b)]
        detail = spans_detail(resources.span[a.claim], resources.span[b.claim])
        found = np.stack([rule, a.row, b.row, lag[close], spare[close], detail])
        parts.append(found[:, can_conflict(table, a, b, lag[close])])
    return Margins(*np.concatenate(parts, axis=1))


def conflict_findings(table: CallTable, focus: Flags | None = None) -> Iterator[Findings]:
    """The overtakings among these are single ones, allowed or not: `excess_overtakings` counts them."""
    for rule, a, b, lag, spare, detail in margins(table, focus=focus):
        yield findings(rule, spare < 0, a, b, lag, -spare, detail)
    if (table.book.network.max_overtaken < UNLIMITED).any():
        yield _overtakings(table, focus)
    if table.book.plan.closures:
        yield from _closures(table, table.rows if focus is None else np.flatnonzero(focus))


def excess_overtakings(table: CallTable, single: Findings) -> list[Findings]:
    """For each stop that is overtaken too often, the overtakings on its worst day."""
    limit = table.book.network.max_overtaken[table.type[single["a"]]]
    single = single[np.bincount(single["a"])[single["a"]] > limit]
    if len(single) > MAX_OVERTAKINGS:
        raise too_crowded(table, single["a"], len(single), "overtakings", MAX_OVERTAKINGS, on_link=False)
    days = table.shared_days(single["a"], single["b"], single["lag"]).tolist()
    by_stop = defaultdict(list)
    for position, row in enumerate(single["a"].tolist()):
        by_stop[row].append(position)
    groups = []
    for row, positions in by_stop.items():
        worst = max(([p for p in positions if days[p] >> day & 1] for day in range(7)), key=len)
        if len(worst) > table.book.network.max_overtaken[table.type[row]]:
            groups.append(single[worst])
    return groups


def _around(table: CallTable, focus: Flags | None, horizon: int) -> Ints:
    """The rows of the trains that run at about the same time as those in focus: a cheap first sieve."""
    if focus is None or not focus.any():
        return table.rows
    resources, cycle = table.resources, table.book.plan.cycle
    first = np.minimum.reduceat(np.minimum(table.arr, table.dep), table.first_row)
    last = np.maximum.reduceat(np.maximum(table.arr, table.stay_end), table.first_row)
    stretch = int(resources.stretch.max() * max(table.reserve.max(), 0)) + 1
    reach = resources.reach.max() + stretch + horizon
    chosen = table.train[focus]
    start, end = first[chosen].min() - reach, last[chosen].max() + reach
    lag = -((last - start) // cycle) * cycle if cycle else 0
    return table.rows_of(np.flatnonzero((last + lag >= start) & (first + lag <= end)))


def _meetings(
    table: CallTable,
    rows: Ints,
    lane: Ints,
    start: Ints,
    end: Ints,
    clearance: Ints | int,
    focus: Flags | None,
    *,
    on_link: bool = False,
) -> tuple[Ints, Ints, Ints]:
    """Positions of two trains' uses of one lane, the second starting before the first has ended and cleared it."""
    cycle = table.book.plan.cycle
    start, length = np.minimum(start, end), abs(end - start)
    reach = length + clearance
    if focus is None:
        first, second, lag = close_pairs(lane, start, reach, cycle, refusal_of_pairs(table, rows, on_link=on_link))
    else:
        close = np.flatnonzero(near(lane, start, focus[rows], int(reach.max(initial=0)), cycle))
        refusal = refusal_of_pairs(table, rows[close], on_link=on_link)
        first, second, lag = close_pairs(lane[close], start[close], reach[close], cycle, refusal)
        first, second = close[first], close[second]
    a, b = rows[first], rows[second]
    meet = (table.train[a] != table.train[b]) | (lag != 0)
    if cycle == DAY and len(lag) and reach.max() > DAY // 2:
        # Trains whose weekdays keep them more than the nearest day and the next apart are no pair.
        nearest = np.round((start[first] - start[second]) / DAY)
        meet &= abs(lag // DAY - nearest) <= 1 + (length[first] + length[second]) // DAY
    if focus is not None:
        meet &= focus[a] | focus[b]
    return first[meet], second[meet], lag[meet]


def _overtakings(table: CallTable, focus: Flags | None) -> Findings:
    rows = np.flatnonzero(~table.is_first & ~table.is_last)
    first, second, lag = _meetings(table, rows, table.location[rows], table.arr[rows], table.dep[rows], 0, focus)
    a, b = rows[first], rows[second]
    inside = np.minimum(table.arr[b] + lag - table.arr[a], table.dep[a] - table.dep[b] - lag)
    same_way = (table.link[a] == table.link[b]) & (table.link[a - 1] == table.link[b - 1])
    same_way &= (table.link[a] >= 0) & (table.link[a - 1] >= 0) & (table.shared_days(a, b, lag) > 0)
    limited = table.book.network.max_overtaken[table.type[a]] < UNLIMITED
    return findings(Rule.OVERTAKING, (inside > 0) & same_way & limited, a, b, lag, inside)


def _closures(table: CallTable, rows: Ints) -> Iterator[Findings]:
    """A closure binds a stay even where the train does not hold the track."""
    resources, cycle = table.resources, table.book.plan.cycle
    stays = stay_claims(table, rows, table.track[rows], table.arr[rows], table.stay_end[rows])
    claims = Claims(*map(np.append, planned_legs(table, rows), stays))
    claimed, count = resources.resource[claims.claim], 0
    for index, (resource, track, start, end) in enumerate(resources.closed_by(table.book.plan.closures).tolist()):
        on = claims.take(
            np.flatnonzero(claimed == resource if track < 0 else claims.lane == resources.lane_of_track(track))
        )
        lag = ((on.start - end) // cycle + 1) * cycle if cycle else np.zeros_like(on.start)
        missing = np.minimum(on.end - start - lag, end + lag - on.start)
        if (count := count + int((missing > 0).sum())) > MAX_BLOCKED:
            on_link = table.book.plan.closures[index].link is not None
            raise too_crowded(table, on.row, count, "or more conflicts with possessions", MAX_BLOCKED, on_link=on_link)
        yield findings(Rule.CLOSURE, missing > 0, on.row, None, lag, missing, index)
