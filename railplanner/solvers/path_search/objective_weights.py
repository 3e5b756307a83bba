"""Turns objectives into the weights of a path's cost."""

from collections.abc import Mapping, Sequence

import numpy as np

from railplanner.model.plan import Objective, Plan
from railplanner.rules.scores import as_cost
from railplanner.solvers.objective_scaling import ranked_shares, worths
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.records import Array

PLACES: dict[Objective, int] = {
    "travel_time": records.TRAVEL,
    "lost_time": records.LOST,
    "deviation": records.DEVIATION,
    "energy": records.ENERGY,
    "trains": records.TRAINS,
    "revenue": records.REVENUE,
}
_DAWDLING = 1e-5


def blended(plan: Plan, shares: Mapping[Objective, float]) -> Array:
    """Stability is left out: searches serve it through the clearance that they keep."""
    weights = np.zeros(records.SCORE_COUNT)
    # With no other reason to choose, a train should not dawdle.
    weights[records.LOST] = _DAWDLING
    worth = worths(plan)
    for name, place in PLACES.items():
        weights[place] += worth[name] * shares.get(name, 0)
    return weights


def ranked(plan: Plan, objectives: Sequence[Objective]) -> Array:
    """Weights under which each objective all but decides over the next."""
    return blended(plan, ranked_shares(objectives))


def ranking(objectives: Sequence[Objective]) -> Array:
    """The rows of `Memory.ranking`: all trains placed, then no conflict, the objectives in their order, lost time."""
    rows: list[tuple[int, float]] = [(records.UNPLACED, 1), (records.CONFLICT, 1)]
    rows += [(PLACES[name], as_cost(name, 1)) for name in objectives if name in PLACES]
    rows += [(records.LOST, 1)] if objectives else []
    table = np.zeros((len(rows), records.UNPLACED + 1))
    for row, (place, sign) in enumerate(rows):
        table[row, place] = sign
    return table


def scores_of(totals: Array) -> dict[Objective, float]:
    return {name: float(totals[place]) for name, place in PLACES.items()}
