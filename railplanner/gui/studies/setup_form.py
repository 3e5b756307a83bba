"""The form in which a study is set up."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QFormLayout, QFrame, QScrollArea

from railplanner.gui.studies.common_parts import MachinesPart, MethodsPart, QuestionPart, ScenariosPart
from railplanner.gui.studies.form_part import FormPart
from railplanner.gui.studies.kind_parts import InvestmentPart, SaturationPart, SensitivityPart, TuningPart
from railplanner.gui.widgets.fields import pass_wheel_on
from railplanner.gui.widgets.layouts import STRETCH, as_widget, vbox
from railplanner.model.project import Project
from railplanner.model.study import Study, StudyKind


class SetupForm(QScrollArea):
    edited = Signal(object)
    """The Study as the planner has changed it."""
    refused = Signal(object)
    """The InputError for something typed."""

    def __init__(self) -> None:
        super().__init__()
        self.question, self.scenarios, self.methods = QuestionPart(), ScenariosPart(), MethodsPart()
        self.machines = MachinesPart()
        self.kinds: dict[StudyKind, FormPart] = {
            "saturation": SaturationPart(),
            "investment": InvestmentPart(),
            "sensitivity": SensitivityPart(),
            "methods": TuningPart(),
        }
        parts = (self.question, *self.kinds.values(), self.scenarios, self.methods)
        for part in parts:
            part.edited.connect(self.edited)
            part.refused.connect(self.refused)
        page = as_widget(vbox(*parts, self.machines, STRETCH, spacing=8))
        _align_labels([*(part.form for part in parts), self.machines.form])
        for field in (*page.findChildren(QAbstractSpinBox), *page.findChildren(QComboBox)):
            pass_wheel_on(field)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(page.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width())

    def show_study(self, stored: Project, study: Study) -> None:
        for kind, part in self.kinds.items():
            part.setVisible(kind == study.kind)
        for shown in (self.question, self.kinds.get(study.kind), self.scenarios, self.methods):
            if shown:
                shown.show_study(stored, study)


def _align_labels(forms: list[QFormLayout]) -> None:
    items = [form.itemAt(row, QFormLayout.ItemRole.LabelRole) for form in forms for row in range(form.rowCount())]
    labels = [label for item in items if item and (label := item.widget())]
    width = max(label.sizeHint().width() for label in labels)
    for label in labels:
        label.setMinimumWidth(width)
