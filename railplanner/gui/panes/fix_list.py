"""The ranked fixes for one breach, each previewed on the chart when it is chosen."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from railplanner.editing.fixes import Fix, fixes_for
from railplanner.gui.document import Preview
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.labels import ElidedLabel, plain_label, plain_tooltip
from railplanner.model.clock import show_duration
from railplanner.model.timetable import Timetable
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import counted
from railplanner.rules.scores import DURATIONS, TITLES, show_score


def cost_of(fix: Fix) -> str:
    parts = []
    if fix.new_breaches:
        parts.append(tr("Causes {0}").format(counted(fix.new_breaches, tr("new breach"), tr("new breaches"))))
    if fix.mended_breaches > 1:
        parts.append(tr("Mends {0} breaches").format(fix.mended_breaches))
    for name, change in fix.changes.items():
        amount = show_duration(abs(change)) if name in DURATIONS else show_score(name, abs(change))
        parts.append(f"{TITLES[name]} {'+' if change > 0 else '−'}{amount}")
    return " · ".join(parts) or tr("Costs nothing")


class FixList(QWidget):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._document, self._background = window.document, window.background
        self.fixes: list[Fix] = []
        self._ghost: Timetable | None = None
        self.heading, self.list, self.note = ElidedLabel(), QListWidget(), plain_label(role="muted", wrap=True)
        self.list.setObjectName("fixes")
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.apply_button, close_button = QPushButton(self.tr("Apply")), QPushButton(self.tr("Close"))
        self.apply_button.setProperty("primary", True)
        top = QHBoxLayout()
        top.setContentsMargins(8, 4, 6, 4)
        top.setSpacing(4)
        top.addWidget(self.heading, 1)
        top.addWidget(self.apply_button)
        top.addWidget(close_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.note, 1)
        self.hide()
        self.list.currentRowChanged.connect(self._preview)
        self.list.itemDoubleClicked.connect(self.apply)
        self.apply_button.clicked.connect(self.apply)
        close_button.clicked.connect(self.dismiss)
        self._document.shown_changed.connect(self._notice_other_timetable)
        self._document.changed.connect(self.dismiss)

    @property
    def is_previewing(self) -> bool:
        return self._document.preview is not None and self._document.preview.owner is self

    def offer(self, breach: Breach) -> None:
        self._fill([], self.tr("Looking for fixes…"))
        self._end_preview()
        self.show()
        self._background.run(partial(fixes_for, self._document.verdict, breach), self._show_found, key="fixes")

    def apply(self) -> None:
        if self.fixes:
            fix = self.fixes[self.list.currentRow()]
            self._document.edit_timetable(fix.proposal.sentence, fix.after.timetable)

    def dismiss(self) -> None:
        self._background.cancel("fixes")
        self._fill([], "")
        self.hide()
        self._end_preview()

    def _show_found(self, fixes: list[Fix]) -> None:
        self._fill(fixes, self.tr("No single change mends this. Unpin a train, widen a window, or use Solve."))
        self.list.setCurrentRow(0)
        self.list.setFocus()

    def _fill(self, fixes: list[Fix], note: str) -> None:
        self.fixes = []
        self.list.clear()
        self.fixes = fixes
        for fix in fixes:
            item = QListWidgetItem(f"{fix.proposal.sentence}\n    {cost_of(fix)}", self.list)
            item.setToolTip(plain_tooltip(item.text()))
        self.heading.setText(counted(len(fixes), self.tr("fix"), self.tr("fixes, best first")) if fixes else "")
        self.note.setText(note)
        self.note.setVisible(not fixes)
        self.list.setVisible(bool(fixes))
        self.apply_button.setEnabled(bool(fixes))

    def _preview(self, row: int) -> None:
        """The paths as they are now stay in sight as a ghost, unless the planner has put up another."""
        if not 0 <= row < len(self.fixes):
            return
        document, fix = self._document, self.fixes[row]
        document.set_preview(Preview(fix.after, fix.proposal.sentence, self, self.apply))
        if document.ghost is None or document.ghost is self._ghost:
            present = document.timetable.by_train
            self._ghost = Timetable(paths=tuple(present[p.train] for p in fix.proposal.paths if p.train in present))
            document.set_ghost(self._ghost)

    def _end_preview(self) -> None:
        self._document.end_preview(self)
        if self._ghost is not None and self._document.ghost is self._ghost:
            self._document.set_ghost(None)

    def _notice_other_timetable(self) -> None:
        if self.fixes and not self.is_previewing:
            self.dismiss()
