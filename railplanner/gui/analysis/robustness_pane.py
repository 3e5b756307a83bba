"""Simulated delays and buffer times."""

from functools import partial

from msgspec.structs import replace

from railplanner.analysis.sections.robustness import BUFFERS_TITLE, buffers_section, simulation_section
from railplanner.analysis.sections.side_by_side import robustness_compared
from railplanner.editing.capacity import with_type
from railplanner.gui.analysis.forms import Chooser, Form
from railplanner.gui.analysis.pane import AnalysisPane
from railplanner.gui.analysis.session import AnalysisSession
from railplanner.gui.widgets.buttons import push_button
from railplanner.model.capacity import MAX_RUNS, MAX_SEED, Disturbance


class RobustnessPane(AnalysisPane):
    def __init__(self, session: AnalysisSession) -> None:
        super().__init__(session, lambda a: [simulation_section(a), buffers_section(a)], robustness_compared)
        self.train_type = Chooser(lambda _: self.show_inputs(), name=self.tr("Train type"))
        self.delays = {
            "entry_delay": self._delay_form("entry_delay", self.tr("Entry delays"), self.tr("Trains that start late")),
            "dwell_delay": self._delay_form("dwell_delay", self.tr("Dwell delays"), self.tr("Stops that overrun")),
        }
        self.reset = push_button(self.tr("Back to the common delays"), self._reset)
        self.method = form = Form(session.inputs, session.edit_inputs, self.tr("Method"))
        tip = self.tr("The share of its running time supplement that a late train makes up")
        form.add_percent("usable_reserve", self.tr("Usable supplement"), tip)
        tip = self.tr("A train no later than this counts as punctual")
        form.add_duration("punctual_within", self.tr("Punctual within"), tip)
        form.add_number("runs", self.tr("Runs"), self.tr("Simulated days"), 1, MAX_RUNS)
        form.add_number("seed", self.tr("Seed"), self.tr("The same seed gives the same result"), 0, MAX_SEED)
        form.add_duration("tight_buffer", self.tr("Tight buffer"), self.tr("Buffer times under this are counted"))
        one_train = push_button(self.tr("Delay one train on the chart…"), session.window.action("delay_train").trigger)
        buffers = push_button(self.tr("Go to the buffer times"), lambda: self.report.scroll_to(BUFFERS_TITLE))
        self.set_inputs(self.train_type, *self.delays.values(), self.reset, form, buffers, one_train)

    def show_inputs(self) -> None:
        super().show_inputs()
        inputs, types = self.session.inputs, self.session.document.project.train_types
        items = [(self.tr("All train types"), None), *((each.label, each.id) for each in types)]
        self.train_type.set_items(items, self.train_type.value)
        own = inputs.train_type(self.train_type.value or "")
        for field, form in self.delays.items():
            form.set_record(getattr(own, field) or getattr(inputs, field))
        self.reset.setVisible(bool(own.entry_delay or own.dwell_delay))
        self.method.set_record(inputs)

    def _delay_form(self, field: str, heading: str, share: str) -> Form[Disturbance]:
        form = Form(getattr(self.session.inputs, field), partial(self._edit_delay, field, heading), heading)
        form.add_percent("share", share, self.tr("How often such a delay happens"))
        form.add_duration("mean", self.tr("Mean, when late"), self.tr("The mean size of a delay that happens"))
        shapes = [(self.tr("Exponential"), "exponential"), (self.tr("Uniform"), "uniform"), (self.tr("Fixed"), "fixed")]
        tip = self.tr("Exponential: mostly small, a few large. Uniform: up to twice the mean. Fixed: always the mean.")
        form.add_choice("shape", self.tr("Distribution"), tip, shapes)
        return form

    def _edit_delay(self, field: str, heading: str, _: str, delay: Disturbance) -> None:
        inputs, train_type = self.session.inputs, self.train_type.value
        if train_type:
            own = replace(inputs.train_type(train_type), **{field: None if delay == getattr(inputs, field) else delay})
            self.session.edit_inputs(heading, with_type(inputs, own))
        else:
            self.session.edit_inputs(heading, replace(inputs, **{field: delay}))

    def _reset(self) -> None:
        own = replace(self.session.inputs.train_type(self.train_type.value), entry_delay=None, dwell_delay=None)
        self.session.edit_inputs(self.tr("Delays"), with_type(self.session.inputs, own))
