"""The base of the parts that the study's form is made of."""

from collections.abc import Callable

from PySide6.QtCore import Signal, SignalInstance
from PySide6.QtWidgets import QWidget

from railplanner.gui.studies.check_list import CheckList
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, add_rows, form_layout
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.study import Study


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
