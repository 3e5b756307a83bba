"""The Pareto archive of the ants' timetables, and its regions."""

from typing import NamedTuple

import numpy as np

from railplanner.rules.pareto import non_dominated
from railplanner.rules.rulebook import Floats, Ints, ints
from railplanner.solvers.path_search.records import Schedule


class Tour(NamedTuple):
    costs: Floats
    """The objectives in their order, less being better, and last the seconds of conflict."""
    schedule: Schedule
    chosen: Ints
    """Its nodes in layer 1."""

    @property
    def conflict(self) -> float:
        return float(self.costs[-1])


class ParetoArchive:
    def __init__(self, capacity: int) -> None:
        self.tours: list[Tour] = []
        self._capacity = capacity

    def add(self, tours: list[Tour]) -> list[Tour]:
        """Returns those that have entered."""
        pool = self.tours + tours
        costs = np.array([tour.costs for tour in pool]).round(6)
        kept = ints(non_dominated(costs))
        if len(kept) > self._capacity:
            # Those with the most conflict go first; of equals, every other one, which keeps the spread.
            by_first = kept[np.argsort(costs[kept, 0], kind="stable")]
            thinning = np.arange(len(kept)) % 2 * np.random.default_rng(len(pool)).random(len(kept))
            thinning[np.isin(by_first, kept[costs[kept].argmin(axis=0)])] = -1
            kept = by_first[np.lexsort((thinning, costs[by_first, -1]))][: self._capacity]
        entered = [pool[index] for index in kept if index >= len(self.tours)]
        self.tours = [pool[index] for index in kept]
        return entered

    def regions(self, colonies: int) -> list[list[Tour]]:
        """Equal shares of the archive, each colony in turn taking what is best in its objective.

        Each is sorted by conflict and then by that objective. While the archive is small, colonies share its tours.
        """
        regions: list[list[Tour]] = [[] for _ in range(colonies)]
        rest = list(range(len(self.tours)))
        for turn in range(max(len(self.tours), colonies) if self.tours else 0):
            colony = turn % colonies
            best = min(rest or range(len(self.tours)), key=lambda index: self.rank(self.tours[index], colony))
            regions[colony].append(self.tours[best])
            rest = [index for index in rest if index != best]
        return regions

    @staticmethod
    def rank(tour: Tour, colony: int) -> tuple[float, ...]:
        return tour.conflict, tour.costs[colony], *tour.costs
