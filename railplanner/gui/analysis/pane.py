"""What the four analysis panes have in common: the choice of timetables above, a report, and inputs beside it."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.report_items import Section
from railplanner.analysis.sections.common import DAY_NAMES
from railplanner.gui.analysis.forms import Chooser
from railplanner.gui.analysis.session import AnalysisSession, trains_in
from railplanner.gui.reports.report_view import ReportView
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.labels import label_for, plain_label
from railplanner.gui.widgets.layouts import STRETCH, Scrolling, as_widget, hbox, in_column, split, stack, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.errors import InputError
from railplanner.rules.breach import Breach

Sections = Callable[[Analyses], list[Section]]
Comparison = Callable[[list[Analyses]], Section]
_SETTLE_MS = 80
_INPUTS_WIDTH = 300


class AnalysisPane(QWidget):
    """It works only while it is on show, and keeps its last report up until the next is ready."""

    def __init__(self, session: AnalysisSession, sections: Sections, comparison: Comparison) -> None:
        super().__init__()
        self.session = session
        self.analyses: Analyses | None = None
        """Those on show."""
        self.sections, self._comparison = sections, comparison
        self.is_up_to_date = False
        self.report, self.notice = ReportView(), EmptyState(self.tr("Working it out…"))
        self.report.clicked.connect(self.click)
        self.report.activated.connect(self.activate)
        self._pages = stack(self.notice, self.report)
        self._splitter = split(self._pages, collapsible=False)
        in_column(self._bar(), self._splitter, into=self)
        self._timer = timer(self, _SETTLE_MS, self._work)
        session.changed.connect(self.refresh)
        session.document.opened.connect(self._forget)
        session.document.shown_changed.connect(self._mention_preview)

    def set_side(self, side: QWidget, width: int) -> None:
        self._splitter.addWidget(side)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setSizes([1000, width])

    def set_inputs(self, *widgets: QWidget) -> None:
        scroller = Scrolling(as_widget(vbox(*widgets, STRETCH, spacing=10)), sideways=False)
        scroller.setMinimumWidth(_INPUTS_WIDTH)
        self.set_side(scroller, _INPUTS_WIDTH)

    def show_inputs(self) -> None:
        """Bring the editors into line with the project."""
        session = self.session
        items = [(name, choice) for choice, name in session.choices.items()]
        self.first.set_items(items, session.first)
        others = [item for item in items if item[1] != session.first]
        self.second.set_items([(self.tr("Nothing"), None), *others], session.second)
        self.second.setEnabled(bool(others))
        advice = self.tr("Keep a timetable or make a variant to have one to compare with")
        self.second.setToolTip("" if others else advice)
        days = [(self.tr(name), day) for day, name in DAY_NAMES.items()]
        self.day.set_items([(self.tr("Busiest day"), None), *days], session.inputs.day)

    def show_analyses(self, analyses: Analyses) -> None:
        """For what a pane shows besides its report."""

    def click(self, key: object) -> None:
        """A tight pair goes straight to the chart; a train is selected, and a double click takes it there."""
        if isinstance(key, Breach):
            self.activate(key)
        elif trains := trains_in(key):
            self.session.document.select(trains)

    def activate(self, key: object) -> None:
        if self.analyses:
            self.session.show_on_chart(key, self.analyses)

    def refresh(self) -> None:
        self.is_up_to_date = False
        self.session.window.background.cancel(self)
        if self.isVisible():
            self.show_inputs()
            self.status.setText(self.tr("Working…"))
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        if not self.is_up_to_date:
            self.refresh()

    def _bar(self) -> QBoxLayout:
        session = self.session
        self.first = Chooser(lambda choice: session.choose(choice, session.second), 22)
        self.second = Chooser(lambda choice: session.choose(session.first, choice), 22)
        self.day = Chooser(lambda day: session.edit_inputs(self.tr("Day"), replace(session.inputs, day=day)))
        self.status = plain_label("", "muted")
        bar = hbox(margins=(16, 6, 10, 6), spacing=8)
        for name, chooser in (
            (self.tr("Timetable"), self.first),
            (self.tr("Compare with"), self.second),
            (self.tr("Day"), self.day),
        ):
            bar.addWidget(label_for(chooser, name))
            bar.addWidget(chooser, int(chooser is not self.day))
            bar.addSpacing(8)
        bar.addWidget(self.status, 1)
        bar.addWidget(push_button(self.tr("Save report…"), session.ask_to_save))
        return bar

    def _forget(self) -> None:
        self.analyses = None
        self.notice.set_text(self.tr("Working it out…"))
        self._pages.setCurrentWidget(self.notice)

    def _mention_preview(self) -> None:
        if self.is_up_to_date:
            preview = self.session.document.preview
            is_left_out = preview and preview.accept and self.session.first == self.session.current
            self.status.setText(self.tr("Accept the preview to analyse it.") if is_left_out else "")

    def _work(self) -> None:
        snapshot, sections, comparison = self.session.snapshot, self.sections, self._comparison

        def build() -> tuple[Analyses, list[Section]]:
            compared = [comparison([snapshot.first, snapshot.second])] if snapshot.second else []
            return snapshot.first, compared + sections(snapshot.first)

        self.session.window.background.run(build, self._show, self._fail, self)

    def _show(self, outcome: tuple[Analyses, list[Section]]) -> None:
        self.analyses, sections = outcome
        self.is_up_to_date = True
        self._mention_preview()
        self.report.set_sections(sections)
        self.notice.set_text(self.tr("No trains to analyse"), self.tr("Add a service, or import a timetable."))
        self._pages.setCurrentWidget(self.report if self.analyses.table.paths else self.notice)
        self.show_analyses(self.analyses)

    def _fail(self, error: Exception) -> None:
        self.status.clear()
        if isinstance(error, InputError):
            self.analyses, self.is_up_to_date = None, True
            self.notice.set_text(self.tr("This cannot be analysed"), str(error))
            self._pages.setCurrentWidget(self.notice)
        else:
            self.session.window.errors.show(error)
