"""Runs CP-SAT on a model under a stop criterion."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from railplanner.model.stop_criteria import Stop
from railplanner.model.timetable import Timetable
from railplanner.solvers.exact.expressions import Expression
from railplanner.solvers.exact.model import ExactModel

_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class SatResult:
    timetable: Timetable | None
    cost: int
    is_proved: bool
    """The timetable is the model's best; or, with no timetable, the model has none."""


class _Improvements(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ExactModel, found: Callable[[Timetable], object]) -> None:
        super().__init__()
        self._model, self._found = model, found

    def on_solution_callback(self) -> None:
        self._found(self._model.timetable(self.value))


def new_solver(seed: int, workers: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.num_workers = workers
    solver.parameters.catch_sigint_signal = False
    # With substitution, the presolve of OR-Tools 9.15 fails a check on some models, which ends the whole process.
    solver.parameters.presolve_substitution_level = 0
    return solver


def run_solver(solver: cp_model.CpSolver, model: cp_model.CpModel, stop: Stop, callback: Any = None) -> Any:
    """Returns CP-SAT's status."""
    seconds = stop.seconds_left()
    if seconds <= 0:
        return cp_model.UNKNOWN
    solver.parameters.max_time_in_seconds = min(seconds, 1e9)
    done = threading.Event()

    def watch() -> None:
        # CP-SAT forgets a stop that comes before its search has begun, so keep asking.
        while not done.wait(_POLL_SECONDS):
            if stop.seconds_left() <= 0:
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return solver.solve(model, callback)
    finally:
        done.set()
        watcher.join()


def minimise(
    model: ExactModel,
    cost: Expression,
    stop: Stop,
    solver: cp_model.CpSolver,
    *,
    found: Callable[[Timetable], object] | None = None,
    bounded: Callable[[float], None] | None = None,
    complete_hint: bool = False,
) -> SatResult:
    """`found` hears of each improvement, and `bounded` of each better lower bound on the cost."""
    sat = model.terms.model
    if not isinstance(cost, int):
        sat.minimize(cost)
    if complete_hint:
        _complete_hint(sat, stop)
    if bounded and not isinstance(cost, int):
        solver.best_bound_callback = bounded
    status = run_solver(solver, sat, stop, _Improvements(model, found) if found else None)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return SatResult(None, 0, status == cp_model.INFEASIBLE)
    if bounded and not isinstance(cost, int) and math.isfinite(solver.best_objective_bound):
        bounded(solver.best_objective_bound)
    value = cost if isinstance(cost, int) else solver.value(cost)
    return SatResult(model.timetable(solver.value), value, status == cp_model.OPTIMAL)


def _complete_hint(sat: cp_model.CpModel, stop: Stop) -> None:
    """Only times and choices are hinted at first. CP-SAT often drops such a hint, so work out the rest."""
    solver = new_solver(0, 1)
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.max_deterministic_time = 1
    if run_solver(solver, sat, stop) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = list(solver.response_proto.solution)
        sat.clear_hints()
        sat.proto.solution_hint.vars.extend(range(len(values)))
        sat.proto.solution_hint.values.extend(values)
