"""The form for a new service."""

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from railplanner.editing.concept.journey_limits import usual_limit, with_journey_limits
from railplanner.editing.concept.new_services import USUAL_SLACK, add_services, new_service, usual_name
from railplanner.editing.concept.routes import find_route
from railplanner.editing.concept.usual_terms import stations_of
from railplanner.editing.corridors import corridors_of
from railplanner.editing.path_migration import first_wish
from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.services.dialogs import ServiceForm
from railplanner.gui.services.service_table import USUAL_DEPARTURE
from railplanner.gui.tables.choices import Choice, Several, all_locations, location_choice, type_choice
from railplanner.gui.tables.editors import SeveralEdit
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, check_box
from railplanner.gui.widgets.labels import RIGHT, plain_label
from railplanner.gui.widgets.layouts import hbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.clock import DAY, HOUR, MINUTE, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.services import MAX_COUNT, Service
from railplanner.model.typed_times import read_clock

_VIA = Several(options=all_locations, label=Project.location_name)
_AS_USUAL = -30
"""The step below no dwell at all."""


class NewServiceDialog(ServiceForm):
    def __init__(self, parent: QWidget, document: Document) -> None:
        hint = tr(
            "Choose the ends, and the route is found. Everything can be refined afterwards under Services and Calls."
        )
        super().__init__(parent, document, tr("New service"), hint, tr("Add service"))
        project = document.project
        self.name, self.train_type = QLineEdit(), self._box(type_choice())
        self.origin, self.destination = self._box(location_choice()), self._box(location_choice())
        self.via = SeveralEdit(_VIA, project, None)
        self.via.setPlaceholderText(tr("the quickest way"))
        self.all_stops, self.stops = check_box(tr("All stations"), checked=True), TickList()
        self.stops.setMinimumHeight(110)
        self.departure = QLineEdit(show_clock(USUAL_DEPARTURE if (project.cycle or DAY) >= DAY else 0))
        self.slack, self.count = DurationEdit(USUAL_SLACK), QSpinBox(minimum=1, maximum=MAX_COUNT)
        tip = tr("As usual is as long as other trains of the type stop there, or else a minute.")
        self.dwell = DurationEdit(_AS_USUAL, minimum=_AS_USUAL, tip=tip)
        self.dwell.setSpecialValueText(tr("as usual"))
        self.period = DurationEdit(HOUR, minimum=1, tip=tr("Type 30 for half an hour, 2h for two hours"))
        tip = tr("With all its waits, from the first departure to the last arrival. 0 for no limit.")
        self.longest = DurationEdit(step=MINUTE, tip=tip)
        self.longest.setSpecialValueText(tr("no limit"))
        self._usual_limit = 0
        self.outcome = plain_label(role="muted", wrap=True)
        self._stations = stations_of(project)
        self._stops = set(self._stations)
        self._route: tuple[str, ...] = ()
        self._lay_out()
        self._suggest()
        for box in (self.train_type, self.origin, self.destination):
            box.currentIndexChanged.connect(self._find_route)
        self.via.textChanged.connect(self._find_route)
        self.all_stops.clicked.connect(self._tick_all)
        self.stops.edited.connect(self._take_ticks)
        self.departure.textChanged.connect(self._describe)
        for edit in (self.count, self.period, self.dwell):
            edit.valueChanged.connect(self._describe)
        self._find_route()

    def carry_out(self) -> None:
        self.longest.interpretText()
        service = self._service(self._route_now())
        project = add_services(self.document.project, [service])
        project = with_journey_limits(project, {service.id: self.longest.value() or None})
        self.add_and_select(tr("Add service {0}").format(service.id), project)

    def _suggest(self) -> None:
        """The type and the ends of a selected service, or else the ends of the first corridor."""
        if selected := self.document.selected_services:
            way = selected[0].route
            self.train_type.choose(selected[0].type)
        else:
            way = corridors_of(self.document.project)[0].locations
        self.origin.choose(way[0])
        self.destination.choose(way[-1])

    def _box(self, choice: Choice) -> ValueComboBox:
        return ValueComboBox({value: label for label, value in choice.offered(self.document.project, None).items()}, 14)

    def _lay_out(self) -> None:
        for title, first, joint, second in (
            (tr("Name"), self.name, tr("Type"), self.train_type),
            (tr("From"), self.origin, tr("To"), self.destination),
            (tr("Via"), self.via, "", None),
            (tr("Stops"), self.all_stops, tr("Dwell"), self.dwell),
            ("", self.stops, "", None),
            (tr("First departure"), self.departure, tr("Freedom ±"), self.slack),
            (tr("Trains"), self.count, tr("Every"), self.period),
            (tr("Longest journey"), self.longest, "", None),
            ("", self.outcome, "", None),
        ):
            row = hbox(first, grow=[first])
            if second:
                label = plain_label(joint, align=RIGHT)
                label.setMinimumWidth(76)
                row.addWidget(label)
                row.addWidget(second, 1)
            self.form.addRow(title, row)
        self.setMinimumWidth(600)
        self.name.setFocus()

    def _route_now(self) -> tuple[str, ...]:
        project = self.document.project
        via = _VIA.read(project, None, self.via.text(), None)
        return find_route(project, self.train_type.value, [self.origin.value, *via, self.destination.value])

    def _find_route(self) -> None:
        project = self.document.project
        self.name.setPlaceholderText(usual_name(project, self.train_type.value, project.service_by_id))
        self.explain("")
        try:
            self._route = self._route_now()
        except InputError as error:
            self._route = ()
            self.outcome.setText(str(error))
        self._list_stops()

    def _list_stops(self) -> None:
        self.stops.show_choices({at: self.document.project.location_name(at) for at in self._route[1:-1]}, self._stops)
        self._describe()

    def _tick_all(self, everywhere: bool) -> None:
        self._stops = set(self._stations) if everywhere else set()
        self._list_stops()

    def _take_ticks(self) -> None:
        self._stops = self._stops.difference(self.stops.choices).union(self.stops.ticked)
        self.all_stops.setChecked(self._stations.intersection(self._route[1:-1]) <= self._stops)
        self._describe()

    def _service(self, route: tuple[str, ...]) -> Service:
        return new_service(
            self.document.project,
            self.name.text().strip() or self.name.placeholderText(),
            self.train_type.value,
            route,
            self._stops,
            read_clock(self.departure.text()),
            self.count.value(),
            self.period.value() if self.count.value() > 1 else 0,
            self.slack.value(),
            self.dwell.value() if self.dwell.value() >= 0 else None,
        )

    def _describe(self) -> None:
        if not self._route:
            return
        try:
            service, project = self._service(self._route), self.document.project
        except InputError as error:
            self.outcome.setText(str(error))
            return
        # The suggestion follows the route and the stops until the planner sets another.
        is_suggested, self._usual_limit = self.longest.value() == self._usual_limit, usual_limit(project, service) or 0
        if is_suggested:
            self.longest.setValue(self._usual_limit)
        path = first_wish(project, service)
        km = sum(project.link_by_id[link].km for link in path.links[:-1])
        journey = show_duration(path.arrivals[-1] - path.departures[0])
        text = tr("{0:.4g} km in {1}, arriving {2}.").format(km, journey, show_clock(path.arrivals[-1]))
        # The second line is always there, so that the fields above do not move from under the pointer.
        text += "\n"
        span = (service.count - 1) * service.period
        if span:
            text += tr("The last train leaves at {0}.").format(show_clock(path.departures[0] + span))
        if project.cycle and span >= project.cycle:
            fitting = -(-project.cycle // service.period)
            text += " " + tr("Only {0:,} fit before the timetable repeats.").format(fitting)
        self.outcome.setText(text)
