"""A service on another route, keeping all that it lays down for the calls that stay."""

from collections.abc import Container, Sequence

from msgspec.structs import replace

from railplanner.editing.concept.new_services import USUAL_SLACK, call_on_the_way
from railplanner.editing.concept.routes import reversals
from railplanner.editing.concept.running_wishes import untimed, with_all_wishes
from railplanner.editing.concept.time_shift import shifted_service
from railplanner.editing.path_migration import first_wish, matching_calls
from railplanner.editing.records import changed
from railplanner.model.plan import Plan
from railplanner.model.services import Call, Service

_AT_AN_END = {"mode": "stop", "dwell": None, "type": None}


def rerouted(
    before: Plan, service: Service, route: Sequence[str], stops: Container[str] = (), after: Plan | None = None
) -> Service:
    """Of the new locations it stops at `stops`. Where the network changes too, `after` holds the new one."""
    plan = after or before
    old, types, wish = service.calls, service.call_types(), first_wish(before, service)
    shared, last = matching_calls(service.route, tuple(route)), len(route) - 1
    train_type = types[shared.get(0, 0)]
    turning, tolerance = reversals(plan, train_type, route), max(call.tolerance for call in old)
    calls = []
    for index, at in enumerate(route):
        was = shared.get(index)
        fresh = call_on_the_way(plan, train_type, at, stops=at in stops, reverses=index in turning)
        call = replace(fresh, tolerance=tolerance, max_reserve=old[0].max_reserve) if was is None else old[was]
        if was is not None and shared.get(index + 1) != was + 1:
            call = changed(call, link=None, run=None)
        if 0 < index < last and was in (0, len(old) - 1):
            # A former end has to be able to run on: its times there were those of an end.
            usual = call_on_the_way(plan, train_type, at, stops=True, reverses=index in turning)
            wishes = {"wish_arr": None} if was == 0 else {"wish_dep": None}
            call = replace(call, dwell=usual.dwell, **wishes)
        elif index in turning:
            call = changed(call, mode="stop")
        calls.append(call)
    if shared.get(last) != len(old) - 1:
        calls[last] = replace(calls[last], **_AT_AN_END, dep=None, wish_dep=None, max_reserve=None)
    moved = replace(service, type=train_type, calls=tuple(calls))
    if shared.get(0) != 0:
        departure = wish.departures[shared[0]] if 0 in shared else _earlier_start(plan, moved, shared, wish.departures)
        calls[0] = _origin(calls[0], service, departure - departure % service.step, wish.departures[0])
        moved = replace(moved, calls=tuple(calls))
    return _fixed_again(plan, moved, shared) if service.status == "fixed" else moved


def _earlier_start(plan: Plan, service: Service, shared: dict[int, int], departures: tuple[int, ...]) -> int:
    """When to leave a new origin so as to keep the time at the first call that stays."""
    if not shared:
        return departures[0]
    calls = (Call(at=service.calls[0].at, dep=(0, 0)), *map(untimed, service.calls[1:]))
    joins = min(shared)
    return departures[shared[joins]] - first_wish(plan, replace(service, calls=calls)).departures[joins]


def _origin(call: Call, old: Service, departure: int, old_departure: int) -> Call:
    first, shift = old.calls[0], departure - old_departure
    low, high = first.dep or (old_departure - USUAL_SLACK, old_departure + USUAL_SLACK)
    window = None if old.status == "fixed" else call.dep or (low + shift, high + shift)
    wish = departure if call.wish_dep is None and first.wish_dep is not None else call.wish_dep
    return replace(call, **_AT_AN_END, arr=None, wish_arr=None, dep=window, wish_dep=wish)


def _fixed_again(plan: Plan, service: Service, shared: dict[int, int]) -> Service:
    """Wishes for the new calls. Where a new way is slower than the old, the later ones move on."""
    rejoins = (index for index in sorted(shared)[1:] if shared.get(index - 1) != shared[index] - 1)
    detour = next(rejoins, None)
    if detour is None:
        return with_all_wishes(service, first_wish(plan, service))
    calls = service.calls
    loose = (*calls[:detour], *(replace(call, wish_arr=None, wish_dep=None) for call in calls[detour:]))
    delay = max(0, first_wish(plan, replace(service, calls=loose)).arrivals[detour] - (calls[detour].wish_arr or 0))
    delay += -delay % service.step
    later = shifted_service(replace(service, calls=calls[detour:]), delay).calls
    moved = replace(service, calls=(*calls[:detour], *later))
    return with_all_wishes(moved, first_wish(plan, moved))
