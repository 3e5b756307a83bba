"""Pareto dominance among cost vectors. Less is better, and a cost may be infinite."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Costs = Sequence[float] | NDArray[np.float64]
CostRows = Sequence[Costs] | NDArray[np.float64]


def weakly_dominates(costs: Costs, other: Costs) -> bool:
    """Whether `costs` is no worse than `other` in every objective."""
    return all(mine <= theirs for mine, theirs in zip(costs, other, strict=True))


def non_dominated(points: CostRows) -> list[int]:
    """The places of the points that no other dominates, in rising order. Of equal points, only the first."""
    # moocore is slow to load, and most runs never get here.
    import moocore

    if len(points) < 2:
        return list(range(len(points)))
    # Ranks keep the order of each objective, and are finite.
    ranks = np.column_stack([np.unique(column, return_inverse=True)[1] for column in np.array(points, float).T])
    distinct, first = np.unique(ranks, axis=0, return_index=True)
    return sorted(first[moocore.is_nondominated(distinct)].tolist())


def hypervolume(points: CostRows, reference: Costs) -> float:
    """The volume between the points and the reference. Those that do not beat it in every objective add nothing."""
    import moocore

    inside = np.array(points, float).reshape(-1, len(reference))
    inside = inside[(inside < np.array(reference)).all(axis=1)]
    if np.isinf(inside).any():
        return float("inf")
    return float(moocore.hypervolume(inside, ref=reference)) if len(inside) else 0.0
