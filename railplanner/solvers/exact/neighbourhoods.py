"""Plans a few trains again with CP-SAT while all others stay."""

import random
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from railplanner.model.clock import HOUR
from railplanner.model.stop_criteria import Abandoned, AnyOf, Stop, TimeLimit
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.solvers.contract import Solution
from railplanner.solvers.exact.driver import SatResult, minimise, new_solver
from railplanner.solvers.exact.expressions import Expression
from railplanner.solvers.exact.model import ExactModel, Scope
from railplanner.solvers.exact.nearby_trains import nearest_trains, tied_services
from railplanner.solvers.exact.objectives import scale_of
from railplanner.solvers.objective_scaling import ranked_shares, worths
from railplanner.solvers.search import Search

_MAX_SPARE = 900
_STEP_SECONDS = 1.5
_LARGEST_FACTOR = 1e7
_FRUITLESS_STEPS = 30


@dataclass
class Replanner:
    search: Search
    anchors: Mapping[TrainId, TrainPath] = field(default_factory=dict)
    """What `freedom` is measured from."""
    least_change_from: Mapping[TrainId, TrainPath] | None = None
    """Stay close to these paths, instead of serving the objectives."""
    keeps_services: bool = True
    """Optional services neither join nor leave."""
    workers: int = 1
    focus: Collection[str] | None = None
    """The only services that may move; by default all that the search may move."""

    def __post_init__(self) -> None:
        self.random = random.Random(self.search.seed)
        self._movable = self.search.envelopes.keys() if self.focus is None else self.focus
        self._consistent = self.search.consistent_services()

    def unit_of(self, train: TrainId, timetable: Timetable) -> set[TrainId]:
        """The trains that must be free for that one to move."""
        service = self.search.plan.service_by_id[train.service]
        alone = train in timetable.by_train and any(call.tolerance for call in service.calls)
        group = {train} if alone else {TrainId(service.id, n + 1) for n in range(service.count)}
        return group - self.search.held.keys() if service.id in self._movable else set()

    def around(self, timetable: Timetable, centres: Collection[TrainPath], size: int) -> set[TrainId]:
        """About `size` of the trains closest to those paths, with some chance in the choice."""
        near = nearest_trains(self.search.plan, timetable, centres)
        chosen: set[TrainId] = set()
        for _, train in sorted(near, key=lambda pair: (pair[0] + 120) * self.random.uniform(0.3, 3)):
            if len(chosen) >= size:
                break
            chosen |= self.unit_of(train, timetable)
        return chosen

    def replan(self, timetable: Timetable, free: Collection[TrainId], freedom: int | None, stop: Stop) -> SatResult:
        """The free trains come out conflict-free. One that the timetable lacks is added if it must run."""
        search, plan = self.search, self.search.plan
        others = [path for path in timetable.paths if path.train not in free]
        held = self._in_reach(others, free)
        running = {train.service for train in free if train in timetable.by_train}
        stable = plan.objectives[0] == "stability" and self.least_change_from is None
        scope = Scope(
            free,
            held,
            hints=timetable.by_train,
            anchors=self.anchors,
            freedom=freedom,
            unit=search.common_unit(*held, *(timetable.by_train[t] for t in free if t in timetable.by_train)),
            max_spare=_MAX_SPARE if stable else 0,
            required=running if self.keeps_services else (),
            consistent=self._consistent if freedom is None else running if self.keeps_services else (),
        )
        with suppress(Abandoned):
            model = ExactModel(plan, search.envelopes, scope, stop)
            solver = new_solver(self.random.randrange(2**31), self.workers)
            outcome = minimise(model, self._cost(model), stop, solver, complete_hint=True)
            if outcome.timetable is None:
                return outcome
            fresh = [path for path in outcome.timetable.paths if path.train in free]
            return SatResult(Timetable(paths=(*others, *fresh)), outcome.cost, outcome.is_proved)
        return SatResult(None, 0, is_proved=False)

    def improve(self, solution: Solution, freedom: int | None, stop: Stop) -> Solution:
        """Neighbourhoods grow while CP-SAT masters them. Ends early once the whole is proved, or nothing is gained."""
        search, size, fruitless = self.search, 4.0, 0
        wished = search.wished.timetable.by_train
        while stop.seconds_left() > 0 and (centres := self._centres(solution.timetable)):
            timetable, centre = solution.timetable, self.random.choice(centres)
            path = timetable.by_train.get(centre) or wished[centre]
            free = self.unit_of(centre, timetable) | self.around(timetable, [path], round(size))
            is_whole = size >= len(centres)
            if is_whole:
                free = free.union(*(self.unit_of(train, timetable) for train in centres))
            outcome = self.replan(timetable, free, freedom, AnyOf(stop, TimeLimit(_STEP_SECONDS * (1 + is_whole))))
            size = max(1.0, size * (1.2 if outcome.is_proved else 0.7))
            fruitless += 1
            if outcome.timetable:
                found = search.offer(outcome.timetable)
                if search.rank(found) <= search.rank(solution):
                    fruitless *= search.rank(found) == search.rank(solution)
                    solution = found
            if (is_whole and outcome.is_proved) or (self.least_change_from and fruitless > _FRUITLESS_STEPS):
                break
        return solution

    def _centres(self, timetable: Timetable) -> list[TrainId]:
        trains = [t for t in self.search.free_trains() if t in timetable.by_train or not self.keeps_services]
        if self.least_change_from is None:
            return [train for train in trains if train.service in self._movable]
        return [train for train in trains if timetable.by_train.get(train) != self.least_change_from.get(train)]

    def _in_reach(self, paths: list[TrainPath], free: Collection[TrainId]) -> list[TrainPath]:
        plan, envelopes = self.search.plan, self.search.envelopes
        services = {train.service for train in free}
        bound = services | tied_services(plan, services)
        bound |= tied_services(plan, {path.service for path in paths})
        places = {location for name in services for location in plan.service_by_id[name].route}
        offsets = [(envelopes[t.service].times, (t.number - 1) * plan.service_by_id[t.service].period) for t in free]
        first = min((times[0][0] + offset for times, offset in offsets), default=0) - HOUR
        last = max((times[-1][1] + offset for times, offset in offsets), default=0) + HOUR

        def overlaps(path: TrainPath) -> bool:
            later = (first - path.departures[-1] + plan.cycle - 1) // plan.cycle * plan.cycle if plan.cycle else 0
            return path.arrivals[0] + later <= last and path.departures[-1] + later >= first

        return [p for p in paths if p.service in bound or (overlaps(p) and not places.isdisjoint(p.locations))]

    def _cost(self, model: ExactModel) -> Expression:
        if self.least_change_from is not None:
            return model.change(self.least_change_from)
        plan = self.search.plan
        worth = worths(plan)
        shares = ranked_shares(plan.objectives)
        factors = {name: abs(worth[name]) * share / scale_of(plan, name) for name, share in shares.items()}
        if model.scope.max_spare:
            factors["stability"] = 1000 * max(factors.values(), default=1)
        smallest = max(min(factors.values(), default=1), max(factors.values(), default=1) / _LARGEST_FACTOR)
        return sum(round(factor / smallest) * model.cost(name) for name, factor in factors.items())
