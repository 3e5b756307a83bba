"""Wishes for the times after the first departure. Where deviation counts, a train without them waits for nothing."""

from itertools import accumulate, pairwise

from msgspec.structs import replace

from railplanner.editing.path_edits import times_of
from railplanner.editing.path_migration import first_wish, matching_calls
from railplanner.editing.records import changed, spliced
from railplanner.model.plan import Plan
from railplanner.model.services import Call, Service
from railplanner.model.timetable import TrainPath
from railplanner.model.validation import service_faults


def is_fully_timed(service: Service) -> bool:
    """As an imported train is."""
    return all(call.wish_arr is not None for call in service.calls[1:])


def with_all_wishes(service: Service, path: TrainPath) -> Service:
    """Wishing for every time of that path, as a fixed service must."""
    return _wishing(service, times_of(path))


def with_running_wishes(plan: Plan, service: Service, *, everywhere: bool) -> Service:
    """A new service that wishes for its arrival, or for every time so as to weigh as much as an imported train."""
    objectives = set(plan.objectives)
    # A bidder pays for each wish, so it gets none that it has not stated.
    if "deviation" not in objectives or service.value:
        return service
    if everywhere:
        return with_all_wishes(service, first_wish(plan, service))
    if service.calls[-1].wish_arr is None and objectives.isdisjoint({"lost_time", "travel_time"}):
        return _arriving(service, first_wish(plan, service).arrivals[-1])
    return service


def with_wishes_following(plan: Plan, old: Service, new: Service) -> Service:
    """After an edit to the route, stops or departure, the later wishes move with the running times."""
    if new is old or "fixed" in (old.status, new.status) or not _later_wishes(old) or any(service_faults(plan, new)):
        return new
    was, now = soonest_times(plan, old), soonest_times(plan, new)
    shared = matching_calls(old.route, new.route)
    alike = {index: twin for index, twin in shared.items() if new.calls[index].mode == old.calls[twin].mode}
    is_as_before = was == now and len(alike) == len(old.calls) == len(new.calls)
    is_set_by_hand = old.route == new.route and not _later_wishes(new).items() <= _later_wishes(old).items()
    if is_as_before or is_set_by_hand:
        return new
    if not is_fully_timed(old):
        if _later_wishes(old) != {len(was) - 2: was[-2]}:
            return new
        return _arriving(_unwished(new), now[-2])
    # Where the old wishes allowed more than the least time for a stay or a leg, the new ones do too.
    wished, gaps = times_of(first_wish(plan, old)), [later - earlier for earlier, later in pairwise(now)]
    for gap in range(1, len(gaps)):
        call = gap // 2
        if call in alike and (gap % 2 == 0 or shared.get(call + 1) == shared[call] + 1):
            twin = 2 * alike[call] + gap % 2
            if (allowed := wished[twin + 1] - wished[twin]) > was[twin + 1] - was[twin]:
                gaps[gap] = max(gaps[gap], allowed)
    return _wishing(_unwished(new), list(accumulate(gaps, initial=now[0])))


def soonest_times(plan: Plan, service: Service) -> list[int]:
    """Arrival, departure, arrival and so on, for a first train that leaves as wished and never waits."""
    return times_of(first_wish(plan, replace(service, calls=(service.calls[0], *map(untimed, service.calls[1:])))))


def untimed(call: Call) -> Call:
    return replace(call, arr=None, dep=None, wish_arr=None, wish_dep=None)


def _later_wishes(service: Service) -> dict[int, int]:
    wishes = (wish for call in service.calls[1:] for wish in (call.wish_arr, call.wish_dep))
    return {event: wish for event, wish in enumerate(wishes, 2) if wish is not None}


def _unwished(service: Service) -> Service:
    later = (changed(call, wish_arr=None, wish_dep=None) for call in service.calls[1:])
    return replace(service, calls=(service.calls[0], *later))


def _arriving(service: Service, time: int) -> Service:
    calls = service.calls
    return replace(service, calls=spliced(calls, len(calls) - 1, replace(calls[-1], wish_arr=time)))


def _wishing(service: Service, times: list[int]) -> Service:
    calls = []
    for index, call in enumerate(service.calls):
        arrival = times[2 * index] if index or call.wish_arr is not None else None
        departure = times[2 * index + 1] if index < len(service.calls) - 1 or call.wish_dep is not None else None
        calls.append(changed(call, wish_arr=arrival, wish_dep=departure))
    return changed(service, calls=tuple(calls))
