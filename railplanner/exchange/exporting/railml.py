"""railML 2.4: a macroscopic infrastructure, and an operational train for each path."""

from datetime import datetime, timedelta
from itertools import pairwise

from lxml import etree

from railplanner.exchange.exporting.edition import Edition, Train
from railplanner.exchange.exporting.feed_validation import railml_faults
from railplanner.exchange.exporting.formats import ExportOptions, Written
from railplanner.exchange.exporting.tables import short_decimal
from railplanner.exchange.importing.railml.document import Element
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link, Location
from railplanner.model.services import WEEK, Service
from railplanner.model.stop_criteria import until_stopped
from railplanner.model.timetable import TrainPath
from railplanner.version import __version__

NAMESPACE = "https://www.railml.org/schemas/2018"
_WGS_84 = "urn:ogc:def:crs:EPSG::4326"
_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"
_TIMETABLE_LISTS = ("categories", "trainParts", "trains", "trainGroups")
_LISTS = ("tracks", "operationControlPoints", "propEquipment", "operatingPeriods", *_TIMETABLE_LISTS)


def write_railml(edition: Edition, _options: ExportOptions) -> Written:
    if wrong := railml_faults(edition.publishing):
        raise InputError(" ".join(fault.sentence for fault in wrong))
    root = etree.Element(f"{{{NAMESPACE}}}railml", version="2.4", nsmap={None: NAMESPACE, "dc": _DUBLIN_CORE})
    _add_metadata(root, edition)
    writer = _RailmlWriter(edition)
    writer.add_infrastructure(add(root, "infrastructure", id="inf", name=edition.project.name))
    timetable = add(root, "timetable", id="tt", name=edition.title, description=edition.status, infrastructureRef="inf")
    writer.add_trains(timetable, list(edition.trains_of_the_day()))
    # The schema allows no empty lists.
    for element in list(root.iter(*(f"{{{NAMESPACE}}}{tag}" for tag in _LISTS))):
        if not len(element) and (parent := element.getparent()) is not None:
            parent.remove(element)
    content = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return Written(content, edition.off_route_notes() + edition.cycle_notes())


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    """A child element. Attributes that are None or empty are left out."""
    values = {name: xml_text(str(value)) for name, value in attributes.items() if value not in (None, "")}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", values)


def _add_metadata(root: Element, edition: Edition) -> None:
    approval = edition.approval
    entries = [
        ("title", edition.title),
        ("format", "2.4"),
        ("source", f"RailPlanner {__version__}"),
        ("date", datetime.now().astimezone().isoformat(timespec="seconds")),
        ("publisher", edition.publishing.agency_name),
        ("description", edition.status),
    ]
    if approval:
        entries += [("identifier", approval.content_hash), ("description", approval.comment)]
        entries += [("description", f"Waived: {waiver.breach} Reason: {waiver.reason}") for waiver in approval.waivers]
    metadata = add(root, "metadata")
    for name, text in entries:
        if text:
            etree.SubElement(metadata, f"{{{_DUBLIN_CORE}}}{name}").text = xml_text(text)


