"""The base of the parts that the study's form is made of."""

from collections.abc import Callable

from PySide6.QtCore import Signal, SignalInstance
from PySide6.QtWidgets import QFormLayout, QWidget

from railplanner.gui.widgets.labels import plain_label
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
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_study(self, stored: Project, study: Study) -> None:
        self.stored, self.study, self._is_filling = stored, study, True
        try:
            self.fill()
        finally:
            self._is_filling = False

    def fill(self) -> None:
        """Show `study` in the fields."""
        raise NotImplementedError

    def add_wide(self, title: str, field: QWidget) -> None:
        self.form.addRow(plain_label(title))
        self.form.addRow(field)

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
