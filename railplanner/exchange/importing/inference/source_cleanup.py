"""Makes a source's trains fit to build on, and says which are not."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from railplanner.exchange.importing.source import ImportReport, Source, TimingPoint, Trip
from railplanner.model.clock import DAY
from railplanner.model.errors import InputError

MAX_CALLS = 2_000_000
_LONGEST_RUN = 60 * DAY


def usable_trips(source: Source, report: ImportReport) -> list[Trip]:
    """Copies, with repeated places joined and times that went back at midnight counted on."""
    if sum(trip.count * len(trip.points) for trip in source.trips) > MAX_CALLS:
        raise InputError(f"The trains make over the limit of {MAX_CALLS:,} calls; import fewer routes at a time.")
    usable, unusable, overnight = [], defaultdict(list), []
    for trip in source.trips:
        trip = replace(trip, points=_without_repeats(trip.points))
        if _count_past_midnight(trip.points):
            overnight.append(trip.name)
        if fault := _fault(trip, source):
            unusable[fault].append(trip.name)
        else:
            usable.append(trip)
    report.assume("Times that fall back by over 12 hours are on the next day", overnight)
    for fault, names in unusable.items():
        report.leave_out(f"Trains {fault}", names)
    if unusable and not usable:
        raise InputError(f"No train can be imported. {' '.join(report.left_out[-len(unusable) :])}")
    return usable


def _without_repeats(points: list[TimingPoint]) -> list[TimingPoint]:
    joined: list[TimingPoint] = []
    for point in points:
        if joined and joined[-1].at == point.at:
            before = joined.pop()
            times = before.times + point.times
            point = replace(point, stop=before.stop or point.stop, track=before.track or point.track)
            point.arr, point.dep = (times[0], times[-1]) if times else (None, None)
        joined.append(replace(point))
    return joined


def _count_past_midnight(points: list[TimingPoint]) -> bool:
    latest, wrapped = None, False
    for point in points:
        for event in ("arr", "dep"):
            if (time := getattr(point, event)) is not None:
                if latest is not None and latest - time > DAY // 2:
                    time, wrapped = time + (latest - time + DAY // 2) // DAY * DAY, True
                    setattr(point, event, time)
                latest = time
    return wrapped


def _fault(trip: Trip, source: Source) -> str | None:
    if len(trip.points) < 2:
        return "with fewer than two locations"
    timed = [(p.at, time) for p in trip.points for time in (p.arr, p.dep) if time is not None]
    if not timed and not trip.request:
        return "with no time at all"
    for (_, earlier), (at, later) in pairwise(timed):
        if later < earlier:
            return f"whose times run backwards at {source.places[at].label}"
    if any(abs(time) > _LONGEST_RUN for _, time in timed) or trip.count * trip.period > _LONGEST_RUN:
        return f"that run over {_LONGEST_RUN // DAY} days after the service day"
    return None if trip.days else "that run on no day"
