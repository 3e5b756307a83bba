"""Puts the objectives on one scale, whose unit is about one second of one train's time."""

from collections.abc import Sequence
from statistics import fmean

from railplanner.model.plan import Objective, Plan
from railplanner.rules.scores import OBJECTIVES, as_cost

# A train outweighs the hours that it may lose on its way, so that what follows `trains` can keep its full weight.
_TRAIN_WORTH = 40_000.0
_REQUEST_WORTH = 3600.0
_LEG_ENERGY_WORTH = 300.0
# Moving a train by a second misses each of its wishes by one. Temperatures and prices suit this many wishes a train.
_USUAL_WISHES = 3
_NEXT_IN_RANK = 1e-3


def worths(plan: Plan) -> dict[Objective, float]:
    """What one unit of each score costs; negative where more is better."""
    priority = fmean([service.priority for service in plan.services] or [1]) or 1
    amount = fmean([abs(service.value.amount) for service in plan.services if service.value] or [1]) or 1
    energy = fmean([abs(run.energy[0]) for link in plan.links for run in link.runs if run.energy] or [1]) or 1
    wishes = sum((c.wish_arr is not None) + (c.wish_dep is not None) for s in plan.services for c in s.calls)
    worth = dict.fromkeys(OBJECTIVES, 1 / priority)
    worth["deviation"] /= max(1, wishes / (_USUAL_WISHES * len(plan.services) or 1))
    worth["energy"] *= _LEG_ENERGY_WORTH / energy
    worth["trains"] *= _TRAIN_WORTH
    worth["revenue"] = _REQUEST_WORTH / amount
    return {name: as_cost(name, value) for name, value in worth.items()}


def ranked_shares(objectives: Sequence[Objective]) -> dict[Objective, float]:
    """Shares of the worths under which each objective all but decides over the next. Stability has none."""
    shares: dict[Objective, float] = {}
    share = 1.0
    for name in objectives:
        if name != "stability":
            shares[name] = share / 4 if name == "trains" and shares else share
            share *= 1 if name == "trains" else _NEXT_IN_RANK
    return shares
