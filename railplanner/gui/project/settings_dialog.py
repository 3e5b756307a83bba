"""The project's name, notes, objectives and cycle."""

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QPlainTextEdit, QWidget

from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.duration_edit import DurationEdit
from railplanner.gui.widgets.form_dialog import FormDialog
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import STRETCH, hbox, vbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.plan import Objective
from railplanner.rules.scores import MAXIMISED, OBJECTIVES, TITLES

_CYCLES = (DAY, HOUR, None)


class ObjectiveList(TickList):
    """Ticked to count, and dragged or moved into order."""

    def __init__(self, chosen: tuple[Objective, ...]) -> None:
        super().__init__()
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        senses = {name: self.tr("most") if name in MAXIMISED else self.tr("least") for name in (*chosen, *OBJECTIVES)}
        self.show_choices({name: f"{TITLES[name]} ({sense})" for name, sense in senses.items()}, chosen)
        self.setCurrentRow(0)
        self.setFixedHeight(self.sizeHintForRow(0) * self.count() + 6)

    def move_current(self, places: int) -> None:
        row = self.currentRow()
        if 0 <= row + places < self.count():
            self.insertItem(row + places, self.takeItem(row))
            self.setCurrentRow(row + places)


class ProjectSettingsDialog(FormDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, tr("Project settings"))
        self._document, project = document, document.project
        self.name, self.notes = QLineEdit(project.name), QPlainTextEdit(project.notes, tabChangesFocus=True)
        self.objectives = ObjectiveList(project.objectives)
        self.cycle_kind, self.cycle = QComboBox(), DurationEdit(project.cycle or 2 * HOUR, minimum=1, step=30 * MINUTE)
        self.cycle_kind.addItems(
            [self.tr("Every day"), self.tr("Every hour"), self.tr("Never: each day stands alone"), self.tr("Every…")]
        )
        self.cycle_kind.setCurrentIndex(_CYCLES.index(project.cycle) if project.cycle in _CYCLES else len(_CYCLES))
        self.cycle_kind.currentIndexChanged.connect(self._offer_cycle)
        up = push_button(self.tr("Move up"), lambda: self.objectives.move_current(-1))
        down = push_button(self.tr("Move down"), lambda: self.objectives.move_current(1))
        order = self.tr("The first ticked objective decides which timetable is best; all span the Pareto front.")
        self.form.addRow(self.tr("Name"), self.name)
        self.form.addRow(self.tr("Notes"), self.notes)
        self.form.addRow(self.tr("Objectives"), hbox(self.objectives, vbox(up, down, STRETCH), grow=[self.objectives]))
        self.form.addRow("", plain_label(order, "muted", wrap=True))
        self.form.addRow(self.tr("Repeats"), hbox(self.cycle_kind, self.cycle, grow=[self.cycle_kind, self.cycle]))
        self._offer_cycle()
        self.resize(560, 480)

    def carry_out(self) -> None:
        if not self.objectives.ticked:
            raise InputError(self.tr("Tick at least one objective."))
        project = replace(
            self._document.project,
            name=self.name.text().strip(),
            notes=self.notes.toPlainText(),
            objectives=self.objectives.ticked,
            cycle=(*_CYCLES, self.cycle.value())[self.cycle_kind.currentIndex()],
        )
        self._document.edit(self.tr("Change the project settings"), project)

    def _offer_cycle(self) -> None:
        self.cycle.setVisible(self.cycle_kind.currentIndex() == len(_CYCLES))
