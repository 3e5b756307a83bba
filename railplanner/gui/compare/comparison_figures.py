"""Two timetables side by side: their scores, and the trains that differ."""

from dataclasses import dataclass, replace

from railplanner.analysis.comparison import Comparison, TrainChange
from railplanner.analysis.report_items import Cell, Measure, Report, Section, Table, Text
from railplanner.editing.breach_groups import group_counts
from railplanner.editing.variants.change_descriptions import describe_differences
from railplanner.gui.compare.front_figures import scaled
from railplanner.gui.phrases import tr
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
        columns = (
            Measure(tr("Train"), "text"),
            Measure(tr("In B"), "text"),
            Measure(tr("From"), "text"),
            Measure(tr("To"), "text"),
            Measure(tr("Departs in A"), "clock"),
            Measure(tr("Departs in B"), "clock"),
            Measure(tr("Shift"), "duration", signed=True),
            Measure(tr("Change in travel time"), "duration", signed=True),
            Measure(tr("Largest shift"), "duration", signed=True),
            Measure(tr("At"), "text"),
        )
        changes = self.comparison.changes
        return Table(tr("Trains"), columns, tuple(map(self._train_row, changes)), tuple(c.train for c in changes))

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

    def _train_row(self, change: TrainChange) -> tuple[Cell, ...]:
        plan, path = (self.after.plan, change.after) if change.after else (self.before.plan, change.before)
        ends = (path.locations[0], path.locations[-1]) if path and path.locations else ("", "")
        return (
            plan.train_name(change.train),
            change.fate,
            *map(plan.location_name, ends),
            _departure(change.before),
            _departure(change.after),
            change.departure_shift,
            change.travel_change,
            change.largest_shift or None,
            plan.location_name(change.largest_shift_at),
        )


def _departure(path: TrainPath | None) -> int | None:
    return path.departures[0] if path and path.departures else None


def _row(measure: Measure, old: float | None, new: float | None, sign: int) -> tuple[Cell, ...]:
    """In text, because each row has a unit of its own."""
    change = None if old is None or new is None else round(new - old, 6)
    judgement = "" if not change else tr("better") if sign * change > 0 else tr("worse")
    signed = replace(measure, signed=True)
    return measure.heading, measure.show(old), measure.show(new), signed.show(change or None), judgement
