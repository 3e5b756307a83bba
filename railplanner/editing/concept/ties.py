"""New ties, and changes to their ends."""

from msgspec.structs import replace

from railplanner.editing.path_migration import first_wish
from railplanner.model.clock import MINUTE
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Event
from railplanner.model.plan import Plan
from railplanner.model.services import Service, Tie, TieEnd

_USUAL_GAP = (5 * MINUTE, 30 * MINUTE)


def new_tie(plan: Plan, chosen: list[str]) -> Tie:
    """A connection from the first chosen service to the second, or else to one that leaves where it ends."""
    if not plan.services:
        raise InputError("A connection joins the trains of two services. Make the services first.")
    services = [plan.service_by_id[name] for name in chosen] or [plan.services[0]]
    source = services[0]
    others = services[1:] or [other for other in plan.services if other is not source] or [source]
    target = next((other for other in others if other.calls[0].at == source.calls[-1].at), others[0])
    at = next((at for at in source.route[:0:-1] if at in target.route[:-1]), source.calls[-1].at)
    return _tie(plan, tie_end(source, at, "arr"), tie_end(target, at, "dep"), _USUAL_GAP[0])


def turnround(plan: Plan, outward: Service, back: Service) -> Tie:
    """Each train of `outward` becomes the next of `back` that it can reach."""
    at, reversing = back.calls[0].at, plan.type_by_id[back.type].reverse_time
    tie = _tie(plan, tie_end(outward, at, "arr"), tie_end(back, at, "dep"), reversing or _USUAL_GAP[0])
    return replace(tie, same_stock=True)


def _tie(plan: Plan, arriving: TieEnd, leaving: TieEnd, least: int) -> Tie:
    source, target = plan.service_by_id[arriving.service], plan.service_by_id[leaving.service]
    gap = first_wish(plan, target).departures[target.route.index(leaving.at)]
    gap -= first_wish(plan, source).arrivals[source.route.index(arriving.at)]
    # The first train meets the first of the other service that leaves after it.
    offset = min(max(0, -((gap - least) // target.period)), target.count - 1) if target.count > 1 else 0
    most = max(_USUAL_GAP[1], least, gap + offset * target.period + _USUAL_GAP[0])
    return Tie(source=arriving, target=leaving, min=least, max=most, offset=offset)


def tie_end(service: Service, at: str, event: Event) -> TieEnd:
    """At that location if the service calls there; else where it ends, for an arrival, or starts."""
    usual = service.calls[-1 if event == "arr" else 0].at
    return TieEnd(service=service.id, at=at if at in service.route else usual, event=event)