class _RailmlWriter:
    """It keeps the XML ids. Those are numbered: ours may be any text, and go in `code`."""

    def __init__(self, edition: Edition) -> None:
        self._edition, self._plan = edition, edition.project
        self._categories = {kind.id: f"cat{number}" for number, kind in enumerate(self._plan.train_types, 1)}
        self._ocps = {location.id: f"ocp{number}" for number, location in enumerate(self._plan.locations, 1)}
        self._line_tracks = {link.id: f"lt{number}" for number, link in enumerate(self._plan.links, 1)}
        self._station_tracks = {
            (location.id, track.id): f"{self._ocps[location.id]}_st{number}"
            for location in self._plan.locations
            for number, track in enumerate(location.tracks, 1)
        }

    def add_infrastructure(self, infrastructure: Element) -> None:
        tracks, points = add(infrastructure, "tracks"), add(infrastructure, "operationControlPoints")
        for link in self._plan.links:
            self._add_line_track(tracks, link, self._plan.link_name(link.id))
        for at, track in self._station_tracks:
            self._add_station_track(tracks, at, track)
        for location in self._plan.locations:
            self._add_point(points, location)

    def _add_line_track(self, tracks: Element, link: Link, name: str) -> None:
        own, way = self._line_tracks[link.id], "up" if link.one_way else "none"
        track = add(tracks, "track", id=own, code=link.id, name=name, type="mainTrack", mainDir=way)
        topology = add(track, "trackTopology")
        begin = add(topology, "trackBegin", id=f"{own}_begin", pos=0)
        end = add(topology, "trackEnd", id=f"{own}_end", pos=short_decimal(link.km * 1000))
        add(begin, "macroscopicNode", ocpRef=self._ocps[link.from_location])
        add(end, "macroscopicNode", ocpRef=self._ocps[link.to_location])

    def _add_station_track(self, tracks: Element, at: str, name: str) -> None:
        """The model knows neither its length nor its points, so it has no length and open ends."""
        own = self._station_tracks[at, name]
        topology = add(add(tracks, "track", id=own, code=name, name=name, type="stationTrack"), "trackTopology")
        for tag in ("trackBegin", "trackEnd"):
            add(add(topology, tag, id=f"{own}_{tag}", pos=0), "openEnd", id=f"{own}_{tag}_open")
        add(add(topology, "crossSections"), "crossSection", id=f"{own}_at", pos=0, ocpRef=self._ocps[at])

    def _add_point(self, points: Element, location: Location) -> None:
        own, timezone = self._ocps[location.id], self._edition.publishing.timezone
        point = add(points, "ocp", id=own, code=location.id, name=location.label, timezone=timezone)
        add(point, "propOperational", orderChangeable="false" if len(location.tracks) == 1 else "true")
        equipment = add(point, "propEquipment")
        for sequence, track in enumerate(location.tracks, 1):
            add(equipment, "trackRef", ref=self._station_tracks[location.id, track.id], sequence=sequence)
        if location.coordinates:
            add(point, "geoCoord", coord=f"{location.latitude} {location.longitude}", epsgCode=_WGS_84)

    def add_trains(self, timetable: Element, trains: list[Train]) -> None:
        self._add_periods(timetable, {train.service.day_mask for train in trains})
        categories, parts, listed, train_groups = (add(timetable, tag) for tag in _TIMETABLE_LISTS)
        for kind in self._plan.train_types:
            add(categories, "category", id=self._categories[kind.id], code=kind.id, name=kind.label)
        for number, train in until_stopped(enumerate(trains, 1)):
            own = f"tr{number}"
            element = add(listed, "train", id=own, name=train.name, type="operational", trainNumber=train.name)
            for sequence, (first, last) in enumerate(_stretches(train.service), 1):
                part_id = f"tp{number}_{sequence}"
                self._add_part(parts, part_id, train, first, last)
                add(add(element, "trainPartSequence", sequence=sequence), "trainPartRef", ref=part_id, position=1)
        groups = grouped((train.service.id, f"tr{number}") for number, train in enumerate(trains, 1))
        periodic = [(service, members) for service, members in groups.items() if len(members) > 1]
        for number, (service, members) in enumerate(periodic, 1):
            group = add(train_groups, "trainGroup", id=f"tg{number}", name=service, type="interval")
            for sequence, member in enumerate(members, 1):
                add(group, "trainRef", ref=member, sequence=sequence)

    def _add_periods(self, timetable: Element, masks: set[int]) -> None:
        start, end = self._edition.publishing.start_date, self._edition.publishing.end_date
        dates = [start + timedelta(days) for days in range((end - start).days + 1)] if start and end else []
        if dates:
            add(add(timetable, "timetablePeriods"), "timetablePeriod", id="ttp", startDate=start, endDate=end)
        periods = add(timetable, "operatingPeriods")
        for mask in sorted(masks):
            code = "".join(str(mask >> bit & 1) for bit in range(7))
            name = " ".join(day for bit, day in enumerate(WEEK) if mask >> bit & 1)
            by_date = {"timetablePeriodRef": "ttp", "bitMask": "".join(code[date.weekday()] for date in dates)}
            period = add(periods, "operatingPeriod", id=f"op{mask}", name=name, **by_date if dates else {})
            add(period, "operatingDay", operatingCode=code)

    def _add_part(self, parts: Element, part_id: str, train: Train, first: int, last: int) -> None:
        name, service, path = train
        category = self._categories[service.call_types()[first]]
        part = add(parts, "trainPart", id=part_id, name=name, trainNumber=name, line=service.id, categoryRef=category)
        if service.operator:
            part.set("operator", xml_text(service.operator))
        add(part, "operatingPeriodRef", ref=f"op{service.day_mask}")
        calls = add(part, "ocpsTT")
        for index in range(first, last + 1):
            at, track = path.locations[index], path.tracks[index]
            call = add(
                calls,
                "ocpTT",
                sequence=index - first + 1,
                ocpRef=self._ocps[at],
                ocpType="stop" if path.stops[index] else "pass",
                trackRef=self._station_tracks.get((at, track)),
                trackInfo=track,
                trainReverse="true" if 0 < index < last and self._reverses(path, index) else None,
            )
            add(call, "times", scope="scheduled", **_times(path, index))
            if index < last and (link := self._plan.link_by_id.get(path.links[index])):
                section = add(call, "sectionTT", distance=short_decimal(link.km * 1000) if link.km else None)
                direction = "up" if link.direction_from(at) == "forward" else "down"
                add(section, "trackRef", ref=self._line_tracks[link.id], dir=direction)

    def _reverses(self, path: TrainPath, index: int) -> bool:
        links, at = self._plan.link_by_id, path.locations[index]
        came, goes = links.get(path.links[index - 1]), links.get(path.links[index])
        return bool(came and goes and came.sides[came.to_location == at] == goes.sides[goes.to_location == at])


def _stretches(service: Service) -> list[tuple[int, int]]:
    """The first and last call of each train part. A part has one category, so a change of stock starts another."""
    types = service.call_types()
    changes = [index for index in range(1, len(types) - 1) if types[index] != types[index - 1]]
    return list(pairwise([0, *changes, len(types) - 1]))


def _times(path: TrainPath, index: int) -> dict[str, str]:
    events = {"arrival": path.arrivals[index], "departure": path.departures[index]}
    if events["arrival"] == events["departure"]:
        if index == len(path.locations) - 1:
            del events["departure"]
        elif index == 0 or not path.stops[index]:
            del events["arrival"]
    attributes = {}
    for event, time in events.items():
        attributes[event] = write_clock(time % DAY)
        if day := time // DAY:
            attributes[f"{event}Day"] = str(day)
    return attributes
