"""Gives a finding its trains, its place and its time span."""

from collections.abc import Sequence

from railplanner.model.infrastructure import Event
from railplanner.model.timetable import TrainPath
from railplanner.rules.breach import RULES, Breach, Detail, Findings, Rule, detail_spans
from railplanner.rules.call_table import CallTable
from railplanner.rules.resources import Span

_ON_LINK = frozenset(rule for rule in Rule if rule.is_on_link)
_BETWEEN_CLAIMS = frozenset(rule for rule in Rule if rule.is_between_claims)
_PAIRS = _BETWEEN_CLAIMS | {Rule.PERIOD, Rule.TIE}
_CONFLICTS = frozenset(rule for rule in Rule if rule.is_conflict)


def locate(table: CallTable, code: int, a: int, b: int, lag: int, missing: int, detail: int) -> Breach:
    rule, plan = RULES[code], table.book.plan
    rows = (a, b) if rule in _PAIRS else (a,)
    paths, calls = _calls(table, rows)
    on_link = rule in _ON_LINK or (rule is Rule.CLOSURE and plan.closures[detail].link is not None)
    start, end = _times(table, a, Span.LEG if on_link else Span.STAY)
    at_moment = rule in _BETWEEN_CLAIMS and detail_spans(detail)[0] != Span.STAY
    event: Event | None = None
    too_much = rule not in (Rule.CLOSURE, Rule.TIE) and bool(detail & Detail.TOO_MUCH)
    if rule is Rule.CLOSURE:
        start, end = max(start, plan.closures[detail].start + lag), min(end, plan.closures[detail].end + lag)
    elif rule is Rule.TIE:
        tie = plan.ties[detail]
        start = (table.dep if tie.source.event == "dep" else table.arr).item(a)
        end = (table.dep if tie.target.event == "dep" else table.arr).item(b) + lag
        too_much = end - start > tie.max
    elif rule is Rule.PERIOD:
        start, end = _times(table, b, Span.STAY)
    elif rule in _BETWEEN_CLAIMS:
        mine, theirs = (_times(table, row, span) for row, span in zip(rows, detail_spans(detail), strict=True))
        start, end = max(mine[0], theirs[0] + lag), min(mine[1], theirs[1] + lag)
    elif rule in (Rule.WINDOW, Rule.FIXED):
        event = "dep" if detail & Detail.DEPARTURE else "arr"
        start = end = (table.dep if event == "dep" else table.arr).item(a)
    return Breach(
        rule,
        tuple([path.train for path in paths]),
        calls,
        (0, lag)[: len(rows)],
        location=None if on_link else paths[0].locations[calls[0]],
        track=None if on_link or at_moment else paths[0].tracks[calls[0]] or None,
        link=paths[0].links[calls[0]] if on_link else None,
        start=min(start, end),
        end=max(start, end),
        missing=missing,
        event=event,
        too_much=too_much,
        inherited=rule in _CONFLICTS and _all_fixed(table, rows),
    )


def locate_overtaking(table: CallTable, group: Findings) -> Breach:
    """`group` holds the overtakings of one stop."""
    stop = int(group["a"][0])
    overtakers = sorted(zip(group["b"].tolist(), group["lag"].tolist(), strict=True))
    rows = [stop, *(row for row, _ in overtakers)]
    paths, calls = _calls(table, rows)
    excess = len(group) - int(table.book.network.max_overtaken[table.type[stop]])
    return Breach(
        Rule.OVERTAKING,
        tuple(path.train for path in paths),
        calls,
        (0, *(lag for _, lag in overtakers)),
        location=paths[0].locations[calls[0]],
        start=table.arr.item(stop),
        end=table.dep.item(stop),
        missing=sorted(group["missing"].tolist())[excess - 1],
        inherited=_all_fixed(table, rows),
    )


def _times(table: CallTable, row: int, span: int) -> tuple[int, int]:
    start = table.dep if span in (Span.LEG, Span.DEPARTURE) else table.arr
    return start.item(row), (table.stay_end, table.leg_end, table.dep, table.arr)[span].item(row)


def _calls(table: CallTable, rows: Sequence[int]) -> tuple[list[TrainPath], tuple[int, ...]]:
    trains = [table.train.item(row) for row in rows]
    calls = tuple([row - table.first_row.item(train) for row, train in zip(rows, trains, strict=True)])
    return [table.paths[train] for train in trains], calls


def _all_fixed(table: CallTable, rows: Sequence[int]) -> bool:
    return all(table.book.fixed.item(table.service.item(row)) for row in rows)
