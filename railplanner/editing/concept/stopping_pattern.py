"""The planner's changes to where a service runs and stops."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from railplanner.editing.concept.new_services import call_on_the_way
from railplanner.editing.concept.reroute import rerouted
from railplanner.editing.concept.routes import find_route, reversals
from railplanner.editing.concept.running_wishes import untimed, with_all_wishes
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import changed
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.services import Call, Service


def with_type(plan: Plan, service: Service, train_type: str) -> Service:
    after = changed(service, type=train_type)
    for call, following, name in after.legs():
        if not plan.ways(call.at, following.at, name, call.link):
            raise InputError(
                f"The type {plan.type_by_id[name].label} has no running time from {plan.location_name(call.at)} to "
                f"{plan.location_name(following.at)}. Fill its running times under Infrastructure first."
            )
    return after


def with_destination(plan: Plan, service: Service, destination: str) -> Service:
    """Cut back or carried on, leaving the present route as late as it can."""
    route = service.route
    if destination in route[1:]:
        return _on(plan, service, route[: len(route) - route[::-1].index(destination)])
    return _on(plan, service, _joined(route, find_route(plan, service.call_types()[-2], [route[-1], destination])))


def with_origin(plan: Plan, service: Service, origin: str) -> Service:
    route = service.route
    if origin in route[:-1]:
        return _on(plan, service, route[route.index(origin) :])
    return _on(plan, service, _joined(find_route(plan, service.type, [origin, route[0]]), route))


def running_via(plan: Plan, service: Service, waypoints: Sequence[str]) -> Service:
    """The quickest route through these, between the present ends."""
    return _on(plan, service, find_route(plan, service.type, [service.route[0], *waypoints, service.route[-1]]))


def running_on_to(plan: Plan, service: Service, location: str) -> Service:
    """From the present destination, even if that means turning back."""
    onward = find_route(plan, service.call_types()[-2], [service.route[-1], location])
    return _on(plan, service, service.route + onward[1:])


def with_call_at(plan: Plan, service: Service, index: int, location: str) -> Service:
    """Through `location` in place of the call at `index`."""
    route = service.route
    if index in (0, len(route) - 1):
        return (with_destination if index else with_origin)(plan, service, location)
    there = _joined(route[:index], _way(plan, service, route[index - 1], location))
    back = _joined(_way(plan, service, location, route[index + 1]), route[index + 1 :])
    return _on(plan, service, there + back[1:])


def without_calls(plan: Plan, service: Service, indices: Collection[int]) -> Service:
    kept = [at for index, at in enumerate(service.route) if index not in indices]
    if len(kept) < 2:
        raise InputError(
            f"{service.id} needs an origin and a destination. To remove it, delete it in the Services table."
        )
    route = find_route(plan, service.type, kept)
    if route == service.route:
        raise InputError(f"{service.id} has no better way than through there. To run through, set the call to pass.")
    return _on(plan, service, route)


def with_stops(plan: Plan, service: Service, stops: Collection[str]) -> Service:
    """The ends stay stops, and so does a call at which the train reverses."""
    calls, turning = list(service.calls), reversals(plan, service.type, service.route)
    for index, call in enumerate(service.calls[1:-1], 1):
        wanted = call.at in stops or index in turning
        if wanted != (call.mode == "stop"):
            usual = call_on_the_way(plan, service.type, call.at, stops=wanted, reverses=index in turning)
            calls[index] = replace(untimed(call), mode=usual.mode, dwell=call.dwell or usual.dwell)
    after = changed(service, calls=tuple(calls))
    if service.status != "fixed" or after is service:
        return after
    # Every later time of a fixed service depends on the change, so they are worked out afresh.
    first = next(index for index, call in enumerate(calls) if call is not service.calls[index])
    calls[first:] = [_keeping_dwell(call) for call in calls[first:]]
    return with_all_wishes(after, first_wish(plan, replace(service, calls=tuple(calls))))


def _keeping_dwell(call: Call) -> Call:
    if call.wish_arr is not None and call.wish_dep is not None and (stay := call.wish_dep - call.wish_arr):
        call = replace(call, mode="stop", dwell=(stay, stay))
    return replace(call, wish_arr=None, wish_dep=None)


def _on(plan: Plan, service: Service, route: tuple[str, ...]) -> Service:
    """An all-stations service stops at its new locations too."""
    if len(route) < 2:
        raise InputError(f"{service.id} would end where it starts. Choose another location.")
    everywhere = all(call.mode == "stop" for call in service.calls)
    return service if route == service.route else rerouted(plan, service, route, route if everywhere else ())


def _way(plan: Plan, service: Service, start: str, end: str) -> tuple[str, ...]:
    return (start,) if start == end else find_route(plan, service.type, [start, end])


def _joined(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    """Two routes end to end, less the stretch that the second would only run back over."""
    while len(first) > 1 and len(second) > 1 and first[-2] == second[1]:
        first, second = first[:-1], second[1:]
    return first + second[1:]
