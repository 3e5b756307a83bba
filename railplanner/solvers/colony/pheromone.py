"""A colony's MAX-MIN pheromone on both layers."""

from typing import NamedTuple

import numpy as np

from railplanner.solvers.colony.ant import lay_trail
from railplanner.solvers.colony.archive import Tour
from railplanner.solvers.path_search.context import Layout
from railplanner.solvers.path_search.router import Router

_LARGEST_CLIQUE = 2048
_MOST_NODES = 10_000_019


def node_count(layout: Layout) -> int:
    """In the graphs of all services."""
    calls = layout.calls
    return int(((calls["arr_count"] + calls["dep_count"]) * (calls["options_end"] - calls["options"])).sum())


class Trail(NamedTuple):
    """One layer's settings. The upper limit is 1."""

    evaporation: float
    floor: float


class Pheromone:
    def __init__(self, router: Router, order: Trail, path: Trail) -> None:
        self._router, self._order, self._path = router, order, path
        size = max(1, min(2 * len(router.movable), _LARGEST_CLIQUE))
        self.clique = np.ones((size + 1, size), np.float32)
        self.nodes = np.ones(max(1, min(node_count(router.layout), _MOST_NODES)), np.float32)

    def update(self, deposits: list[tuple[Tour, float]]) -> None:
        self.clique *= 1 - self._order.evaporation
        self.nodes *= 1 - self._path.evaporation
        router, size = self._router, self.clique.shape[1]
        for tour, amount in deposits:
            chosen = tour.chosen % size
            earlier, later = np.triu_indices(min(len(chosen), size), 1)
            self.clique[chosen[earlier], chosen[later]] += amount * self._order.evaporation
            self.clique[size, chosen] += amount * self._order.evaporation
            router.run(lay_trail, tour.schedule, router.movable, self.nodes, amount * self._path.evaporation)
        self.clique.clip(self._order.floor, 1, out=self.clique)
        self.nodes.clip(self._path.floor, 1, out=self.nodes)
