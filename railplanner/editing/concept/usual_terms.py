"""What a new service takes over from those that a project has."""

from typing import NamedTuple

from railplanner.editing.concept.running_wishes import is_fully_timed
from railplanner.model.clock import MINUTE
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.services import WEEK, Service, Weekday


class UsualTerms(NamedTuple):
    dwells: dict[tuple[str, str], int]
    """The least that trains stop, by location and type."""
    never_stopped_at: frozenset[str]
    """The locations that trains run through, and none must stop at."""
    is_imported: bool = False
    """Most services have a wish at every call. Only then do the other terms differ from their defaults."""
    days: tuple[Weekday, ...] = WEEK
    operator: str = ""
    step: int = 30


@by_identity(2)
def usual_terms(services: tuple[Service, ...]) -> UsualTerms:
    dwells: dict[tuple[str, str], int] = {}
    for service in services:
        for call in service.calls[1:-1]:
            if call.mode == "stop":
                key, dwell = (call.at, service.type), call.dwell[0] if call.dwell else 0
                dwells[key] = min(dwell, dwells.get(key, dwell))
    calls = {(call.at, call.mode == "stop") for service in services for call in service.calls}
    terms = UsualTerms(dwells, frozenset(at for at, _ in calls if (at, True) not in calls))
    if 2 * sum(map(is_fully_timed, services)) <= len(services):
        return terms
    days, operators = {day for service in services for day in service.days}, {service.operator for service in services}
    has_seconds = any((call.wish_dep or 0) % MINUTE for s in services for call in s.calls if call.mode == "stop")
    return terms._replace(
        is_imported=True,
        days=tuple(day for day in WEEK if day in days),
        operator=operators.pop() if len(operators) == 1 else "",
        step=terms.step if has_seconds else MINUTE,
    )


def stations_of(plan: Plan) -> set[str]:
    """All locations but the block posts and junctions, which are told by every train running through."""
    usual = usual_terms(plan.services)
    passed = (at for at in usual.never_stopped_at if usual.is_imported or len(plan.location_by_id[at].tracks) == 1)
    return plan.location_by_id.keys() - passed
