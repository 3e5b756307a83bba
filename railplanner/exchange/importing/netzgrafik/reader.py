"""A Netzgrafik as periodic services, one for each direction of each run."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import msgspec

from railplanner.editing.unique_names import unused_name
from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.exchange.importing.netzgrafik.entries import Netzgrafik, Node, PortPair, RunSection, Time, TrainRun
from railplanner.exchange.importing.source import Place, Source, SourceSection, TimingPoint, Trip
from railplanner.exchange.text_tables import tidy
from railplanner.model.clock import DAY, HOUR, MINUTE, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.services import Tie, TieEnd
from railplanner.rules.breach_messages import counted

T = TypeVar("T")
_Call = tuple[Trip, TimingPoint]

_FIRST_HOUR = 6 * HOUR
_PIXELS_PER_UNIT = 32
_CONNECTION_SLACK = 300


class _Leg(NamedTuple):
    section: RunSection
    is_forward: bool

    @property
    def ends(self) -> tuple[int, int]:
        ends = self.section.source_node_id, self.section.target_node_id
        return ends if self.is_forward else ends[::-1]

    @property
    def times(self) -> tuple[Time, Time, Time]:
        """Departure, arrival and travel time."""
        section = self.section
        if self.is_forward:
            return section.source_departure, section.target_arrival, section.travel_time
        travel = section.backward_travel_time or section.return_travel_time or section.travel_time
        return section.target_departure, section.source_arrival, travel


def read_netzgrafik(data: Any, name: str) -> Source:
    try:
        grafik = msgspec.convert(data, Netzgrafik, strict=False)
    except msgspec.ValidationError as error:
        problem, _, place = str(error).replace("`", "").partition(" - at $.")
        raise InputError(f"{place or 'the Netzgrafik'} is faulty ({problem[:120]}); export it again.") from None
    return _Reader(grafik, name).read()


class _Reader:
    def __init__(self, grafik: Netzgrafik, name: str) -> None:
        self.grafik, self.source = grafik, Source("Netzgrafik", name)
        self.nodes = {node.id: node for node in grafik.nodes}
        self.sections = {section.id: section for section in grafik.trainrun_sections}
        self.place_ids = {node.id: self._add_place(node) for node in grafik.nodes}
        self.onward: dict[tuple[int, int], tuple[int, bool]] = {}
        """From a node and the section that a run comes by, to the section that it leaves by and whether it stops."""
        for node in grafik.nodes:
            for transition in node.transitions:
                one, other = _sections_of(node, transition)
                self.onward[node.id, one] = other, not transition.is_non_stop_transit
                self.onward[node.id, other] = one, not transition.is_non_stop_transit
        self.part_time: list[str] = []
        self.arriving: dict[tuple[int, int], _Call] = {}
        self.leaving: dict[tuple[int, int], _Call] = {}

    def read(self) -> Source:
        grafik, source, report = self.grafik, self.source, self.source.report
        frequencies = {frequency.id: frequency for frequency in grafik.metadata.trainrun_frequencies}
        used = [_find(frequencies, run.frequency_id, "frequency") for run in grafik.trainruns]
        periods = [round(frequency.frequency * MINUTE) for frequency in used]
        source.cycle = math.lcm(HOUR, *periods)
        if source.cycle > DAY:
            raise InputError("its frequencies do not repeat within a day; use ones such as 15, 30, 60 or 120 minutes.")
        by_run = grouped((section.trainrun_id, section) for section in self.sections.values())
        for section in self.sections.values():
            ends = (_find(self.place_ids, node, "node") for node in (section.source_node_id, section.target_node_id))
            source.sections.append(SourceSection(next(ends), next(ends)))
        for run, period in zip(grafik.trainruns, periods, strict=True):
            for legs in self._pieces(by_run[run.id]):
                back = [_Leg(leg.section, not leg.is_forward) for leg in reversed(legs)]
                is_one_way = run.direction == "one_way" or not run.is_round_trip
                for way in [legs if legs[0].is_forward else back] if is_one_way else [legs, back]:
                    self._add_trip(run, way, period, frequencies[run.frequency_id].offset)
        report.read.append(f"{counted(len(grafik.trainruns), 'train run')}, as a periodic service for each direction.")
        cycle, start = show_duration(source.cycle), show_clock(_FIRST_HOUR)
        report.assumed.append(f"The timetable repeats every {cycle} and is drawn from {start}.")
        report.assume("Trains of the peak or of certain times run in every cycle", self.part_time)
        self._add_connections()
        empty = (run.name or str(run.id) for run in grafik.trainruns if not by_run[run.id])
        report.leave_out("Train runs with no section", empty)
        if unnamed := sum(section.number_of_stops or 0 for section in self.sections.values()):
            stops = counted(unnamed, "unnamed stop")
            report.left_out.append(f"{stops} between nodes; their time counts as running time.")
        return source

    def _add_place(self, node: Node) -> str:
        code, name = tidy(node.betriebspunkt_name or ""), tidy(node.full_name or "")
        place = Place(unused_name(code or name or str(node.id), self.source.places), name)
        place.position = node.position_x / _PIXELS_PER_UNIT, node.position_y / _PIXELS_PER_UNIT
        place.tracks = tuple(str(number + 1) for number in range(node.perronkanten or 0))
        self.source.places[place.id] = place
        return place.id

    def _pieces(self, sections: list[RunSection]) -> Iterator[list[_Leg]]:
        """Each unbroken piece of a run, from one of its ends."""
        waiting = {section.id: section for section in sections}
        starts = [_Leg(section, is_forward) for is_forward in (True, False) for section in sections]
        for start in sorted(starts, key=lambda leg: (leg.ends[0], leg.section.id) in self.onward):
            if waiting.pop(start.section.id, None):
                legs = [start]
                while section := waiting.pop(self.onward.get((legs[-1].ends[1], legs[-1].section.id), (-1,))[0], None):
                    legs.append(_Leg(section, section.source_node_id == legs[-1].ends[1]))
                yield legs

    def _add_trip(self, run: TrainRun, legs: list[_Leg], period: int, offset: float) -> None:
        metadata, source = self.grafik.metadata, self.source
        category = _find({known.id: known for known in metadata.trainrun_categories}, run.category_id, "category")
        train_type = tidy(category.short_name or category.name) or str(category.id)
        source.type_names[train_type] = tidy(category.name) or train_type
        first = legs[0].times[0]
        clock = _nearest(first, (first.consecutive_time or 0) * MINUTE) if first.consecutive_time else _seconds(first)
        clock = _FIRST_HOUR + (clock + round(offset * MINUTE) - _FIRST_HOUR) % period
        # Taking whole periods off moves the minute of the hour, so later minutes are measured from the first.
        shift = clock - _seconds(first)
        origin = TimingPoint(self.place_ids[legs[0].ends[0]])
        trip = Trip("", train_type, [origin], count=source.cycle // period, period=period)
        for leg in legs:
            departure, arrival, travel = leg.times
            trip.points[-1].dep = clock = clock + (_seconds(departure) + shift - clock) % HOUR
            self.leaving[leg.ends[0], leg.section.id] = trip, trip.points[-1]
            clock = _nearest(arrival, clock - shift + _seconds(travel)) + shift
            stops = self.onward.get((leg.ends[1], leg.section.id), (0, True))[1] or leg is legs[-1]
            dwell = self.nodes[leg.ends[1]].trainrun_category_haltezeiten.get(category.fach_category)
            least = max(round((dwell.haltezeit or 0) * MINUTE), 0) if dwell else None
            trip.points.append(TimingPoint(self.place_ids[leg.ends[1]], arr=clock, stop=stops, least_dwell=least))
            self.arriving[leg.ends[1], leg.section.id] = trip, trip.points[-1]
        name = f"{train_type}{tidy(run.name or '')} {trip.points[0].at}–{trip.points[-1].at}"
        taken = sum(known.name.startswith(name) for known in source.trips)
        trip.name = f"{name} ({taken + 1})" if taken else name
        for times in metadata.trainrun_time_categories:
            if times.id == run.trainrun_time_category_id:
                trip.days = sum({1 << day - 1 for day in times.weekday if 1 <= day <= 7}) or EVERY_DAY
                if times.day_time_interval or not times.weekday:
                    self.part_time.append(trip.name)
        source.trips.append(trip)

    def _add_connections(self) -> None:
        untied = []
        for node in self.grafik.nodes:
            for connection in node.connections:
                ends = [(node.id, section) for section in _sections_of(node, connection)]
                for came, goes in (ends, ends[::-1]):
                    if came in self.arriving and goes in self.leaving:
                        least = max(round((node.connection_time or 0) * MINUTE), 0)
                        if tie := _connection(self.arriving[came], self.leaving[goes], least, self.source.cycle):
                            self.source.ties.append(tie)
                        else:
                            untied.append(f"{self.arriving[came][0].name} to {self.leaving[goes][0].name}")
        if self.source.ties:
            self.source.report.read.append(f"{counted(len(self.source.ties), 'connection')}, as ties.")
        self.source.report.leave_out("Connections that no tie can express", untied)


def _connection(arriving: _Call, leaving: _Call, least: int, cycle: int) -> Tie | None:
    """Between the two trains with the shortest change. It pairs trains one to one, at their first call there."""
    (feeder, arrival), (onward, departure) = arriving, leaving
    calls = [[point for point in trip.points if point.at == arrival.at] for trip in (feeder, onward)]
    is_paired = feeder.period == onward.period or 1 in (feeder.count, onward.count)
    if not is_paired or calls[0][0] is not arrival or calls[1][0] is not departure or feeder is onward:
        return None
    wait = (departure.dep or 0) - (arrival.arr or 0) - least
    gap, offset = min(
        (least + (wait + theirs * onward.period - mine * feeder.period) % cycle, theirs - mine)
        for mine in range(feeder.count if onward.count == 1 else 1)
        for theirs in range(onward.count)
    )
    return Tie(
        source=TieEnd(service=feeder.name, at=arrival.at, event="arr"),
        target=TieEnd(service=onward.name, at=arrival.at, event="dep"),
        min=least,
        max=gap + _CONNECTION_SLACK,
        offset=offset,
    )


def _sections_of(node: Node, pair: PortPair) -> list[int]:
    sections = {port.id: port.trainrun_section_id for port in node.ports}
    return [_find(sections, port, "port") for port in (pair.port1_id, pair.port2_id)]


def _seconds(time: Time) -> int:
    return round(time.time * MINUTE)


def _nearest(minute: Time, about: float) -> int:
    """The time with that minute of the hour that lies nearest to `about`."""
    return _seconds(minute) + round((about - _seconds(minute)) / HOUR) * HOUR


def _find(known: Mapping[int, T], key: int, kind: str) -> T:
    if key not in known:
        raise InputError(f"it refers to {kind} {key}, which it does not hold; export the whole Netzgrafik.")
    return known[key]
