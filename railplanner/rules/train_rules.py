"""The rules that a train must keep on its own, within its group, and towards the trains that it is tied to."""

from collections.abc import Iterator

import numpy as np

from railplanner.rules.breach import Detail, Findings, Rule, findings
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import MODE_CODES, NO_WISH, Flags, Ints, Term


def own_findings(table: CallTable, rows: Ints) -> Iterator[Findings]:
    yield from _times(table, rows)
    yield from _calls(table, rows)
    yield from _legs(table, rows[~table.is_last[rows]])
    yield _reversals(table, rows[~table.is_first[rows] & ~table.is_last[rows]])


def period_findings(table: CallTable, changed: Flags) -> Findings:
    """Between each train and its group's previous one, where either has changed."""
    later = np.flatnonzero(table.number > 1)
    earlier = later - table.book.call_count[table.service[later]]
    wanted = changed[later] | changed[earlier]
    earlier, later = earlier[wanted], later[wanted]
    period = table.book.period[table.service[later]]
    drift = np.maximum(*(abs(times[later] - times[earlier] - period) for times in (table.arr, table.dep)))
    excess = drift - table.term(Term.TOLERANCE, later)
    return findings(Rule.PERIOD, excess > 0, earlier, later, missing=excess)


def tie_findings(table: CallTable) -> Findings:
    source, target = table.tie_source, table.tie_target
    missing = np.maximum(np.maximum(table.tie_min - table.tie_gap, table.tie_gap - table.tie_max), 0)
    apart = table.tie_same_stock & (table.track[source] != table.track[target])
    return findings(Rule.TIE, (missing > 0) | apart, source, target, table.tie_lag, missing, table.tie)


def _outside(rule: Rule, rows: Ints, value: Ints, low: Ints, high: Ints, detail: int = 0) -> Findings:
    missing = np.maximum(low - value, value - high)
    return findings(rule, missing > 0, rows, missing=missing, detail=(value >= low) * int(Detail.TOO_MUCH) + detail)


def _times(table: CallTable, rows: Ints) -> Iterator[Findings]:
    fixed = table.book.fixed[table.service[rows]]
    for times, low, high, wish_term, detail in (
        (table.arr, Term.ARR_MIN, Term.ARR_MAX, Term.WISH_ARR, 0),
        (table.dep, Term.DEP_MIN, Term.DEP_MAX, Term.WISH_DEP, int(Detail.DEPARTURE)),
    ):
        time = times[rows] - table.offset[rows]
        yield _outside(Rule.WINDOW, rows, time, table.term(low, rows), table.term(high, rows), detail)
        wish = table.term(wish_term, rows)
        bound = fixed & (wish != NO_WISH)
        yield _outside(Rule.FIXED, rows[bound], time[bound], wish[bound], wish[bound], detail)


def _calls(table: CallTable, rows: Ints) -> Iterator[Findings]:
    book, stop, mode = table.book, table.stop[rows], table.term(Term.MODE, rows)
    yield findings(Rule.MODE, (mode != MODE_CODES["either"]) & (mode != stop), rows)
    step = book.step[table.service[rows]]
    past = table.dep[rows] % step
    yield findings(
        Rule.STEP, (past > 0) & (stop > 0) & ~table.is_last[rows], rows, missing=np.minimum(past, step - past)
    )
    low = table.least_stays(rows, stop)
    high = np.where(stop, table.term(Term.DWELL_MAX, rows), table.term(Term.PASS_MAX, rows))
    yield _outside(Rule.DWELL, rows, table.dep[rows] - table.arr[rows], low, high)
    location = table.location[rows]
    position, count = table.track[rows] - book.network.first_track[location], book.network.track_count[location]
    allowed = (position < count) & book.track_allowed[table.term(Term.TRACK_SET, rows), position]
    yield findings(Rule.TRACK_CHOICE, (count > 0) & ~allowed, rows)


def _legs(table: CallTable, rows: Ints) -> Iterator[Findings]:
    yield findings(Rule.ROUTE, table.run[rows] < 0, rows)
    rows = rows[table.run[rows] >= 0]
    taken = table.leg_end[rows] - table.dep[rows]
    least = taken - table.reserve[rows]
    low = np.maximum(least, table.term(Term.RUN_MIN, rows))
    high = np.minimum(least + table.term(Term.MAX_RESERVE, rows), table.term(Term.RUN_MAX, rows))
    yield _outside(Rule.RUNNING_TIME, rows, taken, low, high)


def _reversals(table: CallTable, rows: Ints) -> Findings:
    rows = rows[(table.run[rows - 1] >= 0) & (table.run[rows] >= 0)]
    network = table.book.network
    came = network.link_sides[table.link[rows - 1], 1 - table.backward[rows - 1]]
    goes = network.link_sides[table.link[rows], table.backward[rows]]
    short = network.reverse_time[table.type[rows]] - (table.dep[rows] - table.arr[rows])
    broken = (came == goes) & ((short > 0) | (table.stop[rows] == 0))
    return findings(Rule.REVERSAL, broken, rows, missing=np.maximum(short, 0))
