"""A verdict's breaches, filtered, in a row for each group, and in order of time.

Only those that are asked for become objects.
"""

from dataclasses import dataclass

import numpy as np

from railplanner.editing.breach_groups import group_numbers
from railplanner.editing.finding_queries import IS_ON_LINK
from railplanner.model.record import MAX_SECONDS
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_location import locate, locate_overtaking
from railplanner.rules.breach_messages import place_of
from railplanner.rules.call_table import concerning
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Ints, ints


@dataclass(frozen=True)
class BreachFilter:
    inherited: bool = False
    rule: Rule | None = None
    text: str = ""
    """Part of the name of a train or a place."""
    trains: frozenset[TrainId] | None = None


@dataclass(frozen=True)
class BreachRow:
    """A group of `size` breaches, or one member of an unfolded group."""

    first: Breach
    last: Breach
    size: int
    is_unfolded: bool = False
    is_member: bool = False


class BreachList:
    def __init__(self, verdict: Verdict, wanted: BreachFilter) -> None:
        self.verdict, table = verdict, verdict.table
        others = [Breach(Rule.COVERAGE, (train,), start=-MAX_SECONDS) for train in table.uncovered]
        others += [locate_overtaking(table, group) for group in verdict.overtakings]
        self._others = [breach for breach in others if self._passes(breach, wanted)]
        self._found = verdict.findings[self._passing(wanted)]
        by_time = np.argsort(np.append(ints([b.start for b in self._others]), self._starts()), kind="stable")
        groups = np.append(-1 - np.arange(len(self._others)), group_numbers(table, self._found))[by_time]
        _, first, group = np.unique(groups, return_index=True, return_inverse=True)
        self._order = by_time[np.argsort(first[group], kind="stable")]
        """The breaches, group by group."""
        self._sizes = np.bincount(group)[np.argsort(first)]
        self._first = np.cumsum(self._sizes) - self._sizes
        self._heading = np.arange(len(first) + 1)
        """The row of each group, and then the number of rows."""
        self._made: dict[int, Breach] = {}

    def __len__(self) -> int:
        return int(self._heading[-1])

    def __getitem__(self, row: int) -> BreachRow:
        group = int(self._heading.searchsorted(row, "right")) - 1
        first, size, member = self._first.item(group), self._sizes.item(group), row - self._heading.item(group)
        if member:
            return BreachRow(breach := self._breach(first + member - 1), breach, 1, is_member=True)
        is_unfolded = self._heading.item(group + 1) > row + 1
        return BreachRow(self._breach(first), self._breach(first + size - 1), size, is_unfolded=is_unfolded)

    def toggle(self, row: int) -> None:
        """Unfolds or folds the group in that row."""
        entry = self[row]
        self._heading[self._heading > row] += -entry.size if entry.is_unfolded else entry.size

    def first_row_of(self, trains: frozenset[TrainId]) -> int:
        """0 if none of the trains is in the list."""
        others = [not trains.isdisjoint(breach.trains) for breach in self._others]
        involved = np.append(others, concerning(self.verdict.table, self._found, trains))
        return int(self._heading[involved[self._order[self._first]].argmax()]) if len(self) else 0

    def _breach(self, position: int) -> Breach:
        if (index := self._order.item(position) - len(self._others)) < 0:
            return self._others[index]
        if index not in self._made:
            self._made[index] = locate(self.verdict.table, *self._found.item(index))
        return self._made[index]

    def _passes(self, breach: Breach, wanted: BreachFilter) -> bool:
        plan = self.verdict.plan
        names = [*map(plan.train_name, breach.trains), place_of(plan, breach)]
        return (
            breach.inherited == wanted.inherited
            and wanted.rule in (None, breach.rule)
            and (wanted.trains is None or not wanted.trains.isdisjoint(breach.trains))
            and any(wanted.text.casefold() in name.casefold() for name in names)
        )

    def _passing(self, wanted: BreachFilter) -> Flags:
        plan, table, found = self.verdict.plan, self.verdict.table, self.verdict.findings
        passing: Flags = self.verdict.inherited_mask == wanted.inherited
        if wanted.rule:
            passing &= found["rule"] == wanted.rule.code
        if wanted.trains is not None:
            passing &= concerning(table, found, wanted.trains)
        if text := wanted.text.casefold():
            trains = [train for train in table.train_index if text in plan.train_name(train).casefold()]
            places = [index for index, location in enumerate(plan.locations) if text in location.label.casefold()]
            far_end = found["a"] + IS_ON_LINK[found["rule"]]
            at_place = np.isin(table.location[found["a"]], places) | np.isin(table.location[far_end], places)
            passing &= concerning(table, found, trains) | at_place
        return passing

    def _starts(self) -> Ints:
        table, found = self.verdict.table, self._found
        on_link, a, b = IS_ON_LINK[found["rule"]], found["a"], found["b"]
        lag = np.where(a == b, 0, found["lag"])
        start = np.maximum(*(np.where(on_link, table.dep[r], table.arr[r]) + late for r, late in ((a, 0), (b, lag))))
        ends = (np.where(on_link, table.leg_end[r], table.stay_end[r]) + late for r, late in ((a, 0), (b, lag)))
        return ints(np.where(found["rule"] == Rule.PERIOD.code, start, np.minimum(start, np.minimum(*ends))))
