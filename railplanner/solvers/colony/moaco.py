"""The method `moaco`: a colony for each objective and one for conflicts, then CP-SAT on their front."""

import math
from collections import deque
from functools import partial

import numpy as np

from railplanner.model.plan import Objective
from railplanner.model.stop_criteria import AnyOf, Stop, TimeLimit, in_slices
from railplanner.rules.rulebook import Floats, Ints
from railplanner.rules.scores import as_cost
from railplanner.solvers.colony.ant import Ant, label_free_graphs, lay_trail, measure_stability, walk
from railplanner.solvers.colony.archive import ParetoArchive, Tour
from railplanner.solvers.colony.pheromone import Pheromone, Trail, node_count
from railplanner.solvers.objective_scaling import worths
from railplanner.solvers.partial_timetables import offer_partial
from railplanner.solvers.path_search import objective_weights, records
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.records import Schedule
from railplanner.solvers.path_search.router import Router
from railplanner.solvers.search import Search
from railplanner.solvers.threads import run_together

_ARCHIVE_ROWS = 4_000_000
_MOST_FREE_LABELS = 40_000_000
_UNPLACED_SECONDS = 100_000
_BUFFER_SECONDS = 120
_DEPOSIT_SCALE = 3600.0
_USUAL_SECONDS = 600.0


def run(search: Search) -> None:
    search.offer_start()
    colonies = _Colonies(search, Instance.of(search))
    share = 1 - search.number("refine_share")
    colonies.forage(AnyOf(search, TimeLimit(share * search.seconds_left())))
    if share < 1 and not search.is_over:
        from railplanner.solvers.exact.refinement import refine_front

        troubled = sorted((tour for tour in colonies.archive.tours if tour.conflict), key=lambda tour: tour.conflict)
        refine_front(search, [colonies.instance.timetable_of(tour.schedule) for tour in troubled[:5]])
    offer_partial(search)


def load_kernels(router: Router) -> None:
    router.run(label_free_graphs, router.movable, np.zeros(0))
    router.run(walk, _new_ant(router, router.blank_schedule(), np.zeros(0)), 0, 0)
    router.run(measure_stability)
    router.run(lay_trail, router.blank_schedule(), router.movable, router.context.trails, 0.0)


def _new_ant(router: Router, held: Schedule, free_labels: Floats) -> Ant:
    groups = len(router.movable)
    return Ant(
        groups=router.movable,
        held=held,
        clique=np.ones((2, 1), np.float32),
        free_labels=free_labels,
        chosen=np.zeros(groups, np.int64),
        attraction=np.zeros(2 * groups),
        is_decided=np.zeros(groups, bool),
        overlap=np.zeros(groups),
        claim_on=np.full(len(router.context.usage), records.NONE, np.int64),
        alpha=1.0,
        beta=1.0,
        floor=0.1,
        train_weight=0.0,
        is_smart=True,
    )


