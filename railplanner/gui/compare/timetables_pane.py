"""Compares any two timetables of the project."""

from collections.abc import Iterator

from PySide6.QtWidgets import QWidget

from railplanner.analysis.comparison import compare_timetables
from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario, all_scenarios
from railplanner.editing.variants.resolution import timetable_of
from railplanner.gui.compare.comparison_figures import ComparisonFigures
from railplanner.gui.compare.graph_preview import GraphPreview
from railplanner.gui.compare.live_pane import LivePane, shared_out
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.reports.saving import ask_to_save_report
from railplanner.gui.reports.table_view import ChoiceTable, ReportTableView
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import label_for, plain_label
from railplanner.gui.widgets.layouts import in_column
from railplanner.model.timetable import TrainId


class TimetablesPane(LivePane):
    def __init__(self, window: MainWindow, store: TimetableStore) -> None:
        hint = tr("Keep the current one under a name and go on working, or solve a variant. Then compare the two.")
        super().__init__(window, tr("There is only one timetable so far"), hint)
        self._store = store
        self._picks: list[Pick] = []
        self._wanted: tuple[Pick, Pick] | None = None
        self.figures: ComparisonFigures | None = None
        self.boxes = ValueComboBox(), ValueComboBox()
        self.graph, self.scores, self.trains = GraphPreview(), ReportTableView(), ChoiceTable()
        self.summary = plain_label(wrap=True, margins=(10, 6, 10, 6))
        self.empty.add_button(self.tr("Keep the current timetable…"), window.action("keep_timetable").trigger)
        self._lay_out()
        self.graph.opened.connect(self.show_on_chart)
        self.trains.row_clicked.connect(lambda train: self.graph.mark([train]))
        self.trains.row_activated.connect(self._reveal)
        store.changed.connect(self.invalidate)
        window.document.opened.connect(self._forget)
        window.document.changed.connect(self.invalidate)

    def compare(self, reference: Pick, other: Pick) -> None:
        self._wanted = reference, other
        self.refresh()

    def old_first(self, one: Pick, other: Pick) -> tuple[Pick, Pick]:
        """The base before its variants; in a scenario, kept timetables, then the current one, then proposals."""
        scenarios, sources = all_scenarios(self._document.stored), self._store.sources()

        def age(pick: Pick) -> tuple[int, int]:
            source = next((source for source in sources if source.pick(pick.place) == pick), None)
            is_proposal = source and (source.unsaved or source.kept.is_front)
            return scenarios.index(pick.scenario), 2 if is_proposal else 0 if source else 1

        return (one, other) if age(one) <= age(other) else (other, one)

    def refresh(self) -> None:
        self._picks, self.figures = list(self._choices()), None
        self.set_empty(len(self._picks) < 2)
        if self.is_empty:
            return
        first, second = pair = self._pair()
        choices = [(self._store.title(pick), pick) for pick in self._picks]
        for box, pick in zip(self.boxes, pair, strict=True):
            box.set_items(choices, pick)
        names = self._store.title(first), self._store.title(second)
        judge_first, judge_second = self._store.judging(first), self._store.judging(second)

        def work() -> ComparisonFigures:
            before, after = judge_first(), judge_second()
            return ComparisonFigures(names, before, after, compare_timetables(before.timetable, after.timetable))

        self._window.background.run(work, self._show, key="compare-timetables")

    def show_on_chart(self) -> None:
        """B over A in grey: as a preview, or with A as a ghost if B is the current timetable, which stays editable."""
        if self.figures:
            self._store.preview(self._pair()[1], self.figures.after, (self.figures.titles[0], self.figures.comparison))
            self._document.set_ghost(None if self._document.preview else self.figures.before.timetable)
            self._window.workspaces.setCurrentIndex(0)
            self._window.show_status(self.tr("The grey paths are {0}.").format(self.figures.titles[0]))

    def _lay_out(self) -> None:
        controls: list[QWidget] = []
        for text, box in zip((self.tr("A (grey)"), self.tr("B")), self.boxes, strict=True):
            box.currentIndexChanged.connect(lambda: self.compare(self.boxes[0].value, self.boxes[1].value))
            controls += [label_for(box, text), box]
        controls += [
            self.button(self.tr("Swap"), "mdi6.swap-horizontal", lambda: self.compare(*self._pair()[::-1])),
            self.button(self.tr("Show on chart"), "mdi6.chart-timeline-variant", self.show_on_chart),
            self.button(self.tr("Save report…"), "mdi6.file-chart-outline", self._save),
        ]
        self.scores.setSortingEnabled(False)
        upper = shared_out(self.graph, in_column(self.scores, self.summary, stretching=0), 66)
        self.lay_out(controls, shared_out(upper, self.trains, 62, vertical=True), grow=self.boxes)

    def _choices(self) -> Iterator[Pick]:
        """A front offers its first point, and any that the explorer has sent here."""
        stored, sources = self._document.stored, self._store.sources()
        for scenario in all_scenarios(stored):
            if scenario == active_scenario(stored) or timetable_of(stored, scenario):
                yield Pick(scenario)
            for source in (source for source in sources if source.scenario == scenario):
                picks = map(source.pick, range(len(source.kept.outcomes)))
                yield from (pick for pick in picks if pick.place == 0 or pick in (self._wanted or ()))

    def _pair(self) -> tuple[Pick, Pick]:
        """By default, the current timetable and that of another scenario, a solver's result, or the oldest kept."""
        if self._wanted and all(pick in self._picks for pick in self._wanted):
            return self._wanted
        current = Pick(active_scenario(self._document.stored))
        kept = {source.pick() for source in self._store.sources() if not source.unsaved}

        def remoteness(pick: Pick) -> tuple[bool, bool, bool]:
            return pick.scenario.concept != current.scenario.concept, bool(pick.name), pick in kept

        return self.old_first(min((pick for pick in self._picks if pick != current), key=remoteness), current)

    def _save(self) -> None:
        if self.figures:
            ask_to_save_report(self._window, self.figures.report())

    def _show(self, figures: ComparisonFigures) -> None:
        self.figures = figures
        self.graph.set_timetable(figures.after, figures.comparison)
        self.scores.set_table(figures.scores())
        self.trains.set_table(figures.trains())
        self.summary.setText(figures.summary())

    def _reveal(self, train: TrainId) -> None:
        self.show_on_chart()
        if train in self._document.shown.timetable.by_train:
            self._document.reveal(train)

    def _forget(self) -> None:
        self._wanted = None
