"""Why services do not fit into a timetable, and the nearest slot in which each would."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np

from railplanner.model.clock import HOUR, show_clock, show_minutes
from railplanner.model.plan import Plan
from railplanner.model.stop_criteria import current_stop, until_stopped
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_messages import name_list, place_of
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import wished_paths
from railplanner.solvers.contract import Problem, Rejection
from railplanner.solvers.envelope import envelope_of
from railplanner.solvers.methods import MAX_WAIT
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.router import Router

_FARTHEST_SHIFT = 6 * HOUR
_NAMES_SHOWN = 3
_RULE_NAMES = {Rule.TRACK: "no free track", Rule.TIE: "connection", Rule.CLOSURE: "possession"}


def explain_rejections(
    plan: Plan, timetable: Timetable, services: Collection[str] | None = None
) -> Iterator[Rejection]:
    """For those services, by default for all that do not run. The other trains stay put."""
    if services is None:
        running = {path.service for path in timetable.paths}
        services = [service.id for service in plan.services if service.id not in running]
    envelopes = {name: envelope_of(plan, plan.service_by_id[name], int(MAX_WAIT.default)) for name in services}
    if not envelopes:
        return
    others, stop = timetable.without_services(services), current_stop()
    instance = Instance(plan, envelopes, Problem(plan, others, frozenset()).held_paths(), required=envelopes, stop=stop)
    router, verdict = instance.router(0), judge(plan, others)
    router.search.noise = 0
    numbers = {service.id: number for number, service in enumerate(plan.services)}
    for name in services:
        yield _explain(instance, router, verdict, numbers[name])


def _explain(instance: Instance, router: Router, others: Verdict, number: int) -> Rejection:
    plan, service = instance.plan, instance.plan.services[number]
    name = service.id
    if name in instance.pathless:
        return Rejection(name, (), None, f"{name} cannot keep its own windows, dwells and running times, even alone.")

    def routed(shift: int) -> tuple[tuple[TrainPath, ...], list[Breach]]:
        with _shifted(router, number, shift):
            router.insert(np.array([number]))
            paths = tuple([path for path in instance.timetable_of(router.schedule()).paths if path.service == name])
            router.load(instance.held_schedule)
        return paths, others.with_paths(paths).involving([path.train for path in paths])

    shifts = [0] if service.status == "fixed" else _shifts(router, number)
    shift = next((shift for shift in until_stopped(shifts) if _fits(router, number, shift)), None)
    paths, breaches = routed(0)
    if shift == 0:
        return Rejection(name, (), 0, f"{name} would fit as the timetable stands; no other train blocks it.", paths)
    blockers = tuple(dict.fromkeys(train for breach in breaches for train in breach.trains if train.service != name))
    cause = f"{name} is blocked by {_obstacles(plan, blockers, breaches)}."
    blocked = sorted({train for breach in breaches for train in breach.trains if train.service == name})
    if 0 < len(blocked) < service.count:
        cause += f" That concerns only {name_list([plan.train_name(train) for train in blocked], _NAMES_SHOWN)}."
    if shift is None:
        remedy = "Its times are fixed" if service.status == "fixed" else "No shift of up to six hours makes room"
        return Rejection(name, blockers, None, f"{cause} {remedy}.")
    slot = routed(shift)[0]
    departure = slot[0].departures[0]
    late = departure - wished_paths(plan, service)[0].departures[0]
    remedy = (
        f"The nearest slot leaves {plan.location_name(slot[0].locations[0])} at {show_clock(departure)}, "
        f"{show_minutes(abs(late))} {'later' if late > 0 else 'earlier'} than wished, "
        f"and takes {show_minutes(slot[0].arrivals[-1] - departure)}."
    )
    return Rejection(name, blockers, shift, f"{cause} {remedy}", slot)


def _obstacles(plan: Plan, blockers: tuple[TrainId, ...], breaches: list[Breach]) -> str:
    names = [plan.train_name(train) for train in blockers]
    if not names:
        names = ["a possession" if any(breach.rule is Rule.CLOSURE for breach in breaches) else "its own trains"]
    places = (f", first at {place_of(plan, b)} ({_RULE_NAMES.get(b.rule, b.rule.value)})" for b in breaches if b.calls)
    return name_list(names, _NAMES_SHOWN) + next(places, "")


def _shifts(router: Router, number: int) -> Iterator[int]:
    step = math.lcm(*(int(router.layout.services[name][number]) for name in ("grid", "step")))
    step *= math.ceil(10 / step)
    yield 0
    for size in range(step, _FARTHEST_SHIFT + 1, step):
        yield from (size, -size)


def _fits(router: Router, number: int, shift: int) -> bool:
    with _shifted(router, number, shift):
        return router.fits(number)


@contextmanager
def _shifted(router: Router, number: int, shift: int) -> Iterator[None]:
    """A train's offset carries all its windows with it."""
    trains = router.trains
    members = trains["service"] == number
    trains["offset"][members] += shift
    yield
    trains["offset"][members] -= shift
