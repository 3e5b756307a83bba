"""Operational points, and the tracks that join them."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from railplanner.editing.unique_names import unused_name
from railplanner.exchange.importing.railml.document import Element, number_of, text_in, text_of
from railplanner.exchange.importing.source import ImportReport, Place, SourceSection

_DEGREES = ("4326", "4258", "4979", "4937", "4283", "4269", "4490")
"""EPSG codes of latitude and longitude on a datum that is WGS 84 to within a train's length."""


class LineTrack(NamedTuple):
    name: str
    places: list[str]
    positions: list[float]
    one_way: bool
    is_macroscopic: bool

    def sections(self, km_per_unit: float, *, as_links: bool) -> list[SourceSection]:
        return [
            SourceSection(a, b, abs(end - start) * km_per_unit, self.name if as_links else "", self.one_way)
            for (a, b), (start, end) in zip(pairwise(self.places), pairwise(self.positions), strict=True)
        ]


class Infrastructure:
    def __init__(self, root: Element, report: ImportReport) -> None:
        self.places: dict[str, Place] = {}
        self._place_ids: dict[str, str] = {}
        self.undeclared: list[str] = []
        tracks = [track for track in root.iter("track") if track.find("trackTopology") is not None]
        self.track_names = {text_of(track, "id"): text_of(track, "code", "name", "id") for track in tracks}
        points = list(root.iter("ocp", "operationalPoint"))
        codes = Counter(_code(point) for point in points)
        for point in points:
            code = _code(point)
            self._add(point, code if code and codes[code] == 1 else text_of(point, "id") or code)
        self._join_station_parts(root, points, report)
        placed = [self.places[self._place_ids[text_of(p, "id")]] for p in points if p.find("geoCoord") is not None]
        unusable = (place.label for place in placed if place.coordinates is None)
        report.leave_out("Coordinates that are not latitude and longitude", unusable)
        names = Counter(text_of(track, "code") for track in tracks)
        self.lines = {text_of(track, "id"): self._line(track, names[text_of(track, "code")] == 1) for track in tracks}

    def place_id(self, reference: str) -> str:
        """A timetable without infrastructure refers to places that it does not declare."""
        if reference not in self._place_ids:
            name = unused_name(re.sub("^ocp[-_.]", "", reference) or reference, self.places)
            self._place_ids[reference], self.places[name] = name, Place(name)
            self.undeclared.append(name)
        return self._place_ids[reference]

    def _join_station_parts(self, root: Element, points: list[Element], report: ImportReport) -> None:
        """A part of a station is that station, if some trains list the one, some the other, and none both."""
        parents = {text_of(point, "id"): parent for point in points if (parent := text_of(point, "parentOcpRef"))}
        listed = root.iter("ocpsTT") if parents else ()
        routes = {frozenset(text_of(call, "ocpRef") for call in calls) for calls in listed}
        joined = []
        for child, parent in parents.items():
            if parent in parents or parent not in self._place_ids:
                continue
            family = {parent, *(other for other, its_parent in parents.items() if its_parent == parent)}
            if any(parent in route for route in routes) and all(len(route & family) < 2 for route in routes):
                part, self._place_ids[child] = self.places.pop(self._place_ids[child]), self._place_ids[parent]
                joined.append(f"{part.label} → {self.places[self._place_ids[parent]].label}")
        report.assume("Parts of a station count as that station", joined)

    def _add(self, point: Element, code: str) -> None:
        name = text_of(point, "name") or text_in(point, "name", "name")
        if name in ("", code):
            name = text_of(point, "description") or name
        place = Place(unused_name(code or name or "Location", self.places), name, _coordinates(point))
        place.allows_overtaking = text_in(point, "propOperational", "orderChangeable") not in ("false", "0")
        references = (text_of(reference, "ref") for reference in point.iterfind("propEquipment/trackRef"))
        place.tracks = tuple(dict.fromkeys(filter(None, map(self.track_names.get, references))))
        self._place_ids[text_of(point, "id")], self.places[place.id] = place.id, place

    def _line(self, track: Element, has_own_code: bool) -> LineTrack:
        marks = []
        for node in track.iterfind("trackTopology/*/*"):
            holder = node if node.tag == "crossSection" else node.getparent()
            if node.tag in ("crossSection", "macroscopicNode") and text_of(node, "ocpRef") and holder is not None:
                marks.append((number_of(holder, "pos") or 0.0, self.place_id(text_of(node, "ocpRef"))))
        marks.sort(key=lambda mark: mark[0], reverse=text_of(track, "mainDir") == "down")
        marks = [mark for index, mark in enumerate(marks) if index == 0 or mark[1] != marks[index - 1][1]]
        return LineTrack(
            name=text_of(track, "code", "id") if has_own_code else text_of(track, "id"),
            places=[at for _, at in marks],
            positions=[position for position, _ in marks],
            one_way=text_of(track, "mainDir") in ("up", "down"),
            is_macroscopic=len(track.findall("trackTopology/*/macroscopicNode")) == 2,
        )


def _code(point: Element) -> str:
    code = text_of(point, "code", "abbrevation", "abbreviation")
    return code or text_in(point, "designator", "entry") or text_of(point, "name")


def _coordinates(point: Element) -> tuple[float, float] | None:
    """The default is WGS 84, whose latitude comes first. Some programs swap the two, which shows beyond 90°."""
    system = text_in(point, "geoCoord", "epsgCode")
    try:
        first, second = map(float, text_in(point, "geoCoord", "coord").split()[:2])
    except ValueError:
        return None
    if system and not system.endswith((*_DEGREES, "CRS84")):
        return None
    latitude, longitude = (second, first) if system.endswith("CRS84") else (first, second)
    if abs(latitude) > 90:
        latitude, longitude = longitude, latitude
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 and (first or second) else None
