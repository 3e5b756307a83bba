"""The one way to run a solver."""

import pkgutil
from collections.abc import Callable
from contextlib import suppress

from railplanner.model.stop_criteria import Abandoned, Stop, TimeLimit
from railplanner.solvers.contract import Listener, Problem, Result
from railplanner.solvers.inherited_conflicts import ease_inherited
from railplanner.solvers.methods import DEFAULT_METHOD, method_named
from railplanner.solvers.overload import is_hopeless, prove_overload
from railplanner.solvers.partial_timetables import explain_pins
from railplanner.solvers.search import Search
from railplanner.solvers.settings import resolve_settings

_COUNTING_SECONDS, _LONGEST_COUNTING_SECONDS = 0.2, 1.0


def solve(
    problem: Problem, stop: Stop, seed: int = 0, method: str = DEFAULT_METHOD, listener: Listener | None = None
) -> Result:
    """Blocks until `stop` says so or the method is done. `listener` may be called from any thread."""
    chosen = method_named(method)
    search = Search(method, problem, resolve_settings(chosen.settings, problem.settings), stop, seed, listener)
    with suppress(Abandoned):
        if is_hopeless(search, TimeLimit(_LONGEST_COUNTING_SECONDS)):
            return search.result()
    # A method runs even if the time is up, since it is what offers the start.
    with suppress(Abandoned):
        pkgutil.resolve_name(chosen.entry)(search)
        if not search.proof and (search.best is None or search.best.breaches):
            prove_overload(search, TimeLimit(_COUNTING_SECONDS))
    if search.to_keep:
        from railplanner.solvers.change_reduction import reduce_changes

        reduce_changes(search)
    explain_pins(search)
    if search.best and any(service.status == "fixed" for service in problem.plan.services):
        search.swap_best(ease_inherited(problem.plan, search.best.timetable, search.free_trains()))
    return search.result()


def warm_up(
    method: str = DEFAULT_METHOD, on_compile: Callable[[], None] | None = None, problem: Problem | None = None
) -> float:
    """Load what the method needs for `problem`, or for any. Returns the seconds spent on one-off compilation."""
    chosen = method_named(method)
    pkgutil.resolve_name(chosen.entry)
    if not (kernels := chosen.kernels_for(has_start=problem is None or bool(problem.start_paths()))):
        return 0.0
    from railplanner.solvers.path_search.warm_up import load_kernels

    return load_kernels(kernels, on_compile)
