"""Runs a mealpy optimiser without the bookkeeping that would take more time than the fitness does."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from mealpy import FloatVar, Problem

from railplanner.rules.rulebook import Floats


class _Cost(NamedTuple):
    """Stands in for mealpy's Target, which builds and copies three arrays around one number."""

    fitness: float

    @property
    def objectives(self) -> list[float]:
        return [self.fitness]

    def copy(self) -> "_Cost":
        return self


class _Box(Problem):  # type: ignore[misc]
    """Genes from -1 to 1. mealpy's general problem encodes and decodes each solution, variable by variable."""

    def __init__(self, fitness: Callable[[Floats], float], size: int, seed: int) -> None:
        self._fitness, self._size, self._random = fitness, size, np.random.default_rng([seed, 1])
        super().__init__(FloatVar(lb=[-1.0] * size, ub=[1.0] * size), minmax="min", log_to=None)

    def obj_func(self, genes: Floats) -> float:
        return self._fitness(genes)

    def get_target(self, genes: Floats) -> _Cost:
        return _Cost(self._fitness(genes))

    def generate_solution(self, encoded: bool = True) -> Floats:
        return self._random.random(self._size) * 2 - 1

    def correct_solution(self, genes: Floats) -> Floats:
        return np.fmin(np.fmax(genes, -1.0), 1.0)


def run_lean(
    optimiser: Any,
    fitness: Callable[[Floats], float],
    size: int,
    seed: int,
    on_epoch: Callable[[int], None],
    *,
    from_zero: bool,
) -> None:
    """The first population is random, but `from_zero` gives it one member whose genes are all 0."""

    def tournament(members: list[Any], k_way: float = 0.2, output: int = 2, reverse: bool = False) -> list[int]:
        drawn = optimiser.generator.permutation(len(members))[: int(k_way * len(members)) if k_way < 1 else k_way]
        ranked = sorted(drawn.tolist(), key=lambda index: members[index].target.fitness)
        return ranked[-output:] if reverse else ranked[:output]

    # mealpy's own tracking copies the population and measures its spread in every epoch.
    optimiser.track_optimize_step = lambda _, epoch, runtime: on_epoch(epoch)
    optimiser.track_optimize_process = lambda: None
    optimiser.get_index_kway_tournament_selection = tournament
    box = _Box(fitness, size, seed)
    first = [np.zeros(size)] * from_zero + [box.generate_solution() for _ in range(optimiser.pop_size - from_zero)]
    with np.errstate(all="ignore"):
        optimiser.solve(box, starting_solutions=first, seed=seed)
