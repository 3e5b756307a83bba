"""Spreads a good timetable out into a Pareto front."""

from collections.abc import Callable

import numpy as np

from railplanner.model.plan import Objective
from railplanner.model.stop_criteria import AnyOf, Stop, TimeLimit
from railplanner.solvers.path_search import objective_weights, records
from railplanner.solvers.path_search.annealer import Annealer, Cooling
from railplanner.solvers.path_search.records import FAR, Schedule

_STEP = Cooling(hot=300, cold=20, sweeps=100, singly_from=0)
_BLENDS = 12
_MOST_COUNTS = 40
_FIRST_CLEARANCE = 30


def spread_front(annealer: Annealer, best: Schedule, stop: Stop) -> None:
    """Leaves the annealer aimed elsewhere."""
    objectives = annealer.search.plan.objectives
    graded: list[Objective] = [name for name in objectives if name not in ("trains", "stability")]
    ways: list[Callable[[Stop], object]] = []
    if "trains" in objectives and graded:
        ways.append(lambda share: _thin_out(annealer, best, graded, share))
    if len(graded) > 1:
        ways.append(lambda share: _blend(annealer, best, graded, share))
    if "stability" in objectives:
        ways.append(lambda share: widen_buffers(annealer, best, share, share_for_the_rest=0.5))
    for done, way in enumerate(ways):
        way(AnyOf(stop, TimeLimit(stop.seconds_left() / (len(ways) - done))))


def _thin_out(annealer: Annealer, best: Schedule, graded: list[Objective], stop: Stop) -> None:
    """The best timetable for each smaller number of optional trains."""
    router, plan = annealer.router, annealer.search.plan
    objectives: list[Objective] = ["trains", *graded]
    annealer.aim(objective_weights.ranked(plan, objectives), objective_weights.ranking(objectives))
    annealer.start_from(best)
    services, service_of_row = router.layout.services, annealer.instance.service_of_row
    burden = objective_weights.ranked(plan, graded)
    while stop.seconds_left() > 0:
        running = router.movable[services["may_be_dropped"][router.movable] & router.runs(router.movable)]
        if not len(running):
            break
        costs = router.context.scores[services["first_train"][running]] @ burden
        dropped = running[np.argsort(-costs)[: 1 + len(running) // _MOST_COUNTS]]
        schedule = router.schedule()
        schedule["runs"][np.isin(service_of_row, dropped)] = False
        annealer.start_from(schedule)
        router.annealing.max_optional = router.totals[records.TRAINS] + 1e-6
        # Fuller timetables are harder, and get more of the time.
        seconds = stop.seconds_left() * 2 / (min(len(running), _MOST_COUNTS) + 1)
        annealer.cool(_STEP, AnyOf(stop, TimeLimit(seconds)))
        annealer.publish()
        router.load(annealer.best)
    router.annealing.max_optional = FAR


def _blend(annealer: Annealer, best: Schedule, graded: list[Objective], stop: Stop) -> None:
    plan = annealer.search.plan
    blends = np.vstack([np.eye(len(graded))[1:] + 1e-3, annealer.random.dirichlet(np.ones(len(graded)), _BLENDS)])
    for done, blend in enumerate(blends[np.argsort(-blends[:, 0])]):
        if stop.seconds_left() <= 0:
            return
        shares = dict(zip(graded, blend.tolist(), strict=True))
        weights = objective_weights.blended(plan, shares | ({"trains": 1.0} if "trains" in plan.objectives else {}))
        annealer.aim(weights, np.vstack([objective_weights.objective_rows([]), np.append(weights, [0, 0])]))
        annealer.start_from(best)
        annealer.cool(_STEP, AnyOf(stop, TimeLimit(stop.seconds_left() / (len(blends) - done))))
        annealer.publish()
        best = annealer.best


def widen_buffers(annealer: Annealer, best: Schedule, stop: Stop, share_for_the_rest: float) -> tuple[Schedule, int]:
    """Ask for more and more room between all trains. Returns the last timetable that had it, and that room."""
    search, params = annealer.search, annealer.router.search
    annealer.aim_at_objectives()
    reached, step = 0, _FIRST_CLEARANCE
    while stop.seconds_left() > 0 and step:
        params.clearance = reached + step
        annealer.start_from(best)
        annealer.repair(AnyOf(stop, TimeLimit(min(stop.seconds_left() / 4, 5))))
        if not annealer.has_conflict_free_best:
            step //= 2
            continue
        annealer.cool(_STEP, AnyOf(stop, TimeLimit(stop.seconds_left() * share_for_the_rest / 3)))
        best = annealer.best
        stability = search.offer(annealer.instance.timetable_of(best)).scores.stability
        if stability is None:
            break
        reached = max(reached + step, int(stability))
        step = max(step, reached // 2)
    params.clearance = 0
    return best, reached
