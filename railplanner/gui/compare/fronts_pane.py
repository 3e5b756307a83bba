"""The Pareto explorer."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario, all_scenarios
from railplanner.gui.compare.front_figures import FrontFigures
from railplanner.gui.compare.graph_preview import GraphPreview
from railplanner.gui.compare.live_pane import LivePane, shared_out
from railplanner.gui.compare.source_menu import compare_with_current
from railplanner.gui.compare.source_tree import SourceTree
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import breach_summary, tr
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.reports.table_view import ChoiceTable
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import ElidedLabel, label_for
from railplanner.gui.widgets.layouts import STRETCH, in_column
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import Verdict


class FrontsPane(LivePane):
    def __init__(self, window: MainWindow, store: TimetableStore) -> None:
        hint = tr("Solve with two or more objectives to get a front. The results of all scenarios appear here.")
        super().__init__(window, tr("No fronts or named timetables yet"), hint)
        self._store, self._objectives = store, tuple[str, ...]()
        self.chosen: Pick | None = None
        self.sources, self.plot, self.table = SourceTree(window, store), PlotView(), ChoiceTable()
        self.graph = GraphPreview(self.tr("Click a point or a row to see its timetable."))
        self.across, self.up = ValueComboBox(), ValueComboBox()
        self._caption = ElidedLabel(role="muted", margins=(8, 2, 8, 2))
        self._lay_out()
        for box in (self.across, self.up):
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToContents)
            box.currentIndexChanged.connect(self._draw)
        self.sources.ticks_changed.connect(self._draw)
        self.plot.clicked.connect(self.choose)
        self.table.row_clicked.connect(self.choose)
        for opened in (self.plot.activated, self.table.row_activated):
            opened.connect(partial(self.choose, on_chart=True))
        self.graph.opened.connect(lambda: self.chosen and self.choose(self.chosen, on_chart=True))
        store.changed.connect(self.invalidate)

    def show_scenarios(self, scenarios: Iterable[ScenarioId]) -> None:
        """Overlay the newest front of each."""
        self.refresh()
        self.sources.tick_scenarios(scenarios)

    def refresh(self) -> None:
        self.sources.refresh()
        self.set_empty(not self.sources.all)
        self._draw()

    def choose(self, pick: Pick, *, on_chart: bool = False) -> None:
        self._mark(pick)
        self._store.show(pick, partial(self._show_timetable, pick))
        if on_chart:
            self._window.workspaces.setCurrentIndex(0)

    def _lay_out(self) -> None:
        overlay = QPushButton(self.tr("Overlay"))
        overlay.setMenu(menu := QMenu(overlay))
        presets: dict[str, Callable[[ScenarioId, ScenarioId], bool]] = {
            self.tr("This scenario alone"): lambda active, other: other == active,
            self.tr("All variants, with these services"): lambda active, other: other.concept == active.concept,
            self.tr("All concepts, on this network"): lambda active, other: other.variant == active.variant,
            self.tr("All scenarios"): lambda active, other: True,
        }
        for text, belongs in presets.items():
            menu.addAction(text, partial(self._overlay, belongs))
        up, across = label_for(self.up, self.tr("Plot")), label_for(self.across, self.tr("against"))
        save = self.button(self.tr("Save picture…"), "mdi6.image-outline", self.plot.ask_to_save)
        store, button, compare = self._store, self._point_button, partial(compare_with_current, self._window)
        self._for_a_point = [
            button(self.tr("Keep…"), "mdi6.bookmark-outline", store.ask_to_keep, self.tr("Keep it under a name")),
            button(self.tr("Refine"), "mdi6.tune", self._refine, self.tr("Search on from this timetable")),
            button(self.tr("Compare"), "mdi6.compare", compare, self.tr("With the current timetable")),
            button(self.tr("Make current"), "mdi6.check", store.adopt, self.tr("Go on working with it")),
        ]
        upper = shared_out(self.plot, in_column(self.graph, self._caption, stretching=0), 55)
        body = shared_out(self.sources, shared_out(upper, self.table, 68, vertical=True), 17)
        self.lay_out([overlay, up, self.up, across, self.across, save, STRETCH, *self._for_a_point], body)

    def _point_button(self, text: str, icon: str, run: Callable[[Pick], object], tip: str) -> QPushButton:
        return self.button(text, icon, lambda: self.chosen and run(self.chosen), tip)

    def _overlay(self, belongs: Callable[[ScenarioId, ScenarioId], bool]) -> None:
        stored = self._document.stored
        self.show_scenarios(other for other in all_scenarios(stored) if belongs(active_scenario(stored), other))

    def _refine(self, pick: Pick) -> None:
        self._store.refine(pick)
        self._window.show_status(self.tr("Refining. The result will join the plot."))

    def _draw(self) -> None:
        figures = FrontFigures(self._document.stored, self.sources.ticked, self._store.stale)
        scores, objectives = figures.scores(), self._document.stored.objectives
        for place, box in enumerate((self.up, self.across)):
            wanted = box.value if objectives == self._objectives else list(scores)[place]
            box.set_items([(score.title, objective) for objective, score in scores.items()], wanted)
        self._objectives = objectives
        self.plot.set_plot(figures.plot(scores[self.across.value], scores[self.up.value]))
        self.table.set_table(figures.table())
        self._mark(self.chosen if self.chosen in self.table.table.keys else None)

    def _mark(self, pick: Pick | None) -> None:
        self.chosen = pick
        self.plot.set_selected([pick] if pick else [])
        self.table.select_key(pick)
        for button in self._for_a_point:
            button.setEnabled(pick is not None)
        if pick is None:
            self.graph.set_timetable(None)
            self._caption.hide()

    def _show_timetable(self, pick: Pick, verdict: Verdict) -> None:
        if pick == self.chosen:
            self.graph.set_timetable(verdict)
            self._caption.setText(f"{breach_summary(verdict)}  ·  {self._store.title(pick)}")
            self._caption.show()
