"""The form in which a study is set up."""

from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QFormLayout

from railplanner.gui.studies.common_parts import MachinesPart, MethodsPart, QuestionPart, ScenariosPart
from railplanner.gui.studies.form_part import FormPart
from railplanner.gui.studies.kind_parts import InvestmentPart, SaturationPart, SensitivityPart, TuningPart
from railplanner.gui.widgets.fields import pass_wheel_on
from railplanner.gui.widgets.layouts import STRETCH, Scrolling, as_widget, vbox
from railplanner.model.project import Project
from railplanner.model.study import Study, StudyKind


class SetupForm(Scrolling):
    def __init__(self) -> None:
        super().__init__(sideways=False)
        self.question, self.scenarios, self.methods = QuestionPart(), ScenariosPart(), MethodsPart()
        self.machines = MachinesPart()
        self.kinds: dict[StudyKind, FormPart] = {
            "saturation": SaturationPart(),
            "investment": InvestmentPart(),
            "sensitivity": SensitivityPart(),
            "methods": TuningPart(),
        }
        self.parts = parts = (self.question, *self.kinds.values(), self.scenarios, self.methods)
        page = as_widget(vbox(*parts, self.machines, STRETCH, spacing=8))
        _align_labels([*(part.form for part in parts), self.machines.form])
        for field in (*page.findChildren(QAbstractSpinBox), *page.findChildren(QComboBox)):
            pass_wheel_on(field)
        self.set_page(page)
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
