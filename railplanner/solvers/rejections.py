"""Why optional services do not run in a timetable."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railplanner.model.clock import HOUR, show_duration
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import name_list, place_of
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Problem
from railplanner.solvers.envelope import envelope_of
from railplanner.solvers.methods import MAX_WAIT
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.router import Router

_FARTHEST_SHIFT = 6 * HOUR
_NAMES_SHOWN = 5


@dataclass(frozen=True)
class Rejection:
    service: str
    blockers: tuple[TrainId, ...]
    """The trains that its path of least conflict would meet."""
    shift: int | None
    """The least by which its windows must move for it to fit; 0 if it fits as it is; None if six hours do not do."""
    sentence: str


def explain_rejections(plan: Plan, timetable: Timetable) -> list[Rejection]:
    """For each optional service that does not run. All other trains stay put."""
    running = {path.service for path in timetable.paths}
    wanted = [s for s in plan.services if s.status == "optional" and s.id not in running]
    envelopes = {s.id: envelope_of(plan, s, int(MAX_WAIT.default)) for s in wanted}
    if not envelopes:
        return []
    instance = Instance(plan, envelopes, Problem(plan, timetable, frozenset()).held_paths(), required=envelopes)
    router = instance.router(0)
    router.dials["noise"] = 0
    return [_explain(instance, router, number) for number, s in enumerate(plan.services) if s.id in envelopes]


def _explain(instance: Instance, router: Router, number: int) -> Rejection:
    plan, name = instance.plan, instance.plan.services[number].id
    if name in instance.pathless:
        return Rejection(name, (), None, f"{name} cannot keep its own windows, dwells and running times, even alone.")
    router.load(instance.held_schedule)
    shift = next((shift for shift in _shifts(router, number) if _fits(router, number, shift)), None)
    if shift == 0:
        return Rejection(name, (), 0, f"{name} would fit as the timetable stands; no other train blocks it.")
    router.insert(np.array([number]))
    trains = [TrainId(name, n + 1) for n in range(plan.services[number].count)]
    breaches = judge(plan, instance.timetable_of(router.schedule())).involving(trains)
    blockers = tuple(dict.fromkeys(train for breach in breaches for train in breach.trains if train.service != name))
    if shift is None:
        remedy = f"no shift of up to {_FARTHEST_SHIFT // HOUR} hours makes room"
    else:
        remedy = f"it would fit with its windows {show_duration(abs(shift))} {'later' if shift > 0 else 'earlier'}"
    return Rejection(name, blockers, shift, f"{name} is blocked by {_obstacles(plan, blockers, breaches)}; {remedy}.")


def _obstacles(plan: Plan, blockers: tuple[TrainId, ...], breaches: list[Breach]) -> str:
    names = [plan.train_name(train) for train in blockers]
    place = next((place_of(plan, breach) for breach in breaches if breach.calls), "")
    if not names:
        names = ["a closure" if any(len(breach.trains) == 1 for breach in breaches) else "its own trains"]
    return name_list(names, _NAMES_SHOWN) + (f", first at {place}" if place else "")


def _shifts(router: Router, number: int) -> Iterator[int]:
    service = router.layout.services[number]
    step = math.lcm(int(service["grid"]), int(service["step"]))
    step *= math.ceil(10 / step)
    yield 0
    for size in range(step, _FARTHEST_SHIFT + 1, step):
        yield from (size, -size)


def _fits(router: Router, number: int, shift: int) -> bool:
    """A train's offset carries all its windows with it."""
    trains = router.state.trains
    members = trains["service"] == number
    trains["offset"][members] += shift
    fits = router.fits(number)
    trains["offset"][members] -= shift
    return fits
