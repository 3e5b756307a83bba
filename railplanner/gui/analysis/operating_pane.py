"""Operating figures, train sets and their workings."""

from railplanner.analysis.sections.operating import operating_section, sets_section
from railplanner.analysis.sections.side_by_side import operating_compared
from railplanner.editing.capacity import with_type
from railplanner.gui.analysis.forms import Form
from railplanner.gui.analysis.pane import AnalysisPane
from railplanner.gui.analysis.session import AnalysisSession
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, as_widget, vbox
from railplanner.model.capacity import TypeInputs
from railplanner.model.clock import show_duration
from railplanner.model.infrastructure import TrainType
from railplanner.model.typed_times import read_duration


class OperatingPane(AnalysisPane):
    def __init__(self, session: AnalysisSession) -> None:
        super().__init__(session, lambda a: [operating_section(a), sets_section(a)], operating_compared)
        self._tip = tr("The least time from a set's arrival to its next departure")
        self.common = Form(session.inputs, session.edit_inputs, tr("Turnaround time"))
        self.common.add_duration("turnaround", tr("Turnaround"), self._tip)
        self.by_type: dict[str, Form[TypeInputs]] = {}
        self._types: tuple[TrainType, ...] = ()
        self._type_layout = vbox(margins=NO_MARGINS, spacing=4)
        hint = tr(
            "A set works trains of one type, and makes no empty runs. Trains that are joined by a turnround "
            "stay together. Double-click a working to see its trains on the chart."
        )
        self.set_inputs(self.common, as_widget(self._type_layout), plain_label(hint, "muted", wrap=True))

    def show_inputs(self) -> None:
        super().show_inputs()
        inputs, types = self.session.inputs, self.session.document.project.train_types
        self.common.set_record(inputs)
        if types != self._types:
            for form in self.by_type.values():
                form.hide()
                form.deleteLater()
            self._types, self.by_type = types, {each.id: self._add_type(each) for each in types}
        for train_type, form in self.by_type.items():
            form.set_record(inputs.train_type(train_type))

    def _add_type(self, train_type: TrainType) -> Form[TypeInputs]:
        form = Form(TypeInputs(type=train_type.id), self._edit_type)
        form.add_optional_time("turnaround", train_type.label, self._tip, read_duration, show_duration, tr("As above"))
        self._type_layout.addWidget(form)
        return form

    def _edit_type(self, _: str, own: TypeInputs) -> None:
        self.session.edit_inputs(tr("Turnaround"), with_type(self.session.inputs, own))
