"""Why each rejected optional service does not fit."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QVBoxLayout

from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.workers.messages import Compiling, Failure, Reasons
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId


class RejectionsDialog(QDialog):
    """It stays open beside the chart, where a click on a reason selects the trains in the way."""

    def __init__(self, window: MainWindow, plan: Plan, timetable: Timetable) -> None:
        super().__init__(window)
        self._document, self._pool = window.document, window.runs.pool
        self._blockers: list[tuple[TrainId, ...]] = []
        self._is_closed = False
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Why trains are rejected"))
        self.state, self.reasons = plain_label(self.tr("Looking for the trains in the way…"), "muted"), QListWidget()
        self.state.setWordWrap(True)
        self.reasons.setWordWrap(True)
        self.reasons.setSpacing(3)
        self.reasons.setAlternatingRowColors(True)
        self.reasons.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Not the current row, which Qt sets as soon as the dialog gets the focus.
        self.reasons.itemSelectionChanged.connect(self._select_blockers)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.state, self.reasons, buttons):
            layout.addWidget(widget)
        self.resize(600, 280)
        self._job = window.runs.explain_rejections(plan, timetable, self._hear)
        window.document.opened.connect(self.reject)

    def done(self, result: int) -> None:
        self._is_closed = True
        self._pool.stop(self._job)
        super().done(result)

    def _hear(self, message: object) -> None:
        if self._is_closed:
            return
        match message:
            case Compiling():
                self.state.setText(self.tr("Compiling the search; this happens only once."))
            case Failure(text):
                self.state.setText(text)
            case Reasons(found):
                self._blockers = [reason.blockers for reason in found]
                self.reasons.addItems([reason.sentence for reason in found])
                hint = self.tr("Click a reason to select the trains in the way.")
                self.state.setText(hint if found else self.tr("No optional train is rejected in this timetable."))

    def _select_blockers(self) -> None:
        known = self._document.shown.timetable.by_train
        rows = [index.row() for index in self.reasons.selectedIndexes()]
        trains = [train for row in rows for train in self._blockers[row] if train in known]
        self._document.select(trains)
        if trains:
            self._document.reveal_requested.emit(trains[0])
