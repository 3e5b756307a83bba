"""The project's name, notes, objectives and cycle."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from railplanner.gui.document import Document
from railplanner.gui.widgets.duration_edit import DurationEdit
from railplanner.gui.widgets.labels import plain_label
from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.plan import Objective
from railplanner.rules.scores import MAXIMISED, OBJECTIVES, TITLES

_NAME_ROLE = Qt.ItemDataRole.UserRole
_CYCLES = (DAY, HOUR, None)


class ObjectiveList(QListWidget):
    """Ticked to count, and dragged or moved into order."""

    def __init__(self, chosen: tuple[Objective, ...]) -> None:
        super().__init__()
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        for name in (*chosen, *(name for name in OBJECTIVES if name not in chosen)):
            sense = self.tr("most") if name in MAXIMISED else self.tr("least")
            item = QListWidgetItem(f"{TITLES[name]} ({sense})", self)
            item.setData(_NAME_ROLE, name)
            item.setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
        self.setCurrentRow(0)
        self.setFixedHeight(self.sizeHintForRow(0) * self.count() + 6)

    @property
    def chosen(self) -> tuple[Objective, ...]:
        items = map(self.item, range(self.count()))
        return tuple(item.data(_NAME_ROLE) for item in items if item.checkState() == Qt.CheckState.Checked)

    def move_current(self, places: int) -> None:
        row = self.currentRow()
        if 0 <= row + places < self.count():
            self.insertItem(row + places, self.takeItem(row))
            self.setCurrentRow(row + places)


class ProjectSettingsDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, project = document, document.project
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Project settings"))
        self.name, self.notes = QLineEdit(project.name), QPlainTextEdit(project.notes)
        self.notes.setTabChangesFocus(True)
        self.objectives = ObjectiveList(project.objectives)
        self.cycle_kind, self.cycle = QComboBox(), DurationEdit(project.cycle or 2 * HOUR, minimum=1)
        self.cycle.setSingleStep(30 * MINUTE)
        self.cycle_kind.addItems(
            [self.tr("Every day"), self.tr("Every hour"), self.tr("Never: each day stands alone"), self.tr("Every…")]
        )
        self.cycle_kind.setCurrentIndex(_CYCLES.index(project.cycle) if project.cycle in _CYCLES else len(_CYCLES))
        self.cycle_kind.currentIndexChanged.connect(self._offer_cycle)
        self.refusal = plain_label(wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        cycle_row = QHBoxLayout()
        cycle_row.addWidget(self.cycle_kind, 1)
        cycle_row.addWidget(self.cycle, 1)
        order = self.tr("The first ticked objective decides which timetable is best; all span the Pareto front.")
        form = QFormLayout(self)
        form.addRow(self.tr("Name"), self.name)
        form.addRow(self.tr("Notes"), self.notes)
        form.addRow(self.tr("Objectives"), self._objective_row())
        form.addRow("", plain_label(order, "muted", wrap=True))
        form.addRow(self.tr("Repeats"), cycle_row)
        form.addRow(self.refusal)
        form.addRow(buttons)
        self._offer_cycle()
        self.resize(560, 480)

    def accept(self) -> None:
        if not self.objectives.chosen:
            self.refusal.setText(self.tr("Tick at least one objective."))
            return
        project = replace(
            self._document.project,
            name=self.name.text().strip(),
            notes=self.notes.toPlainText(),
            objectives=self.objectives.chosen,
            cycle=(*_CYCLES, self.cycle.value())[self.cycle_kind.currentIndex()],
        )
        try:
            self._document.edit(self.tr("Change the project settings"), project)
        except InputError as error:
            self.refusal.setText(str(error))
        else:
            super().accept()

    def _objective_row(self) -> QHBoxLayout:
        moves = QVBoxLayout()
        for text, places in ((self.tr("Move up"), -1), (self.tr("Move down"), 1)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, places=places: self.objectives.move_current(places))
            moves.addWidget(button)
        moves.addStretch()
        row = QHBoxLayout()
        row.addWidget(self.objectives, 1)
        row.addLayout(moves)
        return row

    def _offer_cycle(self) -> None:
        self.cycle.setVisible(self.cycle_kind.currentIndex() == len(_CYCLES))