class _Colonies:
    def __init__(self, search: Search, instance: Instance) -> None:
        self.search, self.instance, self.objectives = search, instance, search.plan.objectives
        self.random = np.random.default_rng(search.seed)
        self.routers = [instance.router(search.seed * 1000 + n) for n in range(search.threads)]
        self.archive = ParetoArchive(int(np.clip(_ARCHIVE_ROWS // max(len(instance.layout.rows), 1), 10, 100)))
        order, path = (
            Trail(search.number(f"{layer}_evaporation"), search.number(f"{layer}_floor")) for layer in ("order", "path")
        )
        self.pheromones = [Pheromone(self.routers[0], order, path) for _ in range(len(self.objectives) + 1)]
        self._worths = [abs(worths(search.plan)[name]) for name in self.objectives] + [1.0]
        self._free_labels = self._label_free_graphs()
        self._follows_trails = False
        self.iteration = 0

    def forage(self, stop: Stop) -> None:
        search = self.search
        if search.start is not None:
            self._learn_from_start()
        exploring = search.number("exploration")
        exploration = TimeLimit(exploring * min(stop.seconds_left(), _USUAL_SECONDS))
        while self.iteration < search.integer("iterations") and (not self.iteration or stop.seconds_left() > 0):
            has_explored = exploration.seconds_left() <= 0 or self.iteration >= exploring * search.integer("iterations")
            self._follows_trails = has_explored and bool(search.settings["pheromone"])
            shares = [self._shares(colony) for colony in range(len(self.pheromones))]
            errands = deque(
                (colony, shares[colony], int(self.random.integers(1 << 62)))
                for _ in range(search.integer("ants"))
                for colony in range(len(self.pheromones))
            )
            tours: dict[int, Tour] = {}
            run_together(search, [partial(self._send_ants, router, errands, tours, stop) for router in self.routers])
            self._publish(self.archive.add([tours[key] for key in sorted(tours)]) if tours else [])
            self._update_pheromone()
            self.iteration += 1
            search.report("Ants at work", self.iteration)

    def _label_free_graphs(self) -> Floats:
        router, size = self.routers[0], node_count(self.instance.layout)
        if not self.search.integer("fast") or size > _MOST_FREE_LABELS:
            return np.zeros(0)
        labels = np.full(size, records.UNREACHED)
        router.run(label_free_graphs, router.movable, labels)
        return labels

    def _learn_from_start(self) -> None:
        router, start = self.routers[0], self.search.start
        assert start is not None
        router.load(self.instance.schedule_of(start))
        stability = self.search.best.scores.stability if self.search.best else None
        self.archive.add([self._tour(router, 2 * np.arange(len(router.movable)), stability or 0)])

    def _shares(self, colony: int) -> dict[Objective, float]:
        """The colony's own objective steps down through its weights; the others share the rest by chance."""
        steps, lowest = self.search.integer("weights"), self.search.number("lowest_weight")
        own = 1 - (1 - lowest) * (self.iteration % steps) / max(steps - 1, 1)
        shares = np.insert((1 - own) * self.random.dirichlet(np.ones(len(self.objectives))), colony, own)
        # Conflict outweighs all else in any case, so its share is spread over the objectives.
        shares = shares[:-1] + 0.01
        return dict(zip(self.objectives, (shares / shares.sum()).tolist(), strict=True))

    def _send_ants(
        self,
        router: Router,
        errands: deque[tuple[int, dict[Objective, float], int]],
        tours: dict[int, Tour],
        stop: Stop,
    ) -> None:
        search, smart, fast = self.search, self.search.integer("smart"), self.search.integer("fast")
        ant = _new_ant(router, self.instance.held_schedule, self._free_labels)._replace(
            alpha=search.number("order_alpha") * self._follows_trails,
            beta=search.number("order_beta"),
            floor=search.number("order_floor"),
            is_smart=not len(self._free_labels) or self.iteration % (smart + fast) < smart,
        )
        params = router.search
        params.alpha = search.number("path_alpha") * self._follows_trails
        params.beta, params.noise = search.number("path_beta"), 0
        while errands and (stop.seconds_left() > 0 or not (tours or self.iteration)):
            try:
                colony, shares, seed = errands.popleft()
            except IndexError:
                return
            router.context.counters.random_state = seed
            router.aim(
                objective_weights.blended(search.plan, shares),
                np.zeros((0, len(router.totals))),
                self.instance.ideal.scores,
            )
            params.buffer, params.buffer_price = _BUFFER_SECONDS * ("stability" in shares), shares.get("stability", 0)
            router.context = router.context._replace(trails=self.pheromones[colony].nodes)
            wanted = shares.get("trains", 0) + shares.get("revenue", 0)
            ant = ant._replace(clique=self.pheromones[colony].clique, train_weight=float(wanted))
            if tour := self._walk(router, ant):
                tours[seed] = tour

    def _walk(self, router: Router, ant: Ant) -> Tour | None:
        """None if the run was stopped before each group was decided."""
        groups, done = len(ant.groups), 0
        for steps in in_slices(max(1, groups + int(self.search.number("local_search") * groups)), self.search):
            router.run(walk, ant, steps.start, done := steps.stop)
        if done < groups:
            return None
        # An ant that dropped trains for another objective's sake must not get them back here.
        router.annealing.max_optional = records.FAR if ant.train_weight >= 0.5 else router.totals[records.TRAINS] + 1e-6
        router.anneal(self.search.integer("pushes"))
        stability = router.run(measure_stability) if "stability" in self.objectives else 0
        return self._tour(router, ant.chosen, stability)

    def _tour(self, router: Router, chosen: Ints, stability: float) -> Tour:
        totals = router.totals
        scores = objective_weights.scores_of(totals) | {"stability": stability}
        costs = [as_cost(name, scores[name]) for name in self.objectives]
        conflict = totals[records.CONFLICT] + _UNPLACED_SECONDS * totals[records.UNPLACED]
        # A group that found no path counts as dropped, so that later ants do not all try it again.
        runs = router.runs(router.movable[chosen // 2])
        return Tour(np.array([*costs, conflict]), router.schedule(), chosen - chosen % 2 + 1 - runs)

    def _publish(self, entered: list[Tour]) -> None:
        least = min((tour.conflict for tour in self.archive.tours), default=math.inf)
        for tour in entered:
            if tour.conflict == least and not (self.search.is_over and self.search.best):
                self.search.offer(self.instance.timetable_of(tour.schedule))

    def _update_pheromone(self) -> None:
        regions = self.archive.regions(len(self.pheromones))
        for colony, (pheromone, region) in enumerate(zip(self.pheromones, regions, strict=True)):
            deposits = []
            for tour in region[: self.search.integer("updaters")]:
                behind = self._worths[colony] * (tour.costs[colony] - region[0].costs[colony]) / _DEPOSIT_SCALE
                more_conflict = (tour.conflict - region[0].conflict) / records.CONFLICT_BASE
                deposits.append((tour, 1 / (1 + more_conflict) / (1 + max(0.0, behind))))
            pheromone.update(deposits)
