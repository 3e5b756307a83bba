"""The methods `auto` and `insert`: annealing on every core, with CP-SAT for proofs and for what cannot be met."""

import math
import threading
from collections.abc import Callable
from functools import partial
from operator import itemgetter

from railplanner.model.stop_criteria import Abandoned, AnyOf, Stop, TimeLimit, When
from railplanner.solvers.bounds import aim_for_the_ideal
from railplanner.solvers.partial_timetables import offer_partial, without_troublemakers
from railplanner.solvers.path_search.annealer import QUENCH, Annealer, Cooling
from railplanner.solvers.path_search.fronts import spread_front, widen_buffers
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.records import Schedule
from railplanner.solvers.search import Search
from railplanner.solvers.threads import run_together

_SCOUTING = Cooling(hot=500, cold=100, sweeps=100, singly_from=0)
_SURVIVORS = (8, 3)
_LONGEST_SWEEPS = 1500
_STRICT_EVERY = 4
# New trains among published ones form separate knots: many short coolings are relinked knot by knot.
_FOCUSED_SWEEPS = 30
_SCOUTING_SHARE = 0.36
_REPAIR_SHARE = 0.25
_FRONT_SHARE = 0.25
_SKETCH_SHARE = 0.02
_RELINK_SHARE = 0.05
_RETIME_SHARE, _RETIME_FREEDOM = 0.25, 60
# With no time limit, shares are taken of this.
_USUAL_SECONDS = 120.0
# CP-SAT proves most projects of this many calls in seconds, and hardly any with twice as many.
_PROVABLE_CALLS = 160


def run(search: Search) -> None:
    search.offer_start()
    aim_for_the_ideal(search)
    if not search.proof or len(search.plan.objectives) > 1:
        _Pipeline(search, Instance.of(search)).run()


def insert(search: Search) -> None:
    """Optional services are placed too if they fit at all, since the planner has asked for them."""
    instance = Instance.of(search, required=search.envelopes if search.problem.free is not None else ())
    search.preference = lambda solution: (-solution.scores.scheduled, *solution.scores.costs(search.plan.objectives))
    annealer = Annealer(search, instance, search.seed)
    annealer.construct(instance.held_schedule, search, repair_seconds=0.3)
    annealer.cool(QUENCH, AnyOf(search, TimeLimit(0.1)))
    search.offer(instance.timetable_of(annealer.best))
    if not annealer.has_conflict_free_best:
        search.explanation.append("No path within the windows avoids every conflict; this one has the least.")


