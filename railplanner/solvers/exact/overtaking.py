"""Limits how often a train is overtaken at one stop."""

from collections import defaultdict

from railplanner.model.services import days_of_copy
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.solvers.exact.conflicts import ClaimVariables, ConflictConstraints, is_settled
from railplanner.solvers.exact.expressions import Condition, Terms, negation


def limit_overtaking(conflicts: ConflictConstraints) -> None:
    plan, terms = conflicts.plan, conflicts.terms
    if all(train_type.max_overtaken is None for train_type in plan.train_types):
        return
    for location, uses in conflicts.at_location.items():
        inner = [use for use in uses if 0 < use.call < len(use.train.visits) - 1]
        overtakers: dict[tuple[TrainId, int], list[tuple[Condition, int, bool]]] = defaultdict(list)
        for a, b, lag, days in conflicts.meetings(inner, 0, among_held=True):
            days_of_b = days_of_copy(days, -lag, plan.cycle)
            for slow, fast, shift, shared in ((a, b, lag, days), (b, a, -lag, days_of_b)):
                if plan.type_by_id[slow.visit.type].max_overtaken is not None:
                    overtakes = _overtakes(terms, slow, fast, shift)
                    if overtakes is not False:
                        overtakers[slow.train.id, slow.call].append((overtakes, shared, is_settled(a.train, b.train)))
        guard = conflicts.guard(Rule.OVERTAKING, location)
        for use in inner:
            limit = plan.type_by_id[use.visit.type].max_overtaken
            found = overtakers.get((use.train.id, use.call), [])
            for day in {tuple(i for i, (_, days, _) in enumerate(found) if days >> day & 1) for day in range(7)}:
                _limit(terms, [found[index] for index in day], limit or 0, guard)


def _limit(terms: Terms, overtakers: list[tuple[Condition, int, bool]], limit: int, guard: Condition) -> None:
    if len(overtakers) <= limit:
        return
    total = sum(overtakes for overtakes, _, _ in overtakers)
    if not any(settled for _, _, settled in overtakers):
        terms.between(total, None, limit, guard)
        return
    # Too many overtakings are no breach while all of them are inherited.
    for overtakes, _, settled in overtakers:
        if not settled:
            terms.between(total, None, limit, overtakes, guard)


def _overtakes(terms: Terms, slow: ClaimVariables, fast: ClaimVariables, lag: int) -> Condition:
    """A condition that must hold if `fast` comes and goes by the same links within the stay of `slow`."""
    mine, theirs = slow.visit, fast.visit
    arr, dep = theirs.arr.later(lag), theirs.dep.later(lag)
    if arr.high <= mine.arr.low or dep.low >= mine.dep.high:
        return False
    if mine.stop is False and slow.train.service.calls[slow.call].pass_time[1] < 2 and not slow.train.is_held:
        return False
    same_links = [
        [
            (chosen, also)
            for way, chosen in slow.train.visits[slow.call + leg].ways
            for other, also in fast.train.visits[fast.call + leg].ways
            if way.link is other.link
        ]
        for leg in (-1, 0)
    ]
    if not all(same_links):
        return False
    overtakes, came_first, left_last = terms.flag(), terms.flag(), terms.flag()
    terms.between(mine.arr.value - arr.value, 0, None, came_first)
    terms.between(dep.value - mine.dep.value, 0, None, left_last)
    for came in same_links[0]:
        for went in same_links[1]:
            when = (*came, *went, slow.train.runs, fast.train.runs)
            terms.any_of([overtakes, came_first, left_last, *map(negation, when)])
    return overtakes
