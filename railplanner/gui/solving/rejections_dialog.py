"""Why each service that is left out does not fit, and the nearest slot for it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QListWidget

from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import vbox
from railplanner.gui.workers.messages import Compiling, Failure, Reasons
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable
from railplanner.solvers.contract import Rejection


class RejectionsDialog(Dialog):
    """It stays open beside the chart, where a click on a reason selects the trains in the way."""

    def __init__(
        self, window: MainWindow, plan: Plan, timetable: Timetable, services: tuple[str, ...] | None = None
    ) -> None:
        super().__init__(window, tr("Why trains are rejected"))
        self._window, self._document = window, window.document
        self._rejections: list[Rejection] = []
        self._is_closed = False
        self.state, self.reasons = plain_label(role="muted", wrap=True), QListWidget()
        self.reasons.setWordWrap(True)
        self.reasons.setSpacing(3)
        self.reasons.setAlternatingRowColors(True)
        self.reasons.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Not the current row, which Qt sets as soon as the dialog gets the focus.
        self.reasons.itemSelectionChanged.connect(self._select_blockers)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.take_button = buttons.addButton(self.tr("Take this slot"), QDialogButtonBox.ButtonRole.ActionRole)
        self.take_button.setEnabled(False)
        self.take_button.clicked.connect(lambda: window.errors.guarded(self._take_slot))
        buttons.rejected.connect(self.reject)
        vbox(self.state, self.reasons, buttons, into=self)
        self.resize(600, 280)
        self._explain(plan, timetable, services)
        window.document.opened.connect(self.reject)

    def done(self, result: int) -> None:
        self._is_closed = True
        self._window.runs.pool.stop(self._job)
        super().done(result)

    def _explain(self, plan: Plan, timetable: Timetable, services: tuple[str, ...] | None) -> None:
        self._plan, self._timetable = plan, timetable
        self.reasons.clear()
        self.state.setText(self.tr("Looking for the trains in the way…"))
        self._job = self._window.runs.explain_rejections(plan, timetable, self._on_message, services)

    def _on_message(self, message: object) -> None:
        if self._is_closed:
            return
        match message:
            case Compiling():
                self.state.setText(self.tr("Compiling the search; this happens only once."))
            case Failure(text):
                self.state.setText(text)
            case Reasons(found):
                self._rejections = found
                self.reasons.addItems([reason.sentence for reason in found])
                hint = self.tr("Click a reason to select the trains in the way.")
                self.state.setText(hint if found else self.tr("No train is left out of this timetable."))

    def _take_slot(self) -> None:
        """The slots of the others were found without this one, so they are looked for again."""
        taken = self._rejections[self.reasons.currentRow()]
        self._window.runs.take_slot(self._plan, self._timetable, taken)
        others = tuple(each.service for each in self._rejections if each is not taken)
        self._explain(self._document.project, self._document.timetable, others)

    def _select_blockers(self) -> None:
        known = self._document.shown.timetable.by_train
        rows = [index.row() for index in self.reasons.selectedIndexes()]
        self.take_button.setEnabled(any(self._rejections[row].slot for row in rows))
        self._document.reveal(*(train for row in rows for train in self._rejections[row].blockers if train in known))
