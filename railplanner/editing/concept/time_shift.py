"""Moves whole services in time."""

from railplanner.editing.records import P, changed, mapped, with_each_path
from railplanner.model.services import Call, Service


def first_departure(service: Service) -> int:
    """The wished departure of the first train, or else the start of its window."""
    call = service.calls[0]
    return call.wish_dep if call.wish_dep is not None else call.dep[0] if call.dep else 0


def shifted_call(call: Call, seconds: int) -> Call:
    return changed(
        call,
        arr=call.arr and (call.arr[0] + seconds, call.arr[1] + seconds),
        dep=call.dep and (call.dep[0] + seconds, call.dep[1] + seconds),
        wish_arr=None if call.wish_arr is None else call.wish_arr + seconds,
        wish_dep=None if call.wish_dep is None else call.wish_dep + seconds,
    )


def shifted_service(service: Service, seconds: int) -> Service:
    """With all its windows and wishes so much later."""
    return changed(service, calls=mapped(service.calls, lambda call: shifted_call(call, seconds)))


def shift_services(plan: P, shifts: dict[str, int]) -> P:
    """Each named service moves by its seconds, and its trains with it, however they have been planned."""
    services = mapped(plan.services, lambda s: shifted_service(s, shifts[s.id]) if s.id in shifts else s)
    after = changed(plan, services=services)
    return with_each_path(after, lambda path: path.shifted(shifts[path.service]) if shifts.get(path.service) else path)
