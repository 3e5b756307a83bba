"""The rules that bind one train's times to another's: periods and ties."""

from collections.abc import Mapping

from railplanner.model.plan import Plan
from railplanner.model.services import Tie, TieEnd
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.solvers.exact.conflicts import Guard
from railplanner.solvers.exact.expressions import Condition, Moment, Terms, negation
from railplanner.solvers.exact.trains import CallVariables, TrainVariables


def add_periods(terms: Terms, trains: Mapping[TrainId, TrainVariables], guard: Guard) -> None:
    for train in trains.values():
        before = trains.get(TrainId(train.service.id, train.number - 1))
        if before is None or train.shares_times or (train.is_held and before.is_held):
            continue
        when = (train.runs, before.runs, guard(Rule.PERIOD, train.service.id))
        for event, (earlier, later) in enumerate(zip(before.events, train.events, strict=True)):
            tolerance = train.service.calls[event // 2].tolerance
            terms.between(later.value - earlier.value - train.service.period, -tolerance, tolerance, *when)


def add_ties(terms: Terms, plan: Plan, trains: Mapping[TrainId, TrainVariables], guard: Guard) -> None:
    for index, tie in enumerate(plan.ties):
        counts = (plan.service_by_id[end.service].count for end in (tie.source, tie.target))
        for n, m in tie.pairs(*counts):
            source, target = trains.get(TrainId(tie.source.service, n)), trains.get(TrainId(tie.target.service, m))
            if source and target:
                _add_tie(terms, plan.cycle, tie, source, target, guard(Rule.TIE, str(index)))


def _end(train: TrainVariables, end: TieEnd) -> tuple[CallVariables, Moment]:
    visit = train.visits[train.service.route.index(end.at)]
    return visit, visit.arr if end.event == "arr" else visit.dep


def _add_tie(
    terms: Terms, cycle: int | None, tie: Tie, source: TrainVariables, target: TrainVariables, guard: Condition
) -> None:
    (first, start), (second, finish) = _end(source, tie.source), _end(target, tie.target)
    both = terms.all_of(source.runs, target.runs)
    binding = terms.all_of(both, guard, not (source.is_held and target.is_held))
    lag = Moment.at(0)
    if cycle:
        fewest, most = (-((gap - tie.min) // cycle) for gap in (finish.high - start.low, finish.low - start.high))
        lag = Moment(cycle * terms.number(fewest, most), cycle * fewest, cycle * most)
    longest = min(tie.max, tie.min + cycle - 1) if cycle else tie.max
    terms.between(finish.value + lag.value - start.value, tie.min, longest, binding)
    if not tie.same_stock:
        return
    for track, chosen in first.tracks.items():
        terms.any_of([second.tracks.get(track, False), negation(chosen), negation(binding)])
    latest = second.dep.high + lag.high
    if binding is both:
        latest = min(latest, start.high + longest + second.dep.high - finish.low)
    latest = max(first.end.high, latest)
    end = terms.number(first.end.low, latest)
    terms.between(end - first.end.value, 0, None)
    terms.between(end - second.dep.value - lag.value, 0, None, both)
    first.end = Moment(end, first.end.low, latest)
    second.holds_track = terms.all_of(second.holds_track, negation(both))
