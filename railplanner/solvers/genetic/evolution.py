"""The method `ga`."""

from collections import deque
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from railplanner.rules.rulebook import Ints
from railplanner.solvers.bounds import aim_for_the_ideal
from railplanner.solvers.genetic.decoders import decode_orders, decode_vector
from railplanner.solvers.genetic.encodings import Encoding, OrderEncoding, VectorEncoding, fitting_encoding
from railplanner.solvers.partial_timetables import offer_partial
from railplanner.solvers.path_search.annealer import Annealer, Cooling
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.router import Router
from railplanner.solvers.search import Search
from railplanner.solvers.threads import run_together

_LOCAL_SEARCH = Cooling(hot=60, cold=10, sweeps=2)
_POPULATION_ROWS = 20_000_000


class _Individual(NamedTuple):
    rank: tuple[float, ...]
    genes: Any
    outline: Ints
    """When each train starts and ends, or that it does not run: what likeness is measured by."""


def run(search: Search) -> None:
    search.offer_start()
    aim_for_the_ideal(search)
    _Evolution(search, Instance.of(search)).run()
    offer_partial(search)


def load_kernels(router: Router) -> None:
    router.run(decode_vector, router.blank_schedule(), router.movable, 0.0)
    router.run(decode_orders, router.movable, np.zeros((0, 2), np.int64), router.movable)


class _Evolution:
    def __init__(self, search: Search, instance: Instance) -> None:
        self.search, self.instance = search, instance
        name = search.settings["encoding"]
        self.by_orders = (fitting_encoding(search.plan) if name == "fitting" else name) == "orders"
        self.encoding: Encoding[Any] = OrderEncoding(instance) if self.by_orders else VectorEncoding(instance)
        self.size = max(2, min(search.integer("population"), _POPULATION_ROWS // max(len(instance.layout.rows), 1)))
        self.random = np.random.default_rng(search.seed)
        self.annealers = [Annealer(search, instance, search.seed * 1000 + n) for n in range(search.threads)]
        self.population: list[_Individual] = []

    def run(self) -> None:
        search = self.search
        search.report("First population", at_once=True)
        self.population = self._raise([None] * self.size)
        for generation in range(1, search.integer("generations") + 1):
            if search.is_over:
                break
            for child in self._raise([self._conceive() for _ in range(self.size)]):
                self._admit(child)
            search.report(f"Evolving {'train orders' if self.by_orders else 'the vector'}", generation)
        if search.proof:
            self.annealers[0].drop_idle_waits()

    def _parent(self) -> _Individual:
        ordered = sorted(self.population, key=lambda individual: individual.rank)
        if self.by_orders:
            # A roulette wheel on ranks, since scores that differ by a thousandth would make all slices alike.
            slices = np.arange(len(ordered), 0, -1.0)
            return ordered[self.random.choice(len(ordered), p=slices / slices.sum())]
        return ordered[int(self.random.integers(len(ordered), size=2).min())]

    def _conceive(self) -> Any:
        mother, father = self._parent().genes, self._parent().genes
        crosses = self.random.random() < self.search.number("crossover")
        return self.encoding.cross(mother, father, self.random) if crosses else mother

    def _raise(self, chromosomes: list[Any]) -> list[_Individual]:
        """None stands for a founder, who is built greedily in a random order."""
        waiting = deque(enumerate(chromosomes))
        grown: dict[int, _Individual] = {}

        def work(annealer: Annealer) -> None:
            while not (self.search.is_over and (grown or self.population)):
                try:
                    index, genes = waiting.popleft()
                except IndexError:
                    return
                grown[index] = self._grow(annealer, genes, from_start=index == 0)

        run_together(self.search, [partial(work, annealer) for annealer in self.annealers])
        return [grown[index] for index in sorted(grown)]

    def _grow(self, annealer: Annealer, genes: Any, *, from_start: bool) -> _Individual:
        search, instance, router = self.search, self.instance, annealer.router
        if genes is None:
            start = search.start
            annealer.construct(
                instance.schedule_of(start) if start and from_start else instance.held_schedule, search, 0
            )
        else:
            self.encoding.express(router, genes, search.number("mutation"), annealer.random)
            router.forget_best()
            router.anneal(0)
        if search.settings["local_search"]:
            annealer.cool(_LOCAL_SEARCH, search)
        annealer.publish()
        best, first = annealer.best, router.trains["first_row"]
        ends = np.column_stack([best["dep"][first], best["arr"][first + router.trains["row_count"] - 1]])
        outline = np.where(best["runs"][first, None], ends, -1)
        return _Individual(annealer.best_rank, self.encoding.genes_of(best), outline)

    def _admit(self, child: _Individual) -> None:
        """Crowding: a child competes with its likest member, so that no family takes over and the best never dies."""
        unlike = [int((member.outline != child.outline).any(axis=1).sum()) for member in self.population]
        likest = int(np.argmin(unlike))
        worst = max(range(len(self.population)), key=lambda index: self.population[index].rank)
        is_new = unlike[likest] > self.search.number("diversity") * len(child.outline)
        rival = worst if is_new else likest
        if child.rank <= self.population[rival].rank:
            self.population[rival] = child