class _Pipeline:
    def __init__(self, search: Search, instance: Instance) -> None:
        self.search, self.instance = search, instance
        self.seconds = _USUAL_SECONDS if math.isinf(search.seconds_left()) else search.seconds_left()
        self.calls = search.free_calls()
        self._lock = threading.Lock()
        self._elite: tuple[tuple[float, ...], Schedule] | None = None
        self._clearance = 0
        self._wants_front = len(search.plan.objectives) > 1 and search.problem.free is None
        self.annealers = [Annealer(search, instance, search.seed * 1000 + n) for n in range(search.threads)]

    def run(self) -> None:
        search = self.search
        search.report("Building a first timetable", at_once=True)
        self._on_all(partial(self._begin, start=self._usable_start()))
        if not self._has_conflict_free() and not search.is_over:
            self._untangle()
        if search.plan.objectives[0] == "stability" and not search.is_over:
            search.report("Widening the buffers")
            best, self._clearance = widen_buffers(self.annealers[0], self._best, self._share(0.5), 0)
            self._elite = (math.inf,), best
        if self.calls <= 2 * _PROVABLE_CALLS and not search.is_over:
            self._on_all(partial(self._improve, stop=self._share(0.1), rounds=2))
            self._prove(self._share(0.5 if self.calls <= _PROVABLE_CALLS else 0.08))
        if not search.is_over:
            search.report("Annealing")
            self._on_all(self._main)
        if search.proof == "optimal":
            self.annealers[0].drop_idle_waits()
            if self._wants_front:
                self._front_after_proof()
        offer_partial(search)

    @property
    def _best(self) -> Schedule:
        assert self._elite
        return self._elite[1]

    def _share(self, share: float) -> Stop:
        return AnyOf(self.search, TimeLimit(share * self.seconds))

    def _all_but(self, share: float) -> Stop:
        return AnyOf(self.search, TimeLimit(min(self.search.seconds_left(), self.seconds) - share * self.seconds))

    def _on_all(self, job: Callable[[Annealer], None]) -> None:
        run_together(self.search, [partial(job, annealer) for annealer in self.annealers])

    def _usable_start(self) -> Schedule:
        start = self.search.start
        return (
            self.instance.schedule_of(without_troublemakers(self.search, start))
            if start
            else self.instance.held_schedule
        )

    def _begin(self, annealer: Annealer, start: Schedule) -> None:
        """Where little of the start can be used, the other threads try their luck without it."""
        uses_start = (
            annealer is self.annealers[0]
            or self.search.problem.free is not None
            or 2 * start["runs"].sum() > len(start)
        )
        schedule = start if uses_start else self.instance.held_schedule
        hopeless = any(self.search.plan.service_by_id[name].status != "optional" for name in self.instance.pathless)
        patience = 0.2 if self.calls <= _PROVABLE_CALLS or hopeless else _REPAIR_SHARE * self.seconds
        annealer.construct(schedule, AnyOf(self.search, When(self._has_conflict_free)), patience)
        self._share_best(annealer)

    def _has_conflict_free(self) -> bool:
        return self._elite is not None and not any(self._elite[0][:2])

    def _untangle(self) -> None:
        from railplanner.solvers.exact.diagnosis import diagnose

        self.search.report("Looking for what cannot be met", at_once=True)
        diagnose(self.search, self._share(0.15 if self.calls > _PROVABLE_CALLS else 0.5))
        self._adopt_best()

    def _prove(self, stop: Stop) -> None:
        if self.search.is_over:
            return
        from railplanner.solvers.exact.full_model import solve_whole

        try:
            solve_whole(self.search, stop, 8 if self.search.threads > 1 else 4)
        except Abandoned:
            return
        self._adopt_best()

    def _adopt_best(self) -> None:
        if self.search.best and not self.search.best.breaches:
            annealer = self.annealers[0]
            annealer.start_from(self.instance.schedule_of(self.search.best.timetable))
            self._share_best(annealer)

    def _front_after_proof(self) -> None:
        """The best timetable is known, but the other objectives' trade-offs are not."""
        brief = AnyOf(self.search.stop, TimeLimit(min(0.1 * self.seconds, 0.2 + self.calls / 200)))
        assert self.search.best
        spread_front(self.annealers[0], self.instance.schedule_of(self.search.best.timetable), brief)

    def _main(self, annealer: Annealer) -> None:
        search = self.search
        spreads = annealer is self.annealers[-1] and self._wants_front
        if spreads:
            # So that a run which is stopped early has a front too, if a rough one.
            self._spread(annealer, _SKETCH_SHARE)
        if self._has_conflict_free() and not self._clearance:
            self._scout(annealer)
        if spreads:
            self._improve(annealer, self._all_but(_FRONT_SHARE))
            self._spread(annealer, _FRONT_SHARE)
        elif annealer is self.annealers[0] and search.to_keep and annealer.focus_size():
            self._improve(annealer, self._all_but(_RETIME_SHARE))
            self._retime(annealer)
        self._improve(annealer, search)

    def _retime(self, annealer: Annealer) -> None:
        """The path search keeps to its grid. CP-SAT takes the few trains that had to give way to the second."""
        from railplanner.solvers.exact.neighbourhoods import Replanner

        search, router = self.search, annealer.router
        if (best := search.best) and not best.breaches:
            router.load(self._best)
            names = {search.plan.services[number].id for number in router.off_ideal(router.movable)}
            replanner = Replanner(search, best.timetable.by_train, focus=names)
            replanner.improve(best, _RETIME_FREEDOM, self._share(_RETIME_SHARE))

    def _spread(self, annealer: Annealer, share: float) -> None:
        if self._has_conflict_free():
            spread_front(annealer, self._best, self._share(share))
            annealer.aim_at_objectives()

    def _scout(self, annealer: Annealer) -> None:
        """Where whole groups stand decides how many optional trains fit, and hardly changes later: race many starts."""
        services = [envelope.service for envelope in self.search.envelopes.values()]
        if not any(s.count > 1 and s.status == "movable" for s in services) or all(
            s.status != "optional" for s in services
        ):
            return
        heat = _SCOUTING_SHARE / (1 + len(_SURVIVORS))
        assert self._elite
        stop, entrants = self._share(heat), [self._elite]
        while stop.seconds_left() > 0:
            annealer.construct(self.instance.held_schedule, stop, math.inf, scatter=True)
            entrants = sorted([*entrants, (annealer.best_rank, annealer.best)], key=itemgetter(0))[: _SURVIVORS[0]]
        for survivors in _SURVIVORS:
            field, entrants = sorted(entrants, key=itemgetter(0))[:survivors], []
            for _, schedule in field if not self.search.is_over else ():
                annealer.start_from(schedule)
                annealer.cool(_SCOUTING, self._share(heat / len(field)))
                entrants.append((annealer.best_rank, annealer.best))
                self._share_best(annealer)

    def _improve(self, annealer: Annealer, stop: Stop, rounds: float = math.inf) -> None:
        """Ever longer coolings, each from the best timetable of all threads."""
        planned, done = 60.0, 0
        annealer.router.search.clearance = self._clearance
        while done < rounds and (left := stop.seconds_left()) > 0:
            annealer.start_from(self._best)
            annealer.repair(AnyOf(stop, TimeLimit(min(left / 2, 10))))
            chance, sweeps = annealer.random.random(), _FOCUSED_SWEEPS if annealer.focus_size() else planned
            if done % _STRICT_EVERY:
                cooling = Cooling(40 * 6**chance, 25, 2 * sweeps, singly_from=0.3, conflict_price=1, small_moves=True)
            else:
                cooling = Cooling(100 * 6**chance, 25, sweeps / 2)
            annealer.cool(cooling, AnyOf(stop, TimeLimit(0.95 * left if left > 0.5 else left)))
            own, end = annealer.best, annealer.router.schedule()
            # The cooling may have ended worse overall and still have found better corners.
            annealer.router.load(own)
            for donor in (end, self._best):
                annealer.relink(donor, AnyOf(self.search, TimeLimit(_RELINK_SHARE * self.seconds)))
            annealer.cool(QUENCH, stop)
            self._share_best(annealer)
            planned, done = min(1.5 * planned, _LONGEST_SWEEPS), done + 1

    def _share_best(self, annealer: Annealer) -> None:
        annealer.publish()
        with self._lock:
            if self._elite is None or annealer.best_rank <= self._elite[0]:
                self._elite = annealer.best_rank, annealer.best
        self.search.report(iteration=sum(each.moves for each in self.annealers))
