"""Breaches as a planner counts them.

Two trains that run too close break a rule at every place on their way, and that is one conflict. Any other rule that
the same trains break at several places is one broken rule. An overtaken stop and a missing path each stand alone.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from railplanner.editing.finding_queries import IS_CONFLICT, all_findings
from railplanner.model.memo import by_identity
from railplanner.rules.breach import Breach, Findings, Rule
from railplanner.rules.call_table import CallTable
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Ints, ints

_MOST_CYCLES = 1 << 12


class GroupCounts(NamedTuple):
    conflicts: int
    broken_rules: int
    inherited: int


def group_numbers(table: CallTable, found: Findings) -> Ints:
    """Equal for the findings of one group. A copy in another cycle is another train."""
    rule, a, b, trains = found["rule"], table.train[found["a"]], table.train[found["b"]], len(table.paths)
    is_overtaking = rule == Rule.OVERTAKING.code
    kind = np.where(IS_CONFLICT[rule] & (rule != Rule.CLOSURE.code), Rule.HEADWAY.code, rule)
    cycles = np.where(a == b, np.abs(found["lag"]), np.sign(b - a) * found["lag"]) // (table.book.plan.cycle or 1)
    cycles[rule == Rule.CLOSURE.code] = 0
    numbers = ((kind * trains + np.minimum(a, b)) * trains + np.maximum(a, b)) * _MOST_CYCLES + cycles % _MOST_CYCLES
    return ints(np.where(is_overtaking, -1 - found["a"], numbers))


def group_count(table: CallTable, found: Findings) -> int:
    return len(np.unique(group_numbers(table, found)))


@by_identity(1)
def group_counts(verdict: Verdict) -> GroupCounts:
    table, found = verdict.table, all_findings(verdict)
    is_conflict, is_fixed = IS_CONFLICT[found["rule"]], table.book.fixed[table.service]
    fixed_only = [np.full(len(group), is_fixed[[group["a"][0], *group["b"]]].all()) for group in verdict.overtakings]
    inherited = np.concatenate([verdict.inherited_mask, *fixed_only])
    return GroupCounts(
        group_count(table, found[is_conflict & ~inherited]),
        group_count(table, found[~is_conflict]) + len(table.uncovered),
        group_count(table, found[inherited]),
    )


def first_of_each_group(breaches: Iterable[Breach]) -> dict[Hashable, Breach]:
    """As `group_numbers`, for a few breaches, with keys that hold from one timetable to another."""
    firsts: dict[Hashable, Breach] = {}
    for breach in breaches:
        copies = frozenset(zip(breach.trains, (lag - min(breach.lags) for lag in breach.lags), strict=False))
        key: Hashable = breach.rule, copies
        if breach.rule in (Rule.OVERTAKING, Rule.COVERAGE):
            key = breach.rule, breach.trains[0], breach.calls[:1]
        elif breach.rule.is_conflict and len(breach.trains) > 1:
            key = copies
        firsts.setdefault(key, breach)
    return firsts
