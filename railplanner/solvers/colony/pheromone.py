"""A colony's MAX-MIN pheromone on both layers."""

from typing import NamedTuple

import numpy as np

from railplanner.solvers.colony.archive import Tour
from railplanner.solvers.pathing import records
from railplanner.solvers.pathing.instance import Instance
from railplanner.solvers.pathing.records import Array

_LARGEST_CLIQUE = 2048


class Trail(NamedTuple):
    """One layer's settings. The upper limit is 1."""

    evaporation: float
    floor: float


class Pheromone:
    def __init__(self, instance: Instance, groups: int, order: Trail, path: Trail) -> None:
        self._order, self._path = order, path
        size = max(1, min(2 * groups, _LARGEST_CLIQUE))
        self.clique = np.ones((size + 1, size), np.float32)
        layout, state = instance.layout, instance.empty
        self.nodes = np.ones(int((layout.calls["arr_count"] + layout.calls["dep_count"]).sum()), np.float32)
        leads = layout.services["train"][state.rows["service"]] == state.rows["train"]
        self._rows = np.flatnonzero(leads & (layout.services["is_open"][state.rows["service"]] == 1))
        self._calls = layout.calls[state.rows["call"][self._rows]]
        self._services = layout.services[state.rows["service"][self._rows]]

    def update(self, deposits: list[tuple[Tour, float]]) -> None:
        self.clique *= 1 - self._order.evaporation
        self.nodes *= 1 - self._path.evaporation
        size = self.clique.shape[1]
        for tour, amount in deposits:
            chosen = tour.chosen % size
            earlier, later = np.triu_indices(min(len(chosen), size), 1)
            self.clique[chosen[earlier], chosen[later]] += amount * self._order.evaporation
            self.clique[size, chosen] += amount * self._order.evaporation
            self.nodes[self._nodes_of(tour.schedule)] += amount * self._path.evaporation
        self.clique.clip(self._order.floor, 1, out=self.clique)
        self.nodes.clip(self._path.floor, 1, out=self.nodes)

    def _nodes_of(self, schedule: Array) -> Array:
        rows, calls, grid = schedule[self._rows], self._calls, self._services["grid"]
        first, found = self._services["nodes"] + calls["nodes"], []
        for column, name, start in ((records.ARR, "arr", first), (records.DEP, "dep", first + calls["arr_count"])):
            index = (rows[:, column] - calls[f"{name}_first"]) // grid
            found.append(
                (start + index)[(rows[:, records.STOP] >= 0) & (index >= 0) & (index < calls[f"{name}_count"])]
            )
        return np.concatenate(found)
