"""The optional trains with which a saturation study fills a plan."""

from collections.abc import Iterator

from msgspec.structs import replace

from railplanner.editing.concept.running_wishes import untimed
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service
from railplanner.model.study import Saturation
from railplanner.model.timetable import Timetable


def saturated(plan: Project, timetable: Timetable, saturation: Saturation) -> Project:
    """The services that run in that timetable must go on running, and only the extra trains are optional."""
    running = {path.service for path in timetable.paths}
    kept = [
        replace(service, status="movable") if service.status == "optional" else service
        for service in plan.services
        if service.id in running
    ]
    period = saturation.period or _traffic_period(timetable)
    extras = [
        extra
        for model in dict.fromkeys(saturation.services)
        for extra in _extras(plan, plan.service_by_id[model], saturation.offered, period)
    ]
    ties = tuple(tie for tie in plan.ties if {tie.source.service, tie.target.service} <= running)
    return replace(plan, objectives=("trains", "lost_time"), services=(*kept, *extras), ties=ties)


def _traffic_period(timetable: Timetable) -> tuple[int, int]:
    """In whole hours, and never less than one."""
    hours = [path.departures[0] // HOUR for path in timetable.paths] or [0, 23]
    return min(hours) * HOUR, (max(hours) + 1) * HOUR


def _extras(plan: Project, model: Service, count: int, period: tuple[int, int]) -> Iterator[Service]:
    """Each has its share of the period and may stray into the shares beside it."""
    start, end = period
    share = (end - start) / count
    stray = max(share, 5 * MINUTE, model.step)
    first, *later = (_unbound(model, index) for index in range(len(model.calls)))
    stem = f"Extra {model.id}"
    while any(known.startswith(stem) for known in plan.service_by_id):
        stem = f"Extra {stem}"
    for place in range(count):
        window = max(start, round(start + place * share - stray)), min(end, round(start + (place + 1) * share + stray))
        calls = (replace(first, dep=window), *later)
        yield replace(
            model, id=f"{stem}/{place + 1}", status="optional", count=1, period=0, priority=1.0, value=None, calls=calls
        )


def _unbound(model: Service, index: int) -> Call:
    """The call without its clock times. A stop that only its wishes gave a length keeps that as its least."""
    call = model.calls[index]
    dwell = call.dwell
    if dwell is None and 0 < index < len(model.calls) - 1 and call.wish_arr is not None and call.wish_dep is not None:
        dwell = (max(call.wish_dep - call.wish_arr, 0), MAX_SECONDS) if call.mode != "pass" else None
    return replace(untimed(call), tolerance=0, dwell=dwell)
