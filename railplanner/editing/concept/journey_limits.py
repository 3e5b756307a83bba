"""A service's longest journey, which a project holds as a tie from its first departure to its own last arrival."""

from collections.abc import Mapping

from railplanner.editing.concept.running_wishes import soonest_times
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import P, changed
from railplanner.model.clock import MINUTE, show_duration
from railplanner.model.errors import InputError
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Service, Tie, TieEnd
from railplanner.model.validation import service_faults

_LEAST_ALLOWANCE = 10 * MINUTE
_ALLOWANCE_SHARE = 0.2


def is_journey_limit(plan: Plan, tie: Tie) -> bool:
    service = plan.service_by_id.get(tie.source.service)
    return service is not None and (tie.source, tie.target) == _ends(service) and not (tie.offset or tie.same_stock)


@by_identity(4)
def journey_limits(plan: Plan) -> dict[str, int]:
    """In seconds, by service."""
    return {tie.source.service: tie.max for tie in plan.ties if is_journey_limit(plan, tie)}


def usual_limit(plan: Plan, service: Service) -> int | None:
    """A fifth more than the wished journey, and at least ten minutes more. Freight may wait as long as it must."""
    if service.status == "fixed" or not can_be_limited(service) or not _carries_passengers(plan, service):
        return None
    journey = _wished_journey(plan, service)
    return _whole_minutes(journey + max(_LEAST_ALLOWANCE, round(journey * _ALLOWANCE_SHARE)))


def can_be_limited(service: Service) -> bool:
    """A tie means the first call at a location, so it cannot name the end of a circular route."""
    return service.route.count(service.calls[-1].at) == 1


def with_journey_limits(plan: P, limits: Mapping[str, int | None]) -> P:
    """None lifts a service's limit."""
    ties = [tie for tie in plan.ties if not (tie.source.service in limits and is_journey_limit(plan, tie))]
    for name, limit in limits.items():
        if limit is None:
            continue
        service = plan.service_by_id[name]
        if not can_be_limited(service):
            raise InputError(f"{name} calls twice at its destination, so only its dwells can be limited.")
        if limit < (least := _least_journey(plan, service)):
            raise InputError(f"{name} needs {show_duration(least)} without any wait. Allow its journey at least that.")
        ties.append(_limit_tie(plan, service, limit))
    return changed(plan, ties=tuple(ties))


def followed_limit(before: Plan, after: Plan, tie: Tie) -> Tie | None:
    """The limit of an edited service, with the same allowance over its journey as before."""
    old, new = before.service_by_id[tie.source.service], after.service_by_id.get(tie.source.service)
    if new is None or not can_be_limited(new):
        return None
    if new is old or any(service_faults(after, new)):
        return tie
    growth = _wished_journey(after, new) - _wished_journey(before, old)
    if not growth and _ends(new) == _ends(old):
        return tie
    return _limit_tie(after, new, max(tie.max + growth, _least_journey(after, new)))


def _limit_tie(plan: Plan, service: Service, limit: int) -> Tie:
    # In a cycle a tie measures to the first copy of the arrival after its minimum, which must be the train's own.
    outlasts_cycle = plan.cycle is not None and limit >= plan.cycle
    least = _whole_minutes(_least_journey(plan, service) - _LEAST_ALLOWANCE) if outlasts_cycle else 0
    source, target = _ends(service)
    return Tie(source=source, target=target, min=max(least, 0), max=limit)


def _ends(service: Service) -> tuple[TieEnd, TieEnd]:
    origin, destination = service.calls[0].at, service.calls[-1].at
    return TieEnd(service=service.id, at=origin, event="dep"), TieEnd(service=service.id, at=destination, event="arr")


def _carries_passengers(plan: Plan, service: Service) -> bool:
    """Its type is published, and trains of that type stop on their way if they have anywhere to stop."""
    if isinstance(plan, Project) and plan.publishing and service.type in plan.publishing.unpublished_types:
        return False
    kin = (other for other in (service, *plan.services) if other.type == service.type)
    return len(service.calls) == 2 or any(call.mode == "stop" for other in kin for call in other.calls[1:-1])


def _least_journey(plan: Plan, service: Service) -> int:
    times = soonest_times(plan, service)
    return times[-2] - times[1]


def _wished_journey(plan: Plan, service: Service) -> int:
    path = first_wish(plan, service)
    return max(path.arrivals[-1] - path.departures[0], _least_journey(plan, service))


def _whole_minutes(seconds: int) -> int:
    return seconds + -seconds % MINUTE
