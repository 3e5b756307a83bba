"""Train parts: a run over some operational points, with its times."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from railplanner.exchange.importing.railml.calendar import DAILY, OperatingPeriod
from railplanner.exchange.importing.railml.document import Element, fault, number_of, text_in, text_of
from railplanner.exchange.importing.railml.infrastructure import Infrastructure
from railplanner.exchange.importing.source import TimingPoint, times_of
from railplanner.model.clock import DAY, HOUR, MINUTE

_PLANNED_SCOPES = ("scheduled", "published", "calculated")
_SCOPES = (*_PLANNED_SCOPES, "expected", "actual", "earliest", "latest")
_TIME = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
_DURATION = re.compile(r"P(?:0+[YMD])*T(?:(\d{1,3})H)?(?:(\d{1,5})M)?(?:(\d{1,6}(?:\.\d+)?)S)?", re.ASCII)


@dataclass(eq=False)
class TrainPart:
    element: Element
    points: list[TimingPoint]
    """Their `km` is still in the file's own unit."""
    period: OperatingPeriod
    scope: str


def read_part(element: Element, infrastructure: Infrastructure, periods: dict[str, OperatingPeriod]) -> TrainPart:
    calls = element.findall("ocpsTT/ocpTT")
    if all(call.get("sequence") for call in calls):
        calls.sort(key=lambda call: number_of(call, "sequence") or 0)
    period = periods.get(text_in(element, "operatingPeriodRef", "ref"), DAILY)
    scope, offset = _best_scope(element), period.day_offset
    points = [_point(call, scope, offset, infrastructure) for call in calls]
    _fill_from_other_scopes(calls, points, offset)
    for end in (0, -1) if calls else ():
        points[end].stop |= not calls[end].get("ocpType")
    legs = zip(calls, pairwise(points), strict=False)
    passed = [point for call, (here, there) in legs for point in _along_track(call, here, there, infrastructure)]
    return TrainPart(element, passed + points[-1:], period, scope)


def _best_scope(part: Element) -> str:
    """One scope for the whole part: mixing them freely could make the times run backwards."""
    listed = part.iterfind("ocpsTT/ocpTT/times")
    found = Counter(text_of(times, "scope") for times in listed if times.get("arrival") or times.get("departure"))
    return next((scope for scope in _SCOPES if found[scope] >= 2), max(found, key=found.__getitem__, default=""))


def _fill_from_other_scopes(calls: list[Element], points: list[TimingPoint], offset: int) -> None:
    """A point with no time in the part's scope takes those of another, if they fit between its neighbours'."""
    for index, (call, point) in enumerate(zip(calls, points, strict=True)):
        if point.times:
            continue
        by_scope = {text_of(times, "scope"): times for times in call.iterfind("times")}
        for times in (by_scope[scope] for scope in _PLANNED_SCOPES if scope in by_scope):
            filled = replace(point, arr=_time(times, "arrival", offset), dep=_time(times, "departure", offset))
            run = [*times_of(points[:index])[-1:], *filled.times, *times_of(points[index:])[:1]]
            if filled.times and run == sorted(run):
                filled.stop |= not call.get("ocpType") and None not in (filled.arr, filled.dep)
                points[index] = filled
                break


def _point(call: Element, scope: str, offset: int, infrastructure: Infrastructure) -> TimingPoint:
    if not (reference := text_of(call, "ocpRef")):
        raise fault(call, "ocpRef", "names no operational point")
    point = TimingPoint(infrastructure.place_id(reference), track=text_of(call, "trackInfo"))
    for child in call:
        if child.tag == "times" and text_of(child, "scope") == scope:
            point.arr, point.dep = _time(child, "arrival", offset), _time(child, "departure", offset)
        elif child.tag == "sectionTT":
            point.km = number_of(child, "distance")
        elif child.tag == "stopDescription":
            point.least_dwell = _duration(text_in(child, "stopTimes", "minimalTime"))
            point.track = point.track or text_in(child, "trackInfo", "track")
    track = infrastructure.track_names.get(text_of(call, "trackRef"), "")
    if not point.track and track in infrastructure.places[point.at].tracks:
        point.track = track
    stands = None not in (point.arr, point.dep)
    kind = text_of(call, "ocpType").lower()
    point.stop = kind != "pass" if kind else stands or call.find("stopDescription") is not None
    return point


def _along_track(call: Element, here: TimingPoint, there: TimingPoint, network: Infrastructure) -> list[TimingPoint]:
    """The point, and those after it that the named line track passes but the train does not list."""
    for reference in call.iterfind("sectionTT/trackRef"):
        line = network.lines.get(text_of(reference, "ref"))
        if line and here.at in line.places and there.at in line.places and here.at != there.at:
            start, end = line.places.index(here.at), line.places.index(there.at)
            between = line.places[start + 1 : end] if start < end else line.places[end + 1 : start][::-1]
            here.link, here.km = line.name, None if between else here.km
            return [here, *(TimingPoint(at, stop=False, link=line.name) for at in between)]
    return [here]


def _time(times: Element, event: str, offset: int) -> int | None:
    if not (text := text_of(times, event)):
        return None
    if not (match := _TIME.fullmatch(text)):
        raise fault(times, event, "is not a time such as 07:35:00")
    seconds = round(float((match[3] or "0").replace(",", ".")))
    days = int(number_of(times, f"{event}Day") or 0) + offset
    return days * DAY + int(match[1]) * HOUR + int(match[2]) * MINUTE + seconds


def _duration(text: str) -> int | None:
    match = _DURATION.fullmatch(text)
    return round(int(match[1] or 0) * HOUR + int(match[2] or 0) * MINUTE + float(match[3] or 0)) if match else None
