"""A whole line from a list of stations and kilometres."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railplanner.editing.network.new_elements import add_location, connect, usual_spacing
from railplanner.editing.records import P
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan

_KM = r"(?P<km>-?[0-9]{1,6}(?:[.,][0-9]+)?)(?: ?km)?"
_GAP = r" *(?:[\t;]|, | {2})\s*"
_TRACKS = r"(?P<tracks>[0-9]{1,2})"
_FORMS = (
    rf"(?P<name>[^\t;]+?){_GAP}{_KM}(?:{_GAP}{_TRACKS})?",
    rf"(?P<name>[^,]+)(?:(?<![0-9])|(?=,[0-9]+\.)),(?P<km>-?[0-9]{{1,6}}(?:\.[0-9]+)?)(?:,{_TRACKS})?",
    # With single spaces only, Post 6 12 is the post at km 12.
    rf"(?P<name>[^\t;]+) {_KM}",
    rf"{_KM}[\s;,]+(?P<name>[^\t;]+?)(?:{_GAP}{_TRACKS})?",
)
_NAME_LAST = re.compile(rf"{_KM}{_GAP}[^\W\d]")
_LONGEST_LINE = 200


class Station(NamedTuple):
    name: str
    km: float
    tracks: int = 2


def read_stations(text: str) -> list[Station]:
    """A station a line: its name, its kilometre post and, if wanted, its number of tracks. A heading is skipped."""
    stations: list[Station] = []
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    for number, line in lines:
        match = _match(line.rstrip(";,"))
        if match is None and number == lines[0][0] and re.search(r"\bkm\b|kilomet|distance", line, re.IGNORECASE):
            continue
        if match is None:
            raise InputError(f"Line {number}, “{line[:40]}”: write a name and its kilometre, such as “Dale, 12.5”.")
        tracks = int(match.groupdict().get("tracks") or 2)
        station = Station(match["name"].strip(' ,"'), float(match["km"].replace(",", ".")), tracks)
        if not station.tracks:
            raise InputError(f"Line {number}: {station.name} has no tracks. Give it at least 1.")
        if stations and station.km == stations[-1].km:
            raise InputError(f"Line {number}: {station.name} has the same kilometre as the station before. Change one.")
        if len(stations) > 1 and (station.km - stations[-1].km) * (stations[1].km - stations[0].km) < 0:
            raise InputError(f"Line {number}: the kilometres turn back at {station.name}. Count them all from one end.")
        if stations and station.name == stations[-1].name:
            raise InputError(f"Line {number}: {station.name} follows itself. Remove one of the two lines.")
        stations.append(station)
    if len(stations) < 2:
        raise InputError("A line needs at least two stations. Write each on a line of its own, with its kilometre.")
    return stations


def _match(line: str) -> re.Match[str] | None:
    forms = _FORMS[-1:] if _NAME_LAST.match(line) else _FORMS
    matches = (re.fullmatch(form, line) for form in forms if len(line) <= _LONGEST_LINE)
    return next(filter(None, matches), None)


def existing_location(plan: Plan, name: str) -> str | None:
    return name if name in plan.location_by_id else next((p.id for p in plan.locations if p.name == name), None)


def add_line(plan: P, stations: Sequence[Station], *, double: bool = False, headway: int | None = None) -> P:
    """A station that exists already becomes a junction, and a section that exists stays as it is."""
    ids = [existing_location(plan, station.name) or station.name for station in stations]
    for name, station, position in zip(ids, stations, _positions(plan, ids, stations), strict=True):
        if name not in plan.location_by_id:
            plan = add_location(plan, name, position, station.tracks)
    joined = {link.ends for link in plan.links}
    for leg, (start, end) in zip(pairwise(ids), pairwise(stations), strict=True):
        if frozenset(leg) not in joined:
            plan = connect(plan, *leg, round(abs(end.km - start.km), 3), double=double, headway=headway)
    return plan


def _positions(plan: Plan, ids: list[str], stations: Sequence[Station]) -> list[tuple[float, float]]:
    """Level with the line that it carries on, and else on a row of its own."""
    anchor = next((index for index, name in enumerate(ids) if name in plan.location_by_id), 0)
    junction, spacing = plan.location_by_id.get(ids[anchor]), usual_spacing(plan)
    along = [abs(station.km - stations[0].km) - abs(stations[anchor].km - stations[0].km) for station in stations]
    xs = [(junction.x if junction else 0.0) + km for km in along]
    own = [x for x, name in zip(xs, ids, strict=True) if name not in plan.location_by_id] or xs
    left, right = min(*own, xs[anchor]), max(*own, xs[anchor])
    in_the_way = [at.y for at in plan.locations if at is not junction and left - 1e-6 <= at.x <= right + 1e-6]
    y = junction.y if junction else 0.0
    if junction and junction.x < max(place.x for place in plan.locations if place.y == y) and right > junction.x:
        y += spacing
    while any(abs(y - other) < spacing / 2 for other in in_the_way):
        y += spacing
    return [(round(x, 3), round(y, 3)) for x in xs]
