"""The methods `mealpy-*`."""

import pkgutil
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Stop, TimeLimit
from railplanner.rules.rulebook import Floats
from railplanner.solvers.market.algorithms import ALGORITHMS
from railplanner.solvers.market.fitness import Requests, gene_limits, select_greedily
from railplanner.solvers.market.lean import run_lean
from railplanner.solvers.partial_timetables import offer_partial
from railplanner.solvers.path_search.annealer import Annealer
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.jit import without_dispatch
from railplanner.solvers.path_search.router import Router
from railplanner.solvers.search import Search

# CMA-ES factors a matrix of genes × genes for each sample, and cannot be stopped while it does.
_MOST_CMA_GENES = 600
_SHARE_BEFORE_REPAIR = 0.8
_PUBLISH_SECONDS = 0.25
_REMEMBERED_BYTES = 20_000_000
# Good timetables have few extra dwells and many shifts to the very end of a window, so genes make both likely.
_NO_EXTRA_DWELL_BELOW = 0.5
_OVERSHOOT = 1.3


class _Stopped(Exception):
    """mealpy looks at its termination only between epochs, which can be seconds apart."""


def run(search: Search) -> None:
    search.offer_start()
    algorithm = ALGORITHMS[search.method.removeprefix("mealpy-")]
    fitness = _Fitness(search, _MOST_CMA_GENES if algorithm.name == "cma-es" else None)
    with suppress(_Stopped):
        fitness(np.zeros(fitness.size))
        if fitness.size:
            parameters = {setting.name: search.settings[setting.name] for setting in algorithm.parameters}
            population = search.integer("population")
            optimiser_class = pkgutil.resolve_name(f"mealpy.{algorithm.source}")
            optimiser = optimiser_class(search.integer("epochs"), population + population % 2, **parameters)
            # One spare gene, since mealpy's operators fail on a vector of one.
            size, report = fitness.size + 1, partial(search.report, algorithm.title)
            run_lean(optimiser, fitness, size, search.seed, report, from_zero=bool(search.settings["from_wishes"]))
    fitness.finish()
    offer_partial(search)


def load_kernels(router: Router) -> None:
    blank, none = router.blank_schedule(), router.movable
    requests = Requests(none, blank, blank, none, none, blank, none, np.zeros(0))
    router.run(select_greedily, requests, np.zeros(0))
    router.run(gene_limits, blank, none, np.zeros((0, 2), np.int64))


class _Fitness:
    """Genes run from -1 to 1: the shift at the origin, then the extra dwell at each stop."""

    def __init__(self, search: Search, most_genes: int | None) -> None:
        self.search, self.instance = search, Instance.of(search)
        self.annealer = Annealer(search, self.instance, search.seed)
        self.router = router = self.annealer.router
        services = router.movable[router.layout.services["moves_whole"][router.movable]]
        wished = self.instance.ideal.schedule
        limits = np.zeros((len(router.layout.calls), 2), np.int64)
        router.run(gene_limits, wished, services, limits)
        first_call = router.layout.services["calls"]
        calls = np.flatnonzero(limits.any(axis=1))
        if most_genes and len(calls) > most_genes:
            calls = calls[np.isin(calls, first_call)]
            if len(calls) > most_genes:
                raise InputError(f"This method takes at most {most_genes} services that can move; choose another.")
        self.size, self._limits = len(calls), limits[calls].T.astype(float)
        owner = np.searchsorted(first_call, calls, side="right") - 1
        self._grid = router.layout.services["grid"][owner].astype(float)
        is_dwell = calls > first_call[owner]
        self._neutral = _NO_EXTRA_DWELL_BELOW * is_dwell
        self._gain = _OVERSHOOT / (1 - self._neutral) * abs(self._limits).max(axis=0)
        self._known: dict[bytes, float] = {}
        self._requests = Requests(
            services=services,
            wished=wished,
            held=self.instance.held_schedule,
            first_gene=np.append(np.searchsorted(owner, services), len(calls)),
            positions=calls - first_call[owner],
            proposed=router.blank_schedule(),
            order=np.zeros(len(services), np.int64),
            costs=np.zeros(len(first_call)),
        )
        parts = router.context, self._requests
        self._select: Callable[[Floats], float] = partial(without_dispatch(select_greedily, *parts, self._grid), *parts)
        self._least, self._best, self._published = np.inf, self.instance.held_schedule, 0.0
        self._time_to_repair: Stop = TimeLimit(_SHARE_BEFORE_REPAIR * search.seconds_left())
        self._is_conflict_free = False

    def __call__(self, genes: Floats) -> float:
        search = self.search
        seconds = np.minimum(
            np.maximum((genes[: self.size] - self._neutral) * self._gain, self._limits[0]), self._limits[1]
        )
        steps = np.rint(seconds / self._grid)
        # A population that has converged proposes the same times over and over.
        if (cost := self._known.get(key := steps.astype(np.int16).tobytes())) is None:
            if len(self._known) * len(key) > _REMEMBERED_BYTES:
                self._known.clear()
            cost = self._known[key] = self._evaluate(steps * self._grid)
        if search.is_over or (not self._is_conflict_free and self._time_to_repair.seconds_left() <= 0):
            raise _Stopped
        return cost

    def _evaluate(self, seconds: Floats) -> float:
        router, search = self.router, self.search
        cost = self._select(seconds)
        if cost < self._least:
            self._least, self._best, self._is_conflict_free = cost, router.schedule(), router.is_conflict_free
            if search.elapsed > self._published + _PUBLISH_SECONDS:
                search.offer(self.instance.timetable_of(self._best))
                self._published = search.elapsed
        return cost

    def finish(self) -> None:
        """Departure times alone may not part the trains that must run; then the path search does it."""
        self.search.offer(self.instance.timetable_of(self._best))
        if not self._is_conflict_free:
            self.search.report("Routing the trains that still conflict", at_once=True)
            self.annealer.construct(self._best, self.search, min(self.search.seconds_left(), 10))
            self.search.offer(self.instance.timetable_of(self.annealer.best))
