"""Turns objectives into the weights of a path's cost."""

from collections.abc import Mapping, Sequence

import numpy as np

from railplanner.model.plan import Objective, Plan
from railplanner.rules.rulebook import Floats
from railplanner.rules.scores import as_cost
from railplanner.solvers.objective_scaling import ranked_shares, worths
from railplanner.solvers.path_search import records

_TOTALS = np.eye(records.TOTAL_COUNT)
PLACES: dict[Objective, int] = {
    "travel_time": records.TRAVEL,
    "lost_time": records.LOST,
    "deviation": records.DEVIATION,
    "energy": records.ENERGY,
    "trains": records.TRAINS,
    "revenue": records.REVENUE,
}
# With no other reason to choose, a train should stay as it is in the start, or else not wait for nothing.
_CHANGE_WEIGHT, _IDLE_WEIGHT = 2e-6, 1e-5


def blended(plan: Plan, shares: Mapping[Objective, float]) -> Floats:
    """Stability is left out: searches serve it through the clearance that they keep."""
    weights = np.zeros(records.SCORE_COUNT)
    weights[records.CHANGE], weights[records.IDLE] = _CHANGE_WEIGHT, _IDLE_WEIGHT
    worth = worths(plan)
    for name, place in PLACES.items():
        weights[place] += worth[name] * shares.get(name, 0)
    return weights


def ranked(plan: Plan, objectives: Sequence[Objective]) -> Floats:
    """Weights under which each objective all but decides over the next."""
    return blended(plan, ranked_shares(objectives))


def objective_rows(objectives: Sequence[Objective]) -> Floats:
    """Rows of weights on the totals: all trains placed, then no conflict, then the objectives in their order."""
    rows: list[tuple[int, float]] = [(records.UNPLACED, 1), (records.CONFLICT, 1)]
    rows += [(PLACES[name], as_cost(name, 1)) for name in objectives if name in PLACES]
    return np.array([sign * _TOTALS[place] for place, sign in rows])


def ranking(objectives: Sequence[Objective]) -> Floats:
    """For `Context.ranking`, in the order of `Search.rank`."""
    return np.vstack([objective_rows(objectives), -_TOTALS[records.KEPT], _TOTALS[[records.CHANGE, records.LOST]]])


def scores_of(totals: Floats) -> dict[Objective, float]:
    return {name: float(totals[place]) for name, place in PLACES.items()}
