"""The form for generating market requests."""

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from railplanner.editing.corridors import corridors_of
from railplanner.editing.market_requests import MarketRecipe, with_requests
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.dialog import FormDialog
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, check_box
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import Part, hbox
from railplanner.model.clock import DAY, MINUTE, show_clock
from railplanner.model.errors import InputError
from railplanner.model.typed_times import read_clock

_USUAL = MarketRecipe("", "", "")


class RequestDialog(FormDialog):
    def __init__(self, window: MainWindow) -> None:
        project = window.document.project
        corridors = corridors_of(project)
        if not (corridors and project.train_types):
            raise InputError(tr("Requests need a line to run on. Build one in the Infrastructure workspace first."))
        hint = tr("Illustrative requests with fees and sensitivity curves. The same seed gives the same requests.")
        super().__init__(window, window.document, tr("Generate market requests"), hint, tr("Generate"))
        self._window = window
        places, way = {place.id: place.label for place in project.locations}, corridors[0].locations
        types = {train_type.id: train_type.label for train_type in project.train_types}
        usable = next((name for name in types if project.ways(way[0], way[1], name)), next(iter(types)))
        self.train_type = ValueComboBox(types, chosen=usable)
        self.origin, self.destination = (ValueComboBox(places, chosen=way[end]) for end in (0, -1))
        is_two_way = bool(project.ways(way[1], way[0], usable))
        self.both_ways = check_box(tr("Every other request runs the opposite way"), checked=is_two_way)
        self.requests = QSpinBox(minimum=1, maximum=2000, value=_USUAL.requests)
        self.operators = QSpinBox(minimum=1, maximum=50, value=_USUAL.operators)
        self.first, self.last = QLineEdit(show_clock(_USUAL.first)), QLineEdit(show_clock(_USUAL.last))
        self.margin = DurationEdit(_USUAL.margin, MINUTE, DAY // 2)
        self.stop_share = QSpinBox(maximum=100, value=round(100 * _USUAL.stop_share), suffix=" %")
        self.fee = QDoubleSpinBox(maximum=1e6, value=_USUAL.fee_per_stop)
        self.penalty = QSpinBox(maximum=100, value=round(100 * _USUAL.greatest_penalty), suffix=" %")
        self.seed = QSpinBox(maximum=2**31 - 1, value=_USUAL.seed)
        has_requests = any(service.value for service in project.services)
        self.replacing = check_box(tr("Replace the services that offer a fee now"), checked=has_requests)
        self.replacing.setEnabled(has_requests)
        self.form.addRow(tr("Requests"), _pair(self.requests, tr("from operators"), self.operators))
        self.form.addRow(tr("Train type"), self.train_type)
        self.form.addRow(tr("From"), _pair(self.origin, tr("to"), self.destination))
        self.form.addRow("", self.both_ways)
        self.form.addRow(tr("Departures from"), _pair(self.first, tr("to"), self.last))
        self.form.addRow(tr("Greatest shift"), self.margin)
        self.form.addRow(tr("Chance of each stop"), self.stop_share)
        self.form.addRow(tr("Fee for each stop"), self.fee)
        self.form.addRow(tr("Greatest penalty"), self.penalty)
        self.form.addRow(tr("Seed"), self.seed)
        self.form.addRow("", self.replacing)

    def carry_out(self) -> None:
        first = read_clock(self.first.text())
        recipe = MarketRecipe(
            train_type=self.train_type.value,
            origin=self.origin.value,
            destination=self.destination.value,
            both_ways=self.both_ways.isChecked(),
            requests=self.requests.value(),
            operators=self.operators.value(),
            first=first,
            last=read_clock(self.last.text(), after=first),
            margin=self.margin.value(),
            stop_share=self.stop_share.value() / 100,
            fee_per_stop=self.fee.value(),
            greatest_penalty=self.penalty.value() / 100,
            seed=self.seed.value(),
        )
        project = with_requests(self.document.project, recipe, replacing=self.replacing.isChecked())
        self.document.edit(tr("Generate market requests"), project)
        self._window.show_pane("market")


def _pair(first: QWidget, word: str, second: QWidget) -> Part:
    return hbox(first, plain_label(word), second, grow=[first, second])
