"""Station capacity: all stations, or one with its own component times and turnout groups."""

from functools import partial

from msgspec.structs import replace

from railplanner.analysis.sections.side_by_side import stations_compared
from railplanner.analysis.sections.stations import StationKey, station_section, stations_section
from railplanner.analysis.throats import groups_at
from railplanner.editing.capacity import take_over_track_gaps, with_station
from railplanner.gui.analysis.forms import Chooser, Form
from railplanner.gui.analysis.groups_dialog import GroupsDialog
from railplanner.gui.analysis.pane import AnalysisPane
from railplanner.gui.analysis.session import AnalysisSession
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.questions import ask, tell
from railplanner.model.capacity import SHORTEST_WINDOW, CapacityData, ComponentTimes, StationInputs, TurnoutGroup
from railplanner.model.clock import DAY, HOUR, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.typed_times import read_clock, read_duration


class StationPane(AnalysisPane):
    def __init__(self, session: AnalysisSession) -> None:
        super().__init__(session, lambda analyses: [stations_section(analyses)], stations_compared)
        self._location: str | None = None
        self.station = Chooser(self.choose_station, name=tr("Station"))
        self.times, self.own, self.method = self._times_form(), self._own_form(), self._method_form()
        self.gap = plain_label("", "muted", wrap=True)
        self.take_over = push_button(tr("Take over as reoccupation time…"), self.ask_to_take_over)
        self.groups = push_button(tr("Turnout groups…"), self.edit_groups)
        self.reset = push_button(tr("Back to the common values"), self._reset)
        self.set_inputs(
            self.station, self.groups, self.times, self.gap, self.take_over, self.own, self.reset, self.method
        )

    @property
    def location(self) -> Location | None:
        return self.session.document.project.location_by_id.get(self._location or "")

    def choose_station(self, location: str | None) -> None:
        self._location = location
        self.report.verticalScrollBar().setValue(0)
        self.refresh()

    def show_inputs(self) -> None:
        super().show_inputs()
        inputs, location = self.session.inputs, self.location
        at = location.id if location else None
        self.sections = lambda analyses: [station_section(analyses, at) if at else stations_section(analyses)]
        stations = [(each.label, each.id) for each in self.session.document.project.locations]
        self.station.set_items([(tr("All stations"), None), *stations], at)
        times = inputs.times_at(at) if at else inputs.times
        self.times.set_record(times)
        self.method.set_record(inputs)
        gap = tr("These add up to a reoccupation time of {0}.").format(show_duration(times.track_gap))
        if location:
            self.own.set_record(inputs.station(location.id))
            self.reset.setEnabled(any(own.location == at for own in inputs.stations))
            gap += " " + tr("The station has {0}.").format(show_duration(location.track_gap))
        self.gap.setText(gap)
        for widget in (self.groups, self.own, self.reset):
            widget.setVisible(location is not None)
        self.method.setVisible(location is None)

    def click(self, key: object) -> None:
        if isinstance(key, StationKey):
            self.choose_station(key.location)

    def ask_to_take_over(self) -> None:
        document, inputs = self.session.document, self.session.inputs
        places = [self.location] if self.location else [each for each in document.project.locations if each.tracks]
        wanted = {each.id: inputs.times_at(each.id).track_gap for each in places}
        places = [each for each in places if each.track_gap != wanted[each.id]]
        if not places:
            tell(self, tr("The reoccupation times already match the component times."))
            return
        change = tr("{0} from {1} to {2}").format
        gaps = [change(each.label, show_duration(each.track_gap), show_duration(wanted[each.id])) for each in places]

        def take_over() -> None:
            after = take_over_track_gaps(document.project, [place.id for place in places])
            document.edit(tr("Take over reoccupation times"), after)

        detail = tr("This changes {0}. Trains that follow more closely on one track will be in conflict.")
        question = tr("Take the component times over as the reoccupation time?")
        ask(self, question, detail.format(some_names(gaps)), {tr("Take over"): take_over})

    def edit_groups(self) -> GroupsDialog | None:
        if (location := self.location) is None:
            return None
        plan = self.session.document.project

        def store(groups: tuple[TurnoutGroup, ...] | None) -> None:
            self._edit_own(tr("Turnout groups"), replace(self.session.inputs.station(location.id), groups=groups))

        dialog = GroupsDialog(self, plan, location, groups_at(plan, self.session.inputs, location), store)
        dialog.open()
        return dialog

    def _edit_own(self, what: str, own: StationInputs) -> None:
        self.session.edit_inputs(what, with_station(self.session.inputs, own))

    def _edit_times(self, what: str, times: ComponentTimes) -> None:
        inputs = self.session.inputs
        if self.location:
            own = replace(inputs.station(self.location.id), times=None if times == inputs.times else times)
            self._edit_own(what, own)
        else:
            self.session.edit_inputs(what, replace(inputs, times=times))

    def _reset(self) -> None:
        if self.location:
            self._edit_own(tr("Station inputs"), StationInputs(location=self.location.id))

    def _times_form(self) -> Form[ComponentTimes]:
        form = Form(ComponentTimes(), self._edit_times, tr("Component times"))
        add = form.add_duration
        add("route_setting", tr("Route setting"), tr("From calling the route until the train passes the signal"))
        add("throat_in", tr("Throat, inbound"), tr("An arriving train's run through the throat"))
        tip = tr("A departing train's run through the throat, or an empty one's from the depot")
        add("throat_out", tr("Throat, outbound"), tip)
        add("stopping", tr("Stopping"), tr("From being wholly on the track until it stands"))
        add("starting", tr("Starting"), tr("From moving off until its tail has passed the exit signal"))
        add("starting_empty", tr("Starting, empty"), tr("The same, for a terminated train that leaves for the depot"))
        add("release", tr("Route release"), tr("From clearing the route until the next can be set"))
        add("passing", tr("Passing"), tr("From the home signal until a passing train's tail is past the exit signal"))
        add("boarding", tr("Boarding"), tr("The least that an originating train stands before it leaves"))
        add("alighting", tr("Alighting"), tr("The least that a terminating train stands before it is taken away"))
        return form

    def _own_form(self) -> Form[StationInputs]:
        form = Form(StationInputs(location="?"), self._edit_own, tr("This station"))
        tip = tr("The tracks that count towards its capacity")
        form.add_number("platform_tracks", tr("Platform tracks"), tip, 0, 1000, tr("All"))
        tip = tr("The part of the day with no trains here, such as 6h27")
        form.add_optional_time("idle_time", tr("Idle time"), tip, self._read_idle_time, show_duration, tr("As for all"))
        return form

    def _method_form(self) -> Form[CapacityData]:
        form = Form(self.session.inputs, self.session.edit_inputs, tr("Method"))
        tip = tr("The part of the day with no trains, such as 6h27; if empty, the longest break in the timetable")
        form.add_optional_time("idle_time", tr("Idle time"), tip, self._read_idle_time, show_duration, tr("Automatic"))
        vacancy = partial(form.add_percent, high=90)
        vacancy("track_vacancy", tr("Track vacancy"), tr("Time that no train can use; usually 15 to 25%"))
        tip = tr("How evenly the tracks can be used; usually 90 to 95%")
        form.add_percent("track_usage", tr("Track usage"), tip, low=10)
        vacancy("throat_vacancy", tr("Throat vacancy"), tr("Over the day; usually 20 to 30%"))
        vacancy("peak_vacancy", tr("Peak vacancy"), tr("For tracks and throats; usually 10%"))
        form.add_duration("peak_length", tr("Peak length"), tr("The length of the peak period"), SHORTEST_WINDOW)
        tip = tr("A time such as 07:00; if empty, each part's own busiest period")
        form.add_optional_time("peak_start", tr("Peak start"), tip, read_clock, show_clock, tr("Busiest"))
        return form

    def _read_idle_time(self, text: str) -> int:
        if (idle := read_duration(text)) > DAY - HOUR:
            raise InputError(tr("That leaves less than an hour of the day for trains. Type 23h or less."))
        return idle
