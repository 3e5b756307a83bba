"""“Delay this train”: draws the knock-on delays on the chart above, and lists them."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from railplanner.analysis.derived_timetables import Sketch, knock_on_sketch
from railplanner.analysis.knock_on import KnockOn, knock_on
from railplanner.analysis.sections.robustness import knock_on_table
from railplanner.gui.analysis.forms import Chooser
from railplanner.gui.analysis.session import AnalysisSession
from railplanner.gui.reports.table_view import ReportTableView
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.fields import DurationEdit
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, form_layout, hbox, stack
from railplanner.model.clock import DAY, MINUTE, show_clock, show_duration
from railplanner.model.timetable import TrainId
from railplanner.rules.breach_messages import counted


class KnockOnPane(QWidget):
    def __init__(self, session: AnalysisSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.result: KnockOn | None = None
        self.train, self.call = Chooser(self._choose_train, 16), Chooser(self._redraw, 16)
        self.delay = DurationEdit(5 * MINUTE, 0, DAY, step=MINUTE)
        self.delay.valueChanged.connect(self._redraw)
        self.button = push_button(self.tr("Show on the chart"), self._toggle, primary=True)
        self.outcome, self.table = plain_label("", "muted", wrap=True), ReportTableView()
        self.table.row_clicked.connect(self._pick)
        hint = self.tr(
            "Choose a train and a delay. The chart then shows who else is hit; the timetable does not change."
        )
        self._pages = stack(EmptyState(self.tr("What if a train is late?"), hint), self.table)
        controls = QWidget()
        controls.setFixedWidth(400)
        rows = (self.tr("Train"), self.train), (self.tr("Leaves"), self.call)
        delay = self.tr("Late by"), hbox(self.delay, self.button, grow=[self.button])
        self.delay.setAccessibleName(delay[0])
        form_layout(*rows, delay, self.outcome, into=controls).setVerticalSpacing(4)
        hbox(controls, self._pages, grow=[self._pages], margins=NO_MARGINS, into=self)
        self._document.changed.connect(self._follow_project)
        self._document.shown_changed.connect(self._follow_preview)
        self._document.selection_changed.connect(self._follow_selection)

    @property
    def is_drawn(self) -> bool:
        return self._document.is_previewing(self)

    def delay_selected(self) -> None:
        self._list_trains(min(self._document.selection, default=None))
        if self._document.selection:
            self.draw()
        self.delay.setFocus()
        self.delay.selectAll()

    def draw(self) -> None:
        train, call, delay = self.train.value, self.call.value, self.delay.value()
        table, inputs = self._document.verdict.table, self._session.inputs
        if train is None:
            return

        def work() -> tuple[KnockOn, Sketch]:
            result = knock_on(table, inputs, train, delay, call)
            return result, knock_on_sketch(result)

        label = self.tr("{0} leaves {1} late").format(self.train.currentText(), show_duration(delay))
        self._session.window.background.run(work, lambda outcome: self._show(*outcome, label, train), key=self)

    def showEvent(self, event: QShowEvent) -> None:
        self._list_trains(None if self.is_drawn else min(self._document.selection, default=None))

    def _list_trains(self, wanted: TrainId | None = None) -> None:
        trains, before = self._document.verdict.table.train_index, self.train.value
        items = [(self._document.project.train_name(train), train) for train in trains]
        self.train.set_items(items, wanted if wanted in trains else before)
        self.button.setEnabled(bool(trains))
        self._list_calls(self.call.value if self.train.value == before else 0)

    def _list_calls(self, chosen: int) -> None:
        path, name = self._document.timetable.by_train.get(self.train.value), self._document.project.location_name
        leaving = zip(path.locations[:-1], path.departures, strict=False) if path else ()
        items = [(f"{name(at)}, {show_clock(time)}", call) for call, (at, time) in enumerate(leaving)]
        self.call.set_items(items, chosen)

    def _choose_train(self, _: TrainId) -> None:
        self._list_calls(0)
        self._redraw(None)

    def _redraw(self, _: object) -> None:
        if self.is_drawn:
            self.draw()

    def _toggle(self) -> None:
        if self.is_drawn:
            self._session.window.background.cancel(self)
            self._document.end_preview(self)
        else:
            self.draw()

    def _show(self, result: KnockOn, sketch: Sketch, label: str, train: TrainId) -> None:
        is_new = not (self.result and self.result.late and self.result.late[0].planned.train == train)
        self._session.show_sketch(sketch, label, self)
        self.result = result
        self.table.set_table(knock_on_table(result))
        self._pages.setCurrentWidget(self.table)
        self.outcome.setText(self._summary(result))
        if is_new:
            self._pick(train)

    def _summary(self, result: KnockOn) -> str:
        if not result.others:
            return self.tr("No other train is delayed.")
        others = counted(len(result.others), self.tr("other train"), self.tr("other trains"))
        spread = self.tr("{0} is passed on to {1}.").format(show_duration(result.passed_on), others)
        if result.over_at is None:
            return spread + " " + self.tr("It has not died out after two days.")
        return spread + " " + self.tr("It is over at {0}.").format(show_clock(result.over_at))

    def _pick(self, train: object) -> None:
        if isinstance(train, TrainId):
            self._document.reveal(train)

    def _follow_project(self) -> None:
        self._session.window.background.cancel(self)
        if self.isVisible():
            self._list_trains()

    def _follow_selection(self) -> None:
        if self.isVisible() and not self.is_drawn and self._document.selection:
            self._list_trains(min(self._document.selection))

    def _follow_preview(self) -> None:
        self.button.setText(self.tr("Back to the timetable") if self.is_drawn else self.tr("Show on the chart"))
        if not self.is_drawn:
            self.result = None
            self.outcome.clear()
            self._pages.setCurrentIndex(0)
