"""The project's name, notes, objectives and cycle."""

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QListWidget, QPlainTextEdit, QWidget

from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.dialog import FormDialog
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import STRETCH, hbox, vbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.plan import Objective
from railplanner.rules.scores import MAXIMISED, OBJECTIVES, TITLES

_OTHER = 0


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
        super().__init__(parent, document, tr("Project settings"))
        project = document.project
        self.name, self.notes = QLineEdit(project.name), QPlainTextEdit(project.notes, tabChangesFocus=True)
        self.objectives = ObjectiveList(project.objectives)
        cycles = {DAY: self.tr("Every day"), HOUR: self.tr("Every hour"), None: self.tr("Never: each day stands alone")}
        self.cycle_kind = ValueComboBox(cycles | {_OTHER: self.tr("Every…")})
        self.cycle_kind.choose(project.cycle if project.cycle in cycles else _OTHER)
        self.cycle = DurationEdit(project.cycle or 2 * HOUR, minimum=1, step=30 * MINUTE)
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
            self.document.project,
            name=self.name.text().strip(),
            notes=self.notes.toPlainText(),
            objectives=self.objectives.ticked,
            cycle=self.cycle.value() if self.cycle_kind.value == _OTHER else self.cycle_kind.value,
        )
        self.document.edit(self.tr("Change the project settings"), project)

    def _offer_cycle(self) -> None:
        self.cycle.setVisible(self.cycle_kind.value == _OTHER)
