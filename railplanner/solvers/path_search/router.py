"""One thread's timetable, and Python's way to the kernels that change it."""

from collections.abc import Callable
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Abandoned, Stop, in_slices
from railplanner.rules.rulebook import Flags, Floats, Ints
from railplanner.solvers.path_search import annealing_moves, path_relinking, path_reversion, placement, records
from railplanner.solvers.path_search.context import Context, TooCrowded
from railplanner.solvers.path_search.layout_builder import MOST_NEIGHBOURS, Blueprint
from railplanner.solvers.path_search.record_arrays import blank_table
from railplanner.solvers.path_search.records import FAR, LAST_RESORT, UNPLACED_PRICE, Schedule

P = ParamSpec("P")
T = TypeVar("T")
NOISE = 0.01
"""The usual `SearchParams.noise`."""
_NO_REGRET = 1e-3


class IdealPaths(NamedTuple):
    """Each service with the railway to itself."""

    routable: Flags
    scores: Floats
    """Of one train on its best path."""
    schedule: Schedule


class Router:
    def __init__(self, blueprint: Blueprint, seed: int) -> None:
        self._plan = blueprint.plan
        self.context = context = blueprint.new_context()
        self.layout, self.trains, self.totals = context.layout, context.trains, context.totals
        self.search, self.annealing, self.movable = context.search, context.annealing, context.candidates
        context.counters.random_state = int(np.random.default_rng(seed).integers(1 << 62))
        context.layers["turn"] = -FAR
        self.search.noise, self.search.max_shift = NOISE, FAR
        self.search.depart_from, self.search.arrive_by = -FAR, FAR
        self.annealing.conflict_price, self.annealing.max_optional = LAST_RESORT, FAR
        self.set_moves(small=False)
        self._costs = np.zeros((len(self.layout.services), 2))
        self.forget_best()

    @property
    def is_conflict_free(self) -> bool:
        return is_conflict_free(self.totals)

    def blank_schedule(self) -> Schedule:
        return blank_table(records.Visit, len(self.layout.rows))

    def run(self, entry: Callable[Concatenate[Context, P], T], *arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return entry(self.context, *arguments, **keywords)
        except TooCrowded:
            rows, row = self.layout.rows, self.context.counters.crowded_row
            service = self._plan.services[self.trains["service"][rows["train"][row]]]
            raise InputError(
                f"The trains of {service.id} could meet others over {MOST_NEIGHBOURS:,} times at "
                f"{self._plan.locations[rows['location'][row]].label}, which no search gets through. "
                "Narrow their windows, lengthen their interval or run fewer of them."
            ) from None

    def load(self, schedule: Schedule) -> None:
        self.run(placement.load, schedule)

    def schedule(self) -> Schedule:
        return self.context.visits.copy()

    def runs(self, services: Ints) -> Flags:
        """Whether their first trains are placed."""
        return self.trains["placed"].take(self.layout.services["first_train"][services])

    def unplaced(self) -> Ints:
        """The services that may move and lack a train."""
        return np.intersect1d(self.movable, self.trains["service"][~self.trains["placed"]])

    def changed(self) -> Ints:
        """The services that may move and have a train which is not as in the start."""
        kept = self.trains["placed"] * self.context.scores[:, records.KEPT]
        return np.intersect1d(self.movable, self.trains["service"][kept < self.trains["worth_kept"]])

    def off_ideal(self, services: Ints) -> Ints:
        """Those of the services that would do better with the railway to themselves."""
        context, service = self.context, self.trains["service"]
        left_out = np.where(self.layout.services["may_be_dropped"][service], 0, UNPLACED_PRICE)
        regret = np.where(self.trains["placed"], context.scores @ context.weights, left_out) - context.ideals[service]
        return np.intersect1d(services, service[regret > _NO_REGRET])

    def insert(self, services: Ints) -> None:
        self.run(annealing_moves.insert_all, services, self._costs, True)

    def fits(self, service: int) -> bool:
        """Whether that unplaced service has a path free of conflict."""
        self.run(annealing_moves.insert_all, np.array([service]), self._costs, False)
        return bool(self._costs[service, 0] < UNPLACED_PRICE and self._costs[service, 1] <= 0)

    def relink(self, donor: Schedule, services: Ints, margin: int = 0) -> None:
        self.run(path_relinking.relink, donor, services, margin)

    def revert(self, start: Schedule, services: Ints, *, may_reroute: bool) -> None:
        self.run(path_reversion.revert, start, services, may_reroute)

    def ideal_paths(self, stop: Stop | None) -> IdealPaths:
        """Raises Abandoned if time runs out."""
        self.load(self.blank_schedule())
        self._costs[:], self.search.noise, self.search.drift = UNPLACED_PRICE, 0, 0
        done = 0
        for part in in_slices(len(self.movable), stop):
            self.run(annealing_moves.insert_all, self.movable[part], self._costs, False)
            done = part.stop
        if done < len(self.movable):
            raise Abandoned
        self.search.noise, routable = NOISE, self._costs[:, 0] < UNPLACED_PRICE
        schedule, first = self.schedule(), self.layout.services["first_train"]
        schedule["runs"] = routable[self.trains["service"][self.layout.rows["train"]]]
        scores = self.context.scores[first]
        scores[:, records.KEPT], scores[:, records.CHANGE] = self.trains["worth_kept"][first], 0
        return IdealPaths(routable, scores, schedule)

    def aim(self, weights: Floats, ranking: Floats, ideal_scores: Floats) -> None:
        """Set what to optimise and what counts as the best."""
        self.context.weights[:], self.context.ideals[:] = weights, ideal_scores @ weights
        self.context = self.context._replace(ranking=ranking)
        self.forget_best()

    def begin_moves_from(self, services: Ints) -> None:
        self.context = self.context._replace(candidates=services)

    def set_moves(self, *, small: bool) -> None:
        moves = self.annealing
        moves.mean_lifted, moves.mean_pushes = (0.5, 2.0) if small else (1.5, 3.0)
        moves.push_share, moves.nearby_share = (0.15, 0.7) if small else (0.75, 0.3)

    def forget_best(self) -> None:
        self.context.best_totals[records.UNPLACED] = FAR

    def anneal(self, moves: int) -> None:
        self.run(annealing_moves.anneal, moves)


def is_conflict_free(totals: Floats) -> bool:
    return bool(totals[records.CONFLICT] <= 0 and totals[records.UNPLACED] <= 0)
