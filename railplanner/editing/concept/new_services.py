"""New services: from a few facts, as a copy, or as the return direction of another."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence

from msgspec.structs import replace

from railplanner.editing.concept.journey_limits import journey_limits, usual_limit, with_journey_limits
from railplanner.editing.concept.routes import reversals
from railplanner.editing.concept.running_wishes import with_running_wishes
from railplanner.editing.concept.time_shift import first_departure, shifted_call, shifted_service
from railplanner.editing.concept.usual_terms import usual_terms
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import P, changed
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.unique_names import require_unused, unused_name
from railplanner.model.clock import MINUTE
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call, Service

USUAL_DWELL = MINUTE
USUAL_SLACK = 30 * MINUTE
_LONGEST_WAIT = 30 * MINUTE


def usual_name(plan: Plan, train_type: str, taken: Container[str]) -> str:
    """R1, R2 and so on for the type Regional, and S3-1 for the type S3."""
    label = plan.type_by_id[train_type].label
    stem = label[0].upper() if label[0].isalpha() and len(label) > 3 else train_type
    return unused_name(f"{stem}-1" if stem[-1].isdigit() else f"{stem}1", taken)


def new_service(
    plan: Plan,
    name: str,
    train_type: str,
    route: Sequence[str],
    stops: Container[str],
    departure: int,
    count: int = 1,
    period: int = 0,
    slack: int = USUAL_SLACK,
    dwell: int | None = None,
) -> Service:
    """A movable service that wishes to leave at `departure`, and may leave `slack` earlier or later."""
    turning, usual = reversals(plan, train_type, route), usual_terms(plan.services)
    between = [
        call_on_the_way(plan, train_type, at, stops=at in stops, reverses=index in turning, dwell=dwell)
        for index, at in enumerate(route[1:-1], 1)
    ]
    origin = Call(at=route[0], dep=(departure - slack, departure + slack), wish_dep=departure)
    return Service(
        id=name,
        type=train_type,
        count=count,
        period=period,
        operator=usual.operator,
        days=usual.days,
        step=next(step for step in (usual.step, 30, 1) if departure % step == period % step == 0),
        calls=(origin, *between, Call(at=route[-1])),
    )


def call_on_the_way(
    plan: Plan, train_type: str, at: str, *, stops: bool, reverses: bool = False, dwell: int | None = None
) -> Call:
    """A train that has no cause to stop may still wait for another, wherever there is room to meet."""
    if not (stops or reverses) and len(plan.location_by_id[at].tracks) == 1:
        return Call(at=at, mode="pass")
    if dwell is None:
        dwell = usual_terms(plan.services).dwells.get((at, train_type), USUAL_DWELL) if stops else USUAL_DWELL
    least = max(dwell, plan.type_by_id[train_type].reverse_time * reverses)
    return Call(at=at, mode="stop" if stops or reverses else "either", dwell=(least, max(2 * least, _LONGEST_WAIT)))


def add_services(plan: P, services: Iterable[Service]) -> P:
    """Their trains join the timetable on their wished paths, with the weight of the others and a longest journey."""
    everywhere, taken = usual_terms(plan.services).is_imported, set(plan.service_by_id)
    added = [with_running_wishes(plan, service, everywhere=everywhere) for service in services]
    for service in added:
        require_unused(service.id, taken, "service")
        taken.add(service.id)
    after = fit_timetable(plan, changed(plan, services=(*plan.services, *added)))
    return with_journey_limits(after, {service.id: usual_limit(after, service) for service in added})


def duplicate_services(plan: P, ids: Iterable[str], shift: int = 0) -> P:
    """The copies come last among the services, and their trains run as the originals' do, `shift` later."""
    taken, names = set(plan.service_by_id), {}
    for original in ids:
        # A group's name with a 2 after it is already that of its second train.
        names[original] = unused_name(original if original[-1].isdigit() else f"{original} copy", taken)
        taken.add(names[original])
    copies = [replace(shifted_service(plan.service_by_id[old], shift), id=new) for old, new in names.items()]
    after = changed(plan, services=(*plan.services, *copies))
    if isinstance(after, Project) and after.timetable:
        own = [path for path in after.timetable.paths if path.service in names]
        paths = [replace(path.shifted(shift), service=names[path.service], pinned=False) for path in own]
        after = changed(after, timetable=after.timetable.with_paths(paths))
    known = journey_limits(plan)
    limits = {new: known.get(old) or usual_limit(plan, plan.service_by_id[old]) for old, new in names.items()}
    return with_journey_limits(fit_timetable(plan, after), limits)


def return_service(plan: Plan, service: Service, name: str, departure: int) -> Service:
    """The same stops the other way. Windows and wishes are mirrored in time; tracks and links are left open."""
    wish, types, last = first_wish(plan, service), service.call_types(), len(service.calls) - 1
    pivot = departure + wish.arrivals[-1]
    calls = []
    for index in range(last, -1, -1):
        call, leg = service.calls[index], service.calls[index - 1] if index else Call(at=service.calls[0].at)
        if index and not plan.ways(call.at, leg.at, types[index - 1]):
            raise InputError(
                f"{service.id} cannot return from {plan.location_name(call.at)} to {plan.location_name(leg.at)}: "
                "no link is open to its type that way. Double that section, or make a new service with another route."
            )
        is_inner, keeps_arrival = 0 < index < last, index or service.status == "fixed"
        mirrored = replace(
            call,
            arr=(pivot - call.dep[1], pivot - call.dep[0]) if call.dep and is_inner else None,
            dep=(pivot - call.arr[1], pivot - call.arr[0]) if call.arr and is_inner else None,
            wish_arr=pivot - call.wish_dep if call.wish_dep is not None and keeps_arrival else None,
            wish_dep=pivot - call.wish_arr if call.wish_arr is not None and index else None,
            type=types[index - 1] if is_inner and types[index - 1] != types[index] else None,
        )
        calls.append(replace(mirrored, tracks=None, link=None, run=leg.run, max_reserve=leg.max_reserve))
    window = shifted_call(service.calls[0], departure - first_departure(service)).dep
    calls[0] = replace(calls[0], wish_arr=None, wish_dep=departure, dep=window)
    step = math.gcd(service.step, departure)
    return replace(service, id=name, type=types[last - 1], step=step, calls=tuple(_on_step(calls, step)))


def _on_step(calls: list[Call], step: int) -> Iterator[Call]:
    """A mirrored arrival need not fall on the step, so the train waits for it and runs on that much later."""
    delay = 0
    for call in calls:
        call = shifted_call(call, delay)
        if call.wish_dep is not None and (call.mode == "stop" or call.wish_arr not in (None, call.wish_dep)):
            wait = -call.wish_dep % step
            call, delay = replace(call, wish_dep=call.wish_dep + wait), delay + wait
        yield call
