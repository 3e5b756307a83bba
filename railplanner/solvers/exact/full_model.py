"""The method `cpsat`: the whole problem as one model, one objective after the other."""

from collections.abc import Sequence

from railplanner.model.clock import DAY, HOUR
from railplanner.model.plan import Objective, Plan
from railplanner.model.stop_criteria import Abandoned, AnyOf, Stop, TimeLimit
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.rules.scores import TITLES, as_cost
from railplanner.solvers.exact.diagnosis import explain_contradiction
from railplanner.solvers.exact.driver import minimise, new_solver
from railplanner.solvers.exact.model import ExactModel, Scope, TooLarge
from railplanner.solvers.exact.objectives import scale_of
from railplanner.solvers.partial_timetables import offer_partial
from railplanner.solvers.search import Search

_FEW_TRAINS = 30
_IDLE_WAITS_SECONDS = 1.0


def run(search: Search) -> None:
    search.offer_start()
    try:
        solve_whole(search, search, search.integer("workers"), drops_idle_waits=True)
    except TooLarge:
        search.explanation.append("The project is too large for one exact model; use the method auto or refine.")
    except Abandoned:
        pass
    if search.proof == "infeasible":
        search.offer(search.best.timetable if search.best else search.wished.timetable)
        offer_partial(search)


def solve_whole(search: Search, stop: Stop, workers: int, *, drops_idle_waits: bool = False) -> None:
    """Sets the search's proof if it gets that far. Raises Abandoned if a model cannot be built."""
    plan = search.plan
    reached: list[int] = []
    free, held = search.free_trains(), list(search.held.values())
    consistent = search.consistent_services()
    for stage, objective in enumerate(plan.objectives, 1):
        search.report(f"Exact search for {TITLES[objective].lower()}", at_once=True)
        objectives = plan.objectives[:stage]
        unit = search.common_unit(*held) if _grid_is_exact(plan, objectives) else 1
        max_spare, covers_all = _spare_horizon(search, len(free)) if "stability" in objectives else (0, True)
        hints = search.best.timetable.by_train if search.best and not search.best.breaches else None
        scope = Scope(free, held, hints, unit=unit, max_spare=max_spare, consistent=consistent)
        model = ExactModel(plan, search.envelopes, scope, stop)
        for earlier, cost in zip(objectives, reached, strict=False):
            model.terms.between(model.cost(earlier), None, cost)
        outcome = minimise(
            model,
            model.cost(objective),
            stop,
            new_solver(search.seed, workers),
            found=search.offer,
            bounded=_BoundReport(search, max_spare) if stage == 1 else None,
            complete_hint=hints is not None,
        )
        if outcome.timetable is None:
            if outcome.is_proved and stage == 1:
                explain_contradiction(search, search.envelopes, stop)
            return
        stability = search.offer(outcome.timetable).scores.stability
        capped = objective == "stability" and not covers_all and outcome.cost == -max_spare and stability is not None
        if not outcome.is_proved or capped:
            return
        # A tight pair of held trains caps the stability, and must not be beaten at the next objective's expense.
        reached.append(
            max(outcome.cost, -int(stability)) if objective == "stability" and stability is not None else outcome.cost
        )
    if drops_idle_waits and not {"travel_time", "lost_time", "stability"} & set(plan.objectives):
        _drop_idle_waits(search, model, outcome.cost, AnyOf(stop, TimeLimit(_IDLE_WAITS_SECONDS)), workers)
    search.conclude("optimal")


def _drop_idle_waits(search: Search, model: ExactModel, best_cost: int, stop: Stop, workers: int) -> None:
    model.terms.between(model.cost(search.plan.objectives[-1]), None, best_cost)
    minimise(model, model.cost("lost_time"), stop, new_solver(search.seed, workers), found=search.offer)


def _grid_is_exact(plan: Plan, objectives: Sequence[Objective]) -> bool:
    """Whether some best timetable lies on the grid of the data's common unit."""
    curves = "revenue" in objectives and any(s.value and s.value.model == "curve" for s in plan.services)
    return not (curves or {"energy", "stability"} & set(objectives) or any(link.stretch for link in plan.links))


def _spare_horizon(search: Search, trains: int) -> tuple[int, bool]:
    """The highest stability worth modelling, and whether no timetable with a pair can reach it."""
    plan = search.plan
    if trains > _FEW_TRAINS:
        return HOUR // 2, False
    if plan.cycle:
        return plan.cycle + 1, plan.cycle != DAY or all(len(service.days) == 7 for service in plan.services)
    times = [time for path in search.held.values() for time in (path.arrivals[0], path.departures[-1])]
    for envelope in search.envelopes.values():
        times += [envelope.times[0][0], envelope.times[-1][1] + envelope.service.count * envelope.service.period]
    return max(times, default=0) - min(times, default=0) + 1, True


class _BoundReport:
    """Turns a bound on the model's cost into one on the first score."""

    def __init__(self, search: Search, max_spare: int) -> None:
        self._search, self._objective, self._max_spare = search, search.plan.objectives[0], max_spare
        held = judge(search.plan, Timetable(paths=tuple(search.held.values())))
        self._constant = 0 if self._objective == "stability" else held.scores.of(self._objective) or 0
        # The judge scores whole services only, so with part of a group held the constant is unknown.
        self._is_known = len(held.table.paths) == len(search.held)

    def __call__(self, cost: float) -> None:
        if self._is_known and not (self._objective == "stability" and -cost >= self._max_spare):
            value = cost / scale_of(self._search.plan, self._objective)
            self._search.tighten_bound(self._constant + as_cost(self._objective, value))
