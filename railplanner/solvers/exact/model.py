"""All the rules as one CP-SAT model, over all trains or a chosen few."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from railplanner.editing.path_edits import times_of
from railplanner.model.plan import Objective, Plan
from railplanner.model.stop_criteria import Abandoned, Stop
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach import Rule
from railplanner.solvers.envelope import Bounds, Envelope
from railplanner.solvers.exact.conflicts import ConflictConstraints
from railplanner.solvers.exact.expressions import Condition, Expression, Moment, Terms, negation
from railplanner.solvers.exact.objectives import change_cost, total_cost
from railplanner.solvers.exact.overtaking import limit_overtaking
from railplanner.solvers.exact.ties import add_periods, add_ties
from railplanner.solvers.exact.trains import TrainVariables, event_moments, free_visits, held_train

_MAX_CONSTRAINTS = 500_000


class TooLarge(Abandoned):
    """The model would need gigabytes."""


@dataclass(frozen=True)
class Scope:
    """Which trains a model plans, around which others. Trains in neither do not exist for it."""

    free: Collection[TrainId]
    held: Collection[TrainPath] = ()
    hints: Mapping[TrainId, TrainPath] | None = None
    """The solution to start from. An optional service that it lacks starts out rejected."""
    anchors: Mapping[TrainId, TrainPath] = field(default_factory=dict)
    freedom: int | None = None
    """How far a train's events may move from those of its anchor."""
    unit: int = 1
    max_spare: int = 0
    """The highest stability that the model can tell apart."""
    required: Collection[str] = ()
    """Optional services that must run all the same."""
    consistent: Collection[str] = field(default=())
    """Optional services known to have a path when alone, whose own rules therefore need no condition."""
    tracing: bool = False
    """Give each service and each rule at each place a switch, in order to trace a contradiction."""


class ExactModel:
    def __init__(self, plan: Plan, envelopes: Mapping[str, Envelope], scope: Scope, stop: Stop) -> None:
        self.plan, self.envelopes, self.scope, self._stop = plan, envelopes, scope, stop
        self.terms = Terms(scope.unit)
        self.switches: dict[tuple[Rule, str], Condition] = {}
        self.trains = {path.train: held_train(plan, path) for path in scope.held}
        numbers: dict[str, list[int]] = {}
        for train in sorted(scope.free):
            numbers.setdefault(train.service, []).append(train.number)
        for service, chosen in numbers.items():
            self._check()
            self._add_service(envelopes[service], chosen)
        self.free = [train for train in self.trains.values() if not train.is_held]
        self.spare = Moment(self.terms.number(0, scope.max_spare), 0, scope.max_spare)
        add_periods(self.terms, self.trains, self._guard)
        add_ties(self.terms, plan, self.trains, self._guard)
        conflicts = ConflictConstraints(self.terms, plan, self.spare, self._guard, self._check)
        conflicts.add(list(self.trains.values()))
        limit_overtaking(conflicts)

    def cost(self, objective: Objective) -> Expression:
        if objective == "stability":
            return -self.spare.value
        return total_cost(self.terms, self.plan, objective, self.free, self.envelopes)

    def change(self, before: Mapping[TrainId, TrainPath]) -> Expression:
        return change_cost(self.terms, self.free, before)

    def timetable(self, value: Callable[[Expression], int]) -> Timetable:
        """The held paths and those of the free trains that run, given the value of each expression."""

        def read(term: Expression) -> int:
            return term if isinstance(term, int) else value(term)

        paths = [
            TrainPath(
                service=train.service.id,
                number=train.number,
                locations=train.service.route,
                arrivals=tuple(read(visit.arr.value) for visit in train.visits),
                departures=tuple(read(visit.dep.value) for visit in train.visits),
                stops=tuple(bool(read(visit.stop)) for visit in train.visits),
                tracks=tuple(next((t for t, on in visit.tracks.items() if read(on)), "") for visit in train.visits),
                links=tuple(next((w.link.id for w, on in visit.ways if read(on)), "") for visit in train.visits),
            )
            for train in self.free
            if read(train.runs)
        ]
        return Timetable(paths=(*self.scope.held, *paths))

    def _check(self) -> None:
        if self._stop.seconds_left() <= 0:
            raise Abandoned
        if len(self.terms.model.proto.constraints) > _MAX_CONSTRAINTS:
            raise TooLarge

    def _guard(self, rule: Rule, place: str) -> Condition:
        if not self.scope.tracing:
            return True
        if (rule, place) not in self.switches:
            self.switches[rule, place] = self.terms.flag()
        return self.switches[rule, place]

    def _add_service(self, envelope: Envelope, numbers: list[int]) -> None:
        service, scope, terms = envelope.service, self.scope, self.terms
        hints = [scope.hints.get(TrainId(service.id, number)) if scope.hints else None for number in numbers]
        whole = len(numbers) == service.count
        if service.status == "optional" and whole and service.id not in scope.required:
            runs = terms.flag(None if scope.hints is None else hints[0] is not None)
        else:
            runs = self._guard(Rule.COVERAGE, service.id)
        guard = True if service.id in scope.consistent else runs
        rigid = whole and not scope.tracing and not any(call.tolerance for call in service.calls)
        shared: list[Moment] | None = None
        trains = []
        for number, hint in zip(numbers, hints, strict=True):
            offset = (number - 1) * service.period
            if shared:
                moments: list[Moment] | None = [moment.later(offset) for moment in shared]
            else:
                times = self._times(envelope, number, numbers if rigid else [number])
                moments = None if envelope.is_empty else event_moments(terms, envelope, times, hint)
                shared = moments if rigid else None
            if moments is None:
                terms.any_of([negation(runs)])
                return
            visits = free_visits(terms, self.plan, envelope, moments, hint, guard)
            trains.append(TrainVariables(service, number, runs, visits, shares_times=rigid))
        self.trains |= {train.id: train for train in trains}

    def _times(self, envelope: Envelope, number: int, alike: list[int]) -> list[Bounds]:
        times, freedom, offset = envelope.times_for(alike), self.scope.freedom, (number - 1) * envelope.service.period
        anchor = self.scope.anchors.get(TrainId(envelope.service.id, number))
        if anchor and freedom is not None:
            around = zip(times, (time - offset for time in times_of(anchor)), strict=True)
            times = envelope.narrowed((max(low, time - freedom), time + freedom) for (low, _), time in around)
        return [(low + offset, high + offset) for low, high in times]
