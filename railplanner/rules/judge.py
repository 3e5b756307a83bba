"""The one entry to the rules."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from railplanner.model.plan import Plan
from railplanner.model.size_limits import MAX_LISTED, require_manageable
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach import RULES, Breach, Findings, Rule, joined
from railplanner.rules.breach_location import locate, locate_overtaking
from railplanner.rules.call_table import CallTable, concerning
from railplanner.rules.conflicts import conflict_findings, excess_overtakings
from railplanner.rules.crowding import too_crowded
from railplanner.rules.rulebook import Flags, rulebook_for
from railplanner.rules.scores import Scores, least_spare, score
from railplanner.rules.train_rules import own_findings, period_findings, tie_findings

_CANDIDATES = 2000


def judge(plan: Plan, timetable: Timetable) -> "Verdict":
    require_manageable(plan)
    table = CallTable(rulebook_for(plan), timetable)
    found = [*own_findings(table, table.rows), period_findings(table, table.rows >= 0), tie_findings(table)]
    return Verdict(plan, timetable, table, joined([*found, *conflict_findings(table)]))


class Verdict:
    """What the rules say of one timetable. Lists and scores are worked out when first asked for."""

    def __init__(self, plan: Plan, timetable: Timetable, table: CallTable, found: Findings) -> None:
        self.plan, self.timetable, self.table = plan, timetable, table
        self._found = found
        overtakings = found["rule"] == Rule.OVERTAKING.code
        self.findings: Findings = found[~overtakings] if overtakings.any() else found
        """Everything but coverage and overtaking, as one array, for callers that work in bulk."""
        self.overtakings = excess_overtakings(table, found[overtakings]) if overtakings.any() else []

    def with_paths(self, paths: Iterable[TrainPath]) -> "Verdict":
        """The verdict after changing some trains, found by checking only those against their neighbours."""
        changed = list({path.train: path for path in paths}.values())
        timetable = self.timetable.with_paths(changed)
        if not all(map(self.table.can_replace, changed)):
            return judge(self.plan, timetable)
        table, rows = self.table.with_paths(changed)
        focus = np.zeros(len(table.rows), bool)
        focus[rows] = True
        old = self._found
        kept = old[~focus[old["a"]] & ~focus[old["b"]] & (old["rule"] != Rule.TIE.code)]
        found = [kept, *own_findings(table, rows), period_findings(table, focus), tie_findings(table)]
        return Verdict(self.plan, timetable, table, joined([*found, *conflict_findings(table, focus)]))

    @cached_property
    def inherited_mask(self) -> Flags:
        """Which of `findings` are conflicts among fixed trains alone."""
        fixed, service, found = self.table.book.fixed, self.table.service, self.findings
        mask: Flags = (found["rule"] >= Rule.HEADWAY.code) & fixed[service[found["a"]]] & fixed[service[found["b"]]]
        return mask

    @cached_property
    def services_at_fault(self) -> set[str]:
        """Those whose paths break a rule that no other service has a part in."""
        own = self.findings["a"][self.findings["rule"] < Rule.TIE.code]
        return {self.plan.services[index].id for index in np.unique(self.table.service[own]).tolist()}

    @cached_property
    def _overtaking_breaches(self) -> list[Breach]:
        return [locate_overtaking(self.table, group) for group in self.overtakings]

    @cached_property
    def breach_count(self) -> int:
        overtakings = sum(not breach.inherited for breach in self._overtaking_breaches)
        return len(self.table.uncovered) + int((~self.inherited_mask).sum()) + overtakings

    @cached_property
    def seconds_missing(self) -> int:
        """Summed over the breaches: how far the timetable is from keeping the rules."""
        overtakings = sum(breach.missing for breach in self._overtaking_breaches if not breach.inherited)
        return int(self.findings["missing"][~self.inherited_mask].sum()) + overtakings

    @property
    def is_conflict_free(self) -> bool:
        """Conflict-free, and no other rule is broken."""
        return self.breach_count == 0

    @cached_property
    def listed(self) -> list[Breach]:
        """Breaches and inherited conflicts, in order of time. Raises InputError if they are too many."""
        if (count := len(self.findings)) > MAX_LISTED:
            rule = RULES[np.bincount(self.findings["rule"]).argmax()]
            rows = self.findings["a"][self.findings["rule"] == rule.code]
            on_link = rule.is_on_link or (rule is Rule.CLOSURE and all(each.link for each in self.plan.closures))
            raise too_crowded(self.table, rows, count, "breaches to list", MAX_LISTED, on_link=on_link)
        return self._listed(self.findings, self._overtaking_breaches, self.table.uncovered)

    @property
    def breaches(self) -> list[Breach]:
        return [breach for breach in self.listed if not breach.inherited]

    @property
    def inherited(self) -> list[Breach]:
        return [breach for breach in self.listed if breach.inherited]

    def first_listed(self, count: int) -> list[Breach]:
        """The first breaches, then the first inherited conflicts, without building the rest."""
        order = np.lexsort((self.table.dep[self.findings["a"]], self.inherited_mask))
        found = self.findings[order[: count + _CANDIDATES]]
        listed = self._listed(found, self._overtaking_breaches, self.table.uncovered[:count])
        return sorted(listed, key=lambda breach: breach.inherited)[:count]

    @property
    def listed_count(self) -> int:
        return len(self.table.uncovered) + len(self.findings) + len(self.overtakings)

    def breaches_by_trains(self) -> Counter[tuple[TrainId, ...]]:
        """How many each train or set of trains has, without the cost of `breaches`."""
        table, found, trains = self.table, self.findings[~self.inherited_mask], list(self.table.train_index)
        pairs, counts = np.unique(table.train[found["a"]] * len(trains) + table.train[found["b"]], return_counts=True)
        tally = Counter(breach.trains for breach in self._overtaking_breaches if not breach.inherited)
        tally.update((train,) for train in table.uncovered)
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
            tally[trains[pair // len(trains)], trains[pair % len(trains)]] += count
        return tally

    def involving(self, trains: Iterable[TrainId]) -> list[Breach]:
        """The part of `listed` that concerns those trains, without building the rest."""
        table, wanted = self.table, set(trains)
        found = self.findings[concerning(table, self.findings, wanted)]
        overtakings = [breach for breach in self._overtaking_breaches if not wanted.isdisjoint(breach.trains)]
        return self._listed(found, overtakings, [train for train in table.uncovered if train in wanted])

    def _listed(self, found: Findings, overtakings: list[Breach], uncovered: list[TrainId]) -> list[Breach]:
        timed = [locate(self.table, *finding) for finding in found.tolist()] + overtakings
        timed.sort(key=lambda breach: (breach.start, breach.trains, breach.calls, breach.rule, breach.lags))
        return [Breach(Rule.COVERAGE, (train,)) for train in uncovered] + timed

    @cached_property
    def scores(self) -> Scores:
        pairs = np.isin(self.findings["rule"], [rule.code for rule in Rule if rule.is_between_claims])
        missing = self.findings["missing"][pairs & ~self.inherited_mask]
        return score(self.table, -int(missing.max()) if len(missing) else least_spare(self.table))
