"""railML 2.0 to 2.5 as a source; of railML 3, the locations."""

from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from railplanner.exchange.importing.railml.calendar import read_calendar
from railplanner.exchange.importing.railml.document import Element, parse_xml, text_of
from railplanner.exchange.importing.railml.infrastructure import Infrastructure
from railplanner.exchange.importing.railml.train_parts import TrainPart, read_part
from railplanner.exchange.importing.railml.trains import Trains
from railplanner.exchange.importing.source import ReadOptions, Source, times_of
from railplanner.model.clock import HOUR
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.rules.breach_messages import counted

_TOP_KMH = 1000
"""Distances that imply more than this are in metres."""
_UNREAD = {
    "rollingstock": "rolling stock",
    "rostering": "rosters",
    "connection": "connections",
    "speedChange": "line speeds",
    "gradientChange": "gradients",
    "signal": "signals",
    "switch": "switches",
    "patternTrain": "pattern trains",
    "trainGroup": "train groups",
}


def read_railml(content: bytes, name: str, options: ReadOptions) -> Source:
    root, guessed = parse_xml(content, options.encoding)
    if str(root.tag).lower() not in ("railml", "timetable", "infrastructure"):
        raise InputError(f"it is XML, but not railML: its root element is <{str(root.tag)[:40]}>.")
    version = text_of(root, "version")[:10]
    if version.startswith("1") or root.find(".//timetableentries") is not None:
        raise InputError("it is railML 1, which is not read; export it as railML 2.0 to 2.5.")
    source = Source(f"railML {version}".strip(), name, guessed_encoding=guessed)
    infrastructure, (periods, dates) = Infrastructure(root, source.report), read_calendar(root)
    parts = {
        text_of(element, "id") or f"part {index}": read_part(element, infrastructure, periods)
        for index, element in enumerate(root.iter("trainPart"))
    }
    source.places = infrastructure.places
    lack = "Only locations are read from railML 3" if version.startswith("3") else "The file holds no timetable"
    if not parts and not source.places:
        raise InputError(f"{lack[0].lower()}{lack[1:]}, and it has no locations; export railML 2 with a timetable.")
    if parts:
        source.date, source.date_range = options.date, dates
        _read_timetable(root, parts, source, has_calendar=bool(periods))
    else:
        result = "no timetable is imported" if version.startswith("3") else "there are no trains"
        source.report.left_out.append(f"{lack}, so {result}.")
    _read_distances(infrastructure, list(parts.values()), source)
    if parts:
        _drop_lone_places(source)
    source.report.assume("Locations that the file does not declare are named by their ids", infrastructure.undeclared)
    found = {element.tag for element in root.iter(*_UNREAD)}
    unread = (name for tag, name in _UNREAD.items() if tag in found)
    source.report.leave_out("Parts of railML that a timetable here does not use", unread)
    return source


def _read_timetable(root: Element, parts: dict[str, TrainPart], source: Source, *, has_calendar: bool) -> None:
    report, trains = source.report, Trains(root, parts, source)
    source.trips, source.type_names = trains.trips(), trains.type_names
    if not source.trips:
        raise InputError(f"none of its trains runs on {source.date or 'any day'}; choose another date or file.")
    source.name = next((text_of(timetable, "name") for timetable in root.iter("timetable")), "") or source.name
    report.read.append(f"{counted(len(parts), 'train part')}, joined into whole trains.")
    scopes = (part.scope for part in parts.values() if part.scope not in ("scheduled", ""))
    report.assume("Where there are no scheduled times, these stand in", scopes)
    if not has_calendar:
        report.assumed.append("The file has no calendar, so every train runs daily.")
    elif not source.date and not all(part.period.is_weekly(source.date_range) for part in parts.values()):
        report.assumed.append(
            "Trains run on their weekdays all year, without seasons or holidays. Choose a date to get one real day."
        )
    operators = {trip.operator for trip in source.trips}
    start, end = source.date_range or (None, None)
    types = {trip.type for trip in source.trips}
    freight = tuple(name for name in dict.fromkeys(trains.freight_types) if name in types)
    agency = operators.pop() if len(operators) == 1 else ""
    publishing = Publishing(agency_name=agency, start_date=start, end_date=end, unpublished_types=freight)
    source.publishing = None if publishing == Publishing() else publishing


def _read_distances(infrastructure: Infrastructure, parts: list[TrainPart], source: Source) -> None:
    """Programs differ on whether distances are in km or metres; the speeds that they imply tell which."""
    timed = [(part.points, times) for part in parts if (times := times_of(part.points))]
    runs = [(sum(point.km or 0 for point in points[:-1]), times[-1] - times[0]) for points, times in timed]
    if scale := _km_per_unit(runs):
        source.report.assumed.append(f"Distances are in {'km' if scale == 1 else 'metres'}, as the speeds show.")
    for trip in source.trips:
        for point in trip.points:
            point.km = abs(point.km) * scale if point.km and scale else None
    lines = infrastructure.lines.values()
    lengths = {(s.a, s.b): s.km or 0 for line in lines for s in line.sections(1, as_links=False)}
    legs = [
        (lengths.get((a.at, b.at), 0), b.times[0] - a.dep)
        for part in parts
        for a, b in pairwise(part.points)
        if a.dep is not None and b.times
    ]
    scale, named = _km_per_unit(legs) or 0.001, {point.link for part in parts for point in part.points}
    for line in lines:
        # A track of a detailed layout is not a whole line track, so it says only which places are neighbours.
        source.sections += line.sections(scale, as_links=line.is_macroscopic or line.name in named)


def _drop_lone_places(source: Source) -> None:
    """Programs write out their whole list of operational points, however little of it the timetable uses."""
    used = {point.at for trip in source.trips for point in trip.points}
    used.update(at for section in source.sections for at in (section.a, section.b))
    lone = [source.places.pop(at).label for at in list(source.places) if at not in used]
    source.report.leave_out("Locations on no line and no train's way", lone)


def _km_per_unit(runs: Iterable[tuple[float, int]]) -> float | None:
    speeds = [distance / seconds * HOUR for distance, seconds in runs if distance > 0 and seconds > 0]
    return None if not speeds else 0.001 if median(speeds) > _TOP_KMH else 1.0
