"""Small problems whose answers can be worked by hand, and a short way to solve them."""

from railplanner.model.stop_criteria import AnyOf, TimeLimit, When
from railplanner.solvers.contract import Problem
from railplanner.solvers.runner import solve, warm_up
from tests.builders import line_data, project_from, service_data

FAMILIES = ["auto", "cpsat", "refine", "insert", "moaco", "ga", "mealpy-ga"]
# Methods end by their own count of steps here, so that a slow machine changes no result.
BRIEF = {
    "ga": {"generations": 3, "population": 6},
    "moaco": {"iterations": 6, "ants": 2, "refine_share": 0},
}


def solved(project, method, seconds=60, seed=0, start=None, free=None, published=None, listener=None, **settings):
    warm_up(method)
    problem = Problem(project, start, free, _brief(method) | settings, published=published)
    return solve(problem, TimeLimit(seconds), seed, method, listener)


def first_conflict_free(project, method, start=None):
    """Stops the method as soon as it has one."""
    warm_up(method)
    seen = []
    stop = AnyOf(TimeLimit(120), When(lambda: any(progress.breaches == 0 for progress in seen)))
    return solve(Problem(project, start, settings=_brief(method)), stop, 0, method, seen.append)


def _brief(method):
    return {"epochs": 5, "population": 10} if method.startswith("mealpy") else BRIEF.get(method, {})


def wishing(name, route, time, window=("06:00", "10:00"), **changes):
    service = service_data(name, route, window, **changes)
    service["calls"][0]["wish_dep"] = time
    return service


def crossing(**changes):
    """Both wish to leave at 08:00 and would meet at B, where the single track costs each a minute's wait."""
    services = [wishing("Up", "ABC", "08:00"), wishing("Down", "CBA", "08:00")]
    return project_from(line_data(**{"services": services, "objectives": ["deviation", "lost_time"]} | changes))


def requests(amounts, window=("08:00", "08:03"), **changes):
    """Optional trains that all wish for 08:00; the headway is three minutes."""
    services = [
        wishing(f"R{amount}", "ABC", "08:00", window, status="optional", step=60)
        | {"value": {"model": "linear", "amount": amount, "per_minute": amount / 100}}
        for amount in amounts
    ]
    return project_from(line_data(**{"services": services, "objectives": ["revenue"]} | changes))
