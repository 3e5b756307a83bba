"""The methods `mealpy-*`."""

import pkgutil
from contextlib import suppress

import numpy as np
from mealpy import FloatVar

from railplanner.model.errors import InputError
from railplanner.solvers.market.algorithms import ALGORITHMS
from railplanner.solvers.market.fitness import Requests, gene_limits, select_greedily
from railplanner.solvers.partial import offer_partial
from railplanner.solvers.pathing.annealer import Annealer
from railplanner.solvers.pathing.instance import Instance
from railplanner.solvers.pathing.records import Array
from railplanner.solvers.pathing.router import Router
from railplanner.solvers.search import Search
from railplanner.solvers.stopping import Stop, TimeLimit

# CMA-ES factors a matrix of genes × genes for each sample, and cannot be stopped while it does.
_MOST_CMA_GENES = 600
_SHARE_BEFORE_REPAIR = 0.8
_PUBLISH_SECONDS = 0.25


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
            optimiser = pkgutil.resolve_name(f"mealpy.{algorithm.source}")(
                search.integer("epochs"), population + population % 2, **parameters
            )
            # mealpy's own tracking copies the population and measures its spread in every epoch.
            optimiser.track_optimize_step = lambda _, epoch, runtime: search.report(algorithm.title, epoch)
            optimiser.track_optimize_process = lambda: None
            # One spare gene, since mealpy's operators fail on a vector of one.
            bounds = FloatVar(lb=[-1.0] * (fitness.size + 1), ub=[1.0] * (fitness.size + 1))
            with np.errstate(all="ignore"):
                optimiser.solve(
                    {"obj_func": fitness, "bounds": bounds, "minmax": "min", "log_to": None}, seed=search.seed
                )
    fitness.finish()
    if search.best and search.best.breaches:
        offer_partial(search)


def load_kernels(router: Router) -> None:
    blank, none = router.blank_schedule(), router.movable
    requests = Requests(none, blank, blank, none, none, blank, none, np.zeros(0))
    select_greedily(router.layout, router.state, router.work, router.graph.marks, requests, np.zeros(0))
    gene_limits(router.layout, router.state, router.graph.marks, blank, none, np.zeros((0, 2), np.int64))


class _Fitness:
    """Genes run from -1 to 1: the shift at the origin, then the extra dwell at each stop. 0 is the wished path."""

    def __init__(self, search: Search, most_genes: int | None) -> None:
        self.search, self.instance = search, Instance.of(search)
        self.annealer = Annealer(search, self.instance, search.seed)
        self.router = router = self.annealer.router
        services = router.movable[router.layout.services["moves_whole"][router.movable] == 1]
        wished = router.paths_alone(services)
        limits = np.zeros((len(router.layout.calls), 2), np.int64)
        gene_limits(router.layout, router.state, router.graph.marks, wished, services, limits)
        first_call = router.layout.services["calls"]
        calls = np.flatnonzero(limits.any(axis=1))
        if most_genes and len(calls) > most_genes:
            calls = calls[np.isin(calls, first_call)]
            if len(calls) > most_genes:
                raise InputError(f"This method takes at most {most_genes} services that can move; choose another.")
        self.size, self._earlier, self._later = len(calls), limits[calls, 0], limits[calls, 1]
        owner = np.searchsorted(first_call, calls, side="right") - 1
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
        self._least, self._best, self._published = np.inf, self.instance.held_schedule, 0.0
        self._time_to_repair: Stop = TimeLimit(_SHARE_BEFORE_REPAIR * search.seconds_left())
        self._is_sound = False

    def __call__(self, genes: Array) -> float:
        router, search = self.router, self.search
        genes = genes[: self.size]
        seconds = genes * np.where(genes < 0, -self._earlier, self._later)
        cost = select_greedily(router.layout, router.state, router.work, router.graph.marks, self._requests, seconds)
        if cost < self._least:
            self._least, self._best, self._is_sound = cost, router.schedule(), router.is_sound
            if search.elapsed > self._published + _PUBLISH_SECONDS:
                search.offer(self.instance.timetable_of(self._best))
                self._published = search.elapsed
        if search.is_over or (not self._is_sound and self._time_to_repair.seconds_left() <= 0):
            raise _Stopped
        return cost

    def finish(self) -> None:
        """Departure times alone may not part the trains that must run; then the path search does it."""
        self.search.offer(self.instance.timetable_of(self._best))
        if not self._is_sound:
            self.search.report("Routing the trains that still conflict", at_once=True)
            self.annealer.construct(self._best, self.search, min(self.search.seconds_left(), 10))
            self.search.offer(self.instance.timetable_of(self.annealer.best))
