"""Steers the annealing kernel: building a first timetable, cooling, and passing on what it finds."""

import time
from dataclasses import dataclass, replace

import numpy as np

from railplanner.model.stop_criteria import AnyOf, Stop, TimeLimit, When, in_slices
from railplanner.rules.rulebook import Floats, Ints
from railplanner.solvers.path_search import objective_weights, records
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.penalty_manager import PenaltyManager
from railplanner.solvers.path_search.records import Schedule
from railplanner.solvers.path_search.router import NOISE, is_conflict_free
from railplanner.solvers.search import Search

_SLICE_SECONDS = 0.02
_REPAIR_PRICE = 30.0
_REVIEW_SWEEPS = 3
_IDLE_WAITS_SECONDS = 0.5
_SCATTER_PRICE = 300.0
_FEW = 3
_TIGHT_SECONDS = 30


@dataclass(frozen=True)
class Cooling:
    """Temperatures are in the unit of a path's cost: about a second of one train's time."""

    hot: float
    cold: float
    sweeps: float
    """Moves for each service."""
    singly_from: float = 0.5
    """From this share of the way on, trains of a group move alone too. Until then groups find their place whole."""
    conflict_price: float | None = None
    """If set, moves may cause conflicts at this price for each second, times the place's penalty."""
    noise: float = NOISE
    small_moves: bool = False
    """Make small moves, as suits a walk through conflicts, and go on from the penalties learnt so far."""


REPAIR = Cooling(hot=100 * _REPAIR_PRICE, cold=10 * _REPAIR_PRICE, sweeps=60, conflict_price=_REPAIR_PRICE)
_PUSHING = Cooling(hot=300, cold=25, sweeps=60)
QUENCH = Cooling(hot=1e-6, cold=1e-6, sweeps=5, singly_from=0, noise=0)


