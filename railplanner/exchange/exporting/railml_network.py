"""The infrastructure part of a railML 2.4 file."""

from typing import TypeAlias

from lxml import etree

from railplanner.exchange.exporting.tables import short_decimal
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.infrastructure import Link, Location
from railplanner.model.plan import Plan

NAMESPACE = "https://www.railml.org/schemas/2018"
_WGS_84 = "urn:ogc:def:crs:EPSG::4326"

Element: TypeAlias = etree._Element


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    """A child element. Attributes that are None or empty are left out."""
    values = {name: xml_text(str(value)) for name, value in attributes.items() if value not in (None, "")}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", values)


class RailmlNetwork:
    """Adds the infrastructure, and keeps the XML ids. Those are numbered: ours may be any text, and go in `code`."""

    id = "inf"

    def __init__(self, root: Element, plan: Plan, timezone: str) -> None:
        self.ocps = {location.id: f"ocp{number}" for number, location in enumerate(plan.locations, 1)}
        self.line_tracks = {link.id: f"lt{number}" for number, link in enumerate(plan.links, 1)}
        self.station_tracks = {
            (location.id, track.id): f"{self.ocps[location.id]}_st{number}"
            for location in plan.locations
            for number, track in enumerate(location.tracks, 1)
        }
        infrastructure = add(root, "infrastructure", id=self.id, name=plan.name)
        tracks, points = add(infrastructure, "tracks"), add(infrastructure, "operationControlPoints")
        for link in plan.links:
            self._add_line_track(tracks, link, plan.link_name(link.id))
        for at, track in self.station_tracks:
            self._add_station_track(tracks, at, track)
        for location in plan.locations:
            self._add_point(points, location, timezone)

    def _add_line_track(self, tracks: Element, link: Link, name: str) -> None:
        own, way = self.line_tracks[link.id], "up" if link.one_way else "none"
        track = add(tracks, "track", id=own, code=link.id, name=name, type="mainTrack", mainDir=way)
        topology = add(track, "trackTopology")
        begin = add(topology, "trackBegin", id=f"{own}_begin", pos=0)
        end = add(topology, "trackEnd", id=f"{own}_end", pos=short_decimal(link.km * 1000))
        add(begin, "macroscopicNode", ocpRef=self.ocps[link.from_location])
        add(end, "macroscopicNode", ocpRef=self.ocps[link.to_location])

    def _add_station_track(self, tracks: Element, at: str, name: str) -> None:
        """The model knows neither its length nor its points, so it has no length and open ends."""
        own = self.station_tracks[at, name]
        topology = add(add(tracks, "track", id=own, code=name, name=name, type="stationTrack"), "trackTopology")
        for tag in ("trackBegin", "trackEnd"):
            add(add(topology, tag, id=f"{own}_{tag}", pos=0), "openEnd", id=f"{own}_{tag}_open")
        add(add(topology, "crossSections"), "crossSection", id=f"{own}_at", pos=0, ocpRef=self.ocps[at])

    def _add_point(self, points: Element, location: Location, timezone: str) -> None:
        point = add(points, "ocp", id=self.ocps[location.id], code=location.id, name=location.label, timezone=timezone)
        add(point, "propOperational", orderChangeable="false" if len(location.tracks) == 1 else "true")
        equipment = add(point, "propEquipment")
        for sequence, track in enumerate(location.tracks, 1):
            add(equipment, "trackRef", ref=self.station_tracks[location.id, track.id], sequence=sequence)
        if location.coordinates:
            add(point, "geoCoord", coord=f"{location.latitude} {location.longitude}", epsgCode=_WGS_84)
