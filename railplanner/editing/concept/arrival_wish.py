"""The wish to arrive as soon as a train can. Where only deviation counts, waiting is free without it."""

from msgspec.structs import replace

from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import changed, spliced
from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.validation import service_faults


def in_a_hurry(plan: Plan, service: Service) -> Service:
    """With a wished arrival, if it has none and no objective of the project would hold its journey short."""
    objectives = set(plan.objectives)
    needs_wish = "deviation" in objectives and objectives.isdisjoint({"lost_time", "travel_time"})
    return _with_soonest_arrival(plan, service) if needs_wish and service.calls[-1].wish_arr is None else service


def still_in_a_hurry(plan: Plan, old: Service, new: Service) -> Service:
    """If `old` wished only its departure and its soonest arrival, `new` does so for its own route and stops."""
    arrival = old.calls[-1].wish_arr
    if new is old or "fixed" in (old.status, new.status) or _later_wishes(old) != [arrival]:
        return new
    is_left_alone = _later_wishes(new) == [arrival] or (new.route != old.route and not _later_wishes(new))
    if not is_left_alone or any(service_faults(plan, new)) or _with_soonest_arrival(plan, old) != old:
        return new
    return _with_soonest_arrival(plan, new)


def _later_wishes(service: Service) -> list[int]:
    return [wish for call in service.calls[1:] for wish in (call.wish_arr, call.wish_dep) if wish is not None]


def _with_soonest_arrival(plan: Plan, service: Service) -> Service:
    calls = (service.calls[0], *(changed(call, wish_arr=None) for call in service.calls[1:]))
    arrival = first_wish(plan, replace(service, calls=calls)).arrivals[-1]
    return replace(service, calls=spliced(calls, len(calls) - 1, replace(calls[-1], wish_arr=arrival)))