class Annealer:
    """Belongs to one thread."""

    def __init__(self, search: Search, instance: Instance, seed: int) -> None:
        self.search, self.instance = search, instance
        self.router = instance.router(seed)
        self.random = np.random.default_rng(seed)
        self.moves = 0
        self._slice = 1
        self._published = np.zeros(0)
        self._next_publication = 0.0
        services = instance.layout.services[self.router.movable]
        self._size = max(1, len(services) + int((services["train_count"] * services["has_tolerance"]).sum()) // 3)
        self._penalties = PenaltyManager.for_worth_of_trains(self.router)

    def aim_at_objectives(self) -> None:
        plan = self.search.plan
        self.router.aim(
            objective_weights.ranked(plan, plan.objectives),
            objective_weights.ranking(plan.objectives),
            self.instance.ideal.scores,
        )

    def aim(self, weights: Floats, ranking: Floats) -> None:
        self.router.aim(weights, ranking, self.instance.ideal_paths(weights).scores)

    def start_from(self, schedule: Schedule) -> None:
        self.router.load(schedule)
        self.router.forget_best()
        self.router.anneal(0)

    @property
    def best(self) -> Schedule:
        return self.router.context.best.copy()

    @property
    def best_rank(self) -> tuple[float, ...]:
        """Less is better."""
        context = self.router.context
        return tuple((context.ranking @ context.best_totals).round(5).tolist())

    @property
    def has_conflict_free_best(self) -> bool:
        return is_conflict_free(self.router.context.best_totals)

    def construct(self, start: Schedule, stop: Stop, repair_seconds: float, *, scatter: bool = False) -> None:
        """Complete that schedule: first the services that must run, freed of conflict if possible, then the rest.

        With `scatter`, each group starts at a random place in its window if that costs little.
        """
        router, services = self.router, self.instance.layout.services
        router.load(start)
        missing = self.random.permutation(router.unplaced())
        missing = missing[np.argsort(-services["train_count"][missing] * self.random.uniform(0.5, 1, len(missing)))]
        fixed_first = np.argsort(router.trains["exemptions"][services["first_train"][missing]] == 0, kind="stable")
        missing, optional = missing[fixed_first], services["may_be_dropped"][missing[fixed_first]]
        scattered = ~optional & (services["train_count"][missing] > 1) & scatter
        for group in missing[scattered]:
            self._insert_anywhere(group)
        self._insert(missing[~optional & ~scattered], stop)
        self.start_from(router.schedule())
        self.repair(AnyOf(stop, TimeLimit(repair_seconds)))
        worth = router.context.ideals[missing[optional]] * self.random.uniform(0.8, 1, optional.sum())
        self._insert(missing[optional][np.argsort(worth)], stop)
        router.anneal(0)

    def repair(self, stop: Stop) -> None:
        """Work on the conflicts alone, and end on the best timetable met."""
        router, services = self.router, self.instance.layout.services
        if router.is_conflict_free:
            return
        involved = router.movable[~services["may_be_dropped"][router.movable] | router.runs(router.movable)]
        router.begin_moves_from(involved)
        cooling = REPAIR
        while len(involved) and not self.has_conflict_free_best and stop.seconds_left() > 0:
            # Where most trains are on their ideal paths, pushing a few aside is enough, and disturbs the rest less.
            for each in (_PUSHING, cooling) if self.focus_size() else (cooling,):
                self.cool(each, AnyOf(stop, When(lambda: self.has_conflict_free_best)))
            cooling = replace(cooling, sweeps=1.5 * cooling.sweeps)
        router.begin_moves_from(router.movable)
        router.load(router.context.best)

    def cool(self, cooling: Cooling, stop: Stop) -> None:
        """Cools faster than planned if that is needed in order to end cold within the time."""
        router, began, done = self.router, time.monotonic(), 0
        everyone, focus_size = router.context.candidates, self.focus_size()
        size = min(self._size, focus_size or self._size)
        planned = max(cooling.sweeps * size, 1)
        penalties = None
        if cooling.conflict_price is not None:
            penalties = self._penalties if cooling.small_moves else PenaltyManager(router, 1.0)
            penalties.begin(cooling.conflict_price)
        router.set_moves(small=cooling.small_moves)
        router.search.noise = cooling.noise
        while done < planned and (left := stop.seconds_left()) > 0:
            now = time.monotonic()
            share = max(done / planned, (now - began) / (now - began + left))
            router.annealing.temperature = cooling.hot * (cooling.cold / cooling.hot) ** share
            router.annealing.single_share = 0.6 * (share >= cooling.singly_from)
            moves = min(self._slice, int(planned / 20) + 1, _REVIEW_SWEEPS * size if penalties else self._slice)
            if focus_size and len(troubled := router.off_ideal(everyone)):
                router.begin_moves_from(troubled)
            router.anneal(moves)
            done, self.moves = done + moves, self.moves + moves
            took = time.monotonic() - now
            self._slice = max(1, min(2 * self._slice, int(moves * _SLICE_SECONDS / max(took, 1e-6))))
            if penalties:
                penalties.review(share, done / (_REVIEW_SWEEPS * size))
            if now >= self._next_publication:
                self.publish()
        if penalties:
            penalties.end()
        router.begin_moves_from(everyone)
        router.search.noise = NOISE

    def relink(self, donor: Schedule, stop: Stop) -> None:
        """Take over the parts of that schedule that are better."""
        for margin in (_TIGHT_SECONDS, 0) if self.focus_size() else (0,):
            for part in in_slices(len(self.router.movable), stop):
                self.router.relink(donor, self.router.movable[part], margin)
        self.router.anneal(0)

    def drop_idle_waits(self) -> None:
        """Once the search's best timetable is proved, take out the waits that no objective minds."""
        best = self.search.best
        if best and best.scores.lost_time > 0 and not {"travel_time", "lost_time"} & set(self.search.plan.objectives):
            self.start_from(self.instance.schedule_of(best.timetable))
            self.cool(replace(QUENCH, sweeps=20), AnyOf(self.search.stop, TimeLimit(_IDLE_WAITS_SECONDS)))
            self.publish()

    def publish(self) -> None:
        """Offer the best timetable, unless it has been offered or the search has a better one."""
        totals, began = self.router.context.best_totals, time.monotonic()
        if np.array_equal(totals, self._published) or totals[records.UNPLACED] >= records.FAR:
            return
        self._published = totals.copy()
        if self.search.could_use(objective_weights.scores_of(totals), is_conflict_free(totals)):
            self.search.offer(self.instance.timetable_of(self.router.context.best))
            # Judging holds the GIL, so on a large project it must be rarer.
            self._next_publication = time.monotonic() + max(0.1, 15 * (time.monotonic() - began))

    def focus_size(self) -> int:
        """In a published timetable nearly all trains are on their ideal paths, and only make way for the rest.

        If so, moves begin from the rest alone, and this many services stand for the size of the problem. Else 0.
        """
        everyone = self.router.context.candidates
        size = _FEW * len(self.router.off_ideal(everyone))
        return size if size < len(everyone) else 0

    def _insert_anywhere(self, number: int) -> None:
        router, services = self.router, self.instance.layout.services
        calls, origin, turns = router.layout.calls, services["calls"][number], router.context.layers["turn"]
        turns[0] = calls["dep_first"][origin] + services["grid"][number] * self.random.integers(
            calls["dep_count"][origin]
        )
        router.search.drift = 3 * router.search.noise
        router.search.out_of_turn_price = _SCATTER_PRICE * services["train_count"][number]
        router.insert(np.array([number]))
        turns[0] = -records.FAR

    def _insert(self, services: Ints, stop: Stop) -> None:
        if len(services):
            self.router.search.drift = self.router.search.noise * self.random.uniform(-1, 1)
        for part in in_slices(len(services), stop):
            self.router.insert(services[part])
