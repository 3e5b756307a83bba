"""The base of the parts that the study's form is made of, and its lists."""

from collections.abc import Callable, Container, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal, SignalInstance
from PySide6.QtWidgets import QWidget

from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, add_rows, form_layout
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.study import Study

_MOST_ROWS = 6


class CheckList(TickList):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(self.tr("Tick all")).triggered.connect(lambda: self.tick(self.choices))
        self.addAction(self.tr("Tick none")).triggered.connect(lambda: self.tick(()))

    def show_choices(self, choices: Mapping[Any, str], ticked: Container[Any]) -> None:
        is_new, row_height = list(choices) != list(self.choices), self.fontMetrics().height() + 6
        super().show_choices(choices, ticked)
        with QSignalBlocker(self):
            for row in range(self.count()):
                self.item(row).setSizeHint(QSize(0, row_height))
        self.ensurePolished()
        self.setFixedHeight(min(max(self.count(), 1), _MOST_ROWS) * row_height + 2 * self.frameWidth())
        if is_new and self.ticked:
            self.scrollToItem(self.item(list(choices).index(self.ticked[0])))


class FormPart(QWidget):
    edited = Signal(object)
    """The Study as the planner has changed it."""
    refused = Signal(object)
    """The InputError for something typed."""

    def __init__(self) -> None:
        super().__init__()
        self.stored, self.study = Project(), Study()
        self._is_filling = False
        self.form = form_layout(margins=NO_MARGINS, into=self)

    def show_study(self, stored: Project, study: Study) -> None:
        self.stored, self.study, self._is_filling = stored, study, True
        try:
            self.fill()
        finally:
            self._is_filling = False

    def fill(self) -> None:
        """Show `study` in the fields."""
        raise NotImplementedError

    def add_list(self, title: str) -> CheckList:
        field = CheckList(title)
        add_rows(self.form, plain_label(title), field)
        return field

    def on(self, signal: SignalInstance, changed_study: Callable[[], Study]) -> None:
        def submit() -> None:
            if self._is_filling:
                return
            try:
                study = changed_study()
            except InputError as error:
                self.show_study(self.stored, self.study)
                self.refused.emit(error)
            else:
                self.edited.emit(study)

        signal.connect(submit)
