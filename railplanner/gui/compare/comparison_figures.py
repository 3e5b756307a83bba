"""Two timetables side by side: their scores, and the trains that differ."""

from dataclasses import dataclass, replace

from railplanner.analysis.comparison import Comparison, TrainChange
from railplanner.analysis.report_items import Cell, Measure, Report, Section, Table, Text, tabulate
from railplanner.editing.breach_groups import group_counts
from railplanner.editing.variants.change_descriptions import describe_differences
from railplanner.gui.compare.front_figures import scaled
from railplanner.gui.phrases import tr
from railplanner.model.plan import Plan
from railplanner.model.timetable import TrainPath
from railplanner.rules.judge import Verdict
from railplanner.rules.scores import OBJECTIVES
from railplanner.studies.score_labels import score_for


@dataclass(frozen=True)
class ComparisonFigures:
    titles: tuple[str, str]
    before: Verdict
    after: Verdict
    comparison: Comparison

    def summary(self) -> str:
        if not self.comparison.changes:
            return tr("The two timetables are the same.")
        return tr("Trains in B: {0}; {1:,} unchanged.").format(self.comparison.summary, self.comparison.unchanged)

    def scores(self) -> Table:
        before, after = self.before, self.after
        old_counts, new_counts = group_counts(before), group_counts(after)
        rows = [
            _row(Measure(tr("Conflicts"), "count"), old_counts.conflicts, new_counts.conflicts, -1),
            _row(Measure(tr("Broken rules"), "count"), old_counts.broken_rules, new_counts.broken_rules, -1),
            _row(Measure(tr("Trains that run"), "count"), before.scores.scheduled, after.scores.scheduled, 1),
        ]
        for objective in dict.fromkeys((*after.plan.objectives, *OBJECTIVES)):
            score = score_for(objective, (before.plan, after.plan))
            old, new = (scaled(score, verdict.scores.of(objective)) for verdict in (before, after))
            rows.append(_row(score.measure, old, new, score.sign))
        columns = (Measure(tr("Score"), "text"), Measure("A"), Measure("B"), Measure(tr("Change")))
        return Table(tr("Scores"), (*columns, Measure(tr("B is"), "text")), tuple(rows))

    def trains(self) -> Table:
        return tabulate(
            tr("Trains"),
            self.comparison.changes,
            (Measure(tr("Train"), "text"), lambda each: self._plan(each).train_name(each.train)),
            (Measure(tr("In B"), "text"), lambda each: each.fate),
            (Measure(tr("From"), "text"), lambda each: self._place(each, 0)),
            (Measure(tr("To"), "text"), lambda each: self._place(each, -1)),
            (Measure(tr("Departs in A"), "clock"), lambda each: _departure(each.before)),
            (Measure(tr("Departs in B"), "clock"), lambda each: _departure(each.after)),
            (Measure(tr("Shift"), "duration", signed=True), lambda each: each.departure_shift),
            (Measure(tr("Change in travel time"), "duration", signed=True), lambda each: each.travel_change),
            (Measure(tr("Largest shift"), "duration", signed=True), lambda each: each.largest_shift or None),
            (Measure(tr("At"), "text"), lambda each: self._plan(each).location_name(each.largest_shift_at)),
            keys=(change.train for change in self.comparison.changes),
        )

    def report(self) -> Report:
        names = Text(f"A: {self.titles[0]}\nB: {self.titles[1]}")
        sections = [
            Section(tr("Scores"), (names, self.scores())),
            Section(tr("Trains"), (Text(self.summary()), self.trains())),
        ]
        if sentences := describe_differences(self.before.plan, self.after.plan):
            table = Table("", (Measure(tr("From A to B"), "text"),), tuple((sentence,) for sentence in sentences))
            sections.append(Section(tr("Network and services"), (table,)))
        return Report(tr("Two timetables compared"), tuple(sections), self.after.plan.name)

    def _plan(self, change: TrainChange) -> Plan:
        return (self.after if change.after else self.before).plan

    def _place(self, change: TrainChange, call: int) -> str:
        path = change.after or change.before
        return self._plan(change).location_name(path.locations[call] if path and path.locations else "")


def _departure(path: TrainPath | None) -> int | None:
    return path.departures[0] if path and path.departures else None


def _row(measure: Measure, old: float | None, new: float | None, sign: int) -> tuple[Cell, ...]:
    """In text, because each row has a unit of its own."""
    change = None if old is None or new is None else round(new - old, 6)
    judgement = "" if not change else tr("better") if sign * change > 0 else tr("worse")
    signed = replace(measure, signed=True)
    return measure.heading, measure.show(old), measure.show(new), signed.show(change or None), judgement
