"""A solver's side of the contract. Every timetable that it offers is judged here before anyone sees it."""

import os
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from railplanner.model.clock import show_duration
from railplanner.model.plan import Objective
from railplanner.model.stop_criteria import Stop, while_in_time
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.scores import MAXIMISED, as_cost
from railplanner.rules.wished_paths import wished_timetable
from railplanner.solvers.contract import Listener, Problem, Progress, Result, SettingValue, Solution, Status
from railplanner.solvers.envelope import Envelope, envelope_of
from railplanner.solvers.methods import MAX_WAIT

_REPORT_INTERVAL = 0.25
_MAX_FRONT = 60


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Search:
    """Safe to use from several threads."""

    def __init__(
        self,
        method: str,
        problem: Problem,
        settings: Mapping[str, SettingValue],
        stop: Stop,
        seed: int,
        listener: Listener | None,
    ) -> None:
        self.problem, self.plan, self.settings, self.stop, self.seed = problem, problem.plan, settings, stop, seed
        self.method = method
        self._max_wait = int(settings.get(MAX_WAIT.name, MAX_WAIT.default))
        self.threads = problem.threads or available_cores()
        self.held = problem.held_paths()
        self._held_services = {train.service for train in self.held}
        self.best: Solution | None = None
        self.front: list[Solution] = []
        self.bound: float | None = None
        self.proof: Status | None = None
        """Set to "optimal" or "infeasible" by a solver that has proved it."""
        self.explanation: list[str] = []
        self.preference: Callable[[Solution], tuple[float, ...]] | None = None
        """Ranks timetables in place of the objectives."""
        self.ideal: tuple[float, ...] | None = None
        """Costs that no timetable can beat, so that reaching them is a proof."""
        self._aborted = False
        self._listener = listener
        self._lock = threading.RLock()
        self._began = time.monotonic()
        self._stage, self._iteration = "Starting", 0
        self._history: list[Progress] = []
        self._reported: Solution | None = None
        self._reported_at = -_REPORT_INTERVAL

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def seconds_left(self) -> float:
        """A search is itself a stop criterion, which a proof ends too."""
        return 0.0 if self.proof or self._aborted else self.stop.seconds_left()

    def abort(self) -> None:
        self._aborted = True

    @property
    def is_over(self) -> bool:
        return self.seconds_left() <= 0

    def integer(self, setting: str) -> int:
        return int(self.settings[setting])

    def number(self, setting: str) -> float:
        return float(self.settings[setting])

    @cached_property
    def envelopes(self) -> dict[str, Envelope]:
        """Of the services that have a train to plan."""
        services = (self.plan.service_by_id[name] for name in dict.fromkeys(t.service for t in self.free_trains()))
        return {s.id: envelope_of(self.plan, s, self._max_wait) for s in while_in_time(services, self.stop)}

    @cached_property
    def wished(self) -> Verdict:
        return judge(self.plan, wished_timetable(self.plan))

    def free_trains(self) -> list[TrainId]:
        """The trains to plan."""
        services = self.problem.open_services()
        trains = (TrainId(s.id, n + 1) for s in self.plan.services if s.id in services for n in range(s.count))
        return [train for train in trains if train not in self.held]

    def consistent_services(self) -> set[str]:
        """Those whose wished paths keep their own rules, which shows that these can be kept."""
        return self.plan.service_by_id.keys() - self.wished.services_at_fault

    def must_run(self, service: str) -> bool:
        return self.plan.service_by_id[service].status != "optional" or service in self._held_services

    def offer_start(self) -> None:
        """So that no run ends worse than it began."""
        if self.problem.start is not None:
            self.offer(self.problem.start)

    def rank(self, solution: Solution) -> tuple[float, ...]:
        """Less is better. Where the objectives leave it open, trains should not wait for nothing."""
        costs = self.preference(solution) if self.preference else solution.scores.costs(self.plan.objectives)
        return (solution.breaches, solution.seconds_missing, *costs, solution.scores.lost_time)

    def conclude(self, proof: Status) -> None:
        """For a proof from the exact model, which caps unlimited waits."""
        self.proof = proof
        if any(envelope.is_capped for envelope in self.envelopes.values()):
            wait = show_duration(self._max_wait)
            self.explanation.append(
                f"The proof takes it that no train waits over {wait} where its service sets no limit."
            )

    def tighten_bound(self, bound: float) -> None:
        """No conflict-free timetable is better than this in the first objective."""
        tighter = min if self.plan.objectives[0] in MAXIMISED else max
        with self._lock:
            self.bound = bound if self.bound is None else tighter(self.bound, bound)
            self.report()

    def could_use(self, scores: Mapping[Objective, float], is_conflict_free: bool) -> bool:
        """A quick look before the cost of an offer, for a solver that knows all scores but stability."""
        if self.best is None or self.best.breaches or self.preference:
            return True
        known = [name for name in self.plan.objectives if name in scores]
        costs = tuple(round(as_cost(name, scores[name]), 6) for name in known)
        beaten = any(_no_worse(other.scores.costs(known), costs) for other in list(self.front))
        is_swifter = costs == self.best.scores.costs(known) and scores["lost_time"] < self.best.scores.lost_time
        return is_conflict_free and (
            not beaten or is_swifter or self.plan.objectives[0] == "stability" or self.ideal == costs
        )

    def offer(self, timetable: Timetable) -> Solution:
        """Judge it, and keep it if it is the best or belongs on the front. Held paths are put back first."""
        if self.held:
            timetable = timetable.with_paths(self.held.values())
        order = {service.id: index for index, service in enumerate(self.plan.services)}
        paths = sorted(timetable.paths, key=lambda path: (order.get(path.service, len(order)), path.number))
        solution = Solution.of(judge(self.plan, Timetable(paths=tuple(paths))))
        with self._lock:
            if not solution.breaches:
                self._add_to_front(solution)
            if self.best is None or self.rank(solution) < self.rank(self.best):
                self.best = solution
                self._history.append(self._progress())
            self.compare_with_ideal()
            self.report()
        return solution

    def compare_with_ideal(self) -> None:
        best = self.best
        if self.ideal and best and not best.breaches and best.scores.costs(self.plan.objectives) <= self.ideal:
            self.proof = "optimal"

    def swap_best(self, verdict: Verdict) -> None:
        """Replace the best timetable by one that is no worse."""
        before, self.best = self.best, Solution.of(verdict)
        self.front = [self.best if solution is before else solution for solution in self.front]

    def report(self, stage: str | None = None, iteration: int | None = None, *, at_once: bool = False) -> None:
        """Tell the listener where the run stands. Call it freely: it is throttled."""
        with self._lock:
            self._stage = stage or self._stage
            self._iteration = self._iteration if iteration is None else iteration
            if self._listener and (at_once or self.elapsed - self._reported_at >= _REPORT_INTERVAL):
                improved = self.best if self.best is not self._reported else None
                self._reported, self._reported_at = self.best, self.elapsed
                self._listener(replace(self._progress(), improved=improved))

    def result(self) -> Result:
        self.report("Done", at_once=True)
        conflict_free = self.best is not None and not self.best.breaches
        status: Status = "feasible" if conflict_free else "unsolved"
        if self.proof == ("optimal" if conflict_free else "infeasible"):
            status = "optimal" if conflict_free else "infeasible"
        if self.best and status == "optimal":
            self.bound = self.best.scores.of(self.plan.objectives[0])
        return Result(
            method=self.method,
            seed=self.seed,
            settings=dict(self.settings),
            status=status,
            best=self.best,
            front=tuple(sorted(self.front, key=self.rank)),
            bound=self.bound,
            elapsed=self.elapsed,
            history=tuple(self._history),
            explanation=tuple(self.explanation),
        )

    def _progress(self) -> Progress:
        value = self.best.scores.of(self.plan.objectives[0]) if self.best else None
        breaches = self.best.breaches if self.best else None
        return Progress(self.elapsed, self._stage, value, breaches, self.bound, self._iteration)

    def _add_to_front(self, solution: Solution) -> None:
        objectives = self.plan.objectives
        costs = solution.scores.costs(objectives)
        others = [other.scores.costs(objectives) for other in self.front]
        for kept, other in zip(self.front, others, strict=True):
            if _no_worse(other, costs) and (other != costs or kept.scores.lost_time <= solution.scores.lost_time):
                return
        self.front = [kept for kept, other in zip(self.front, others, strict=True) if not _no_worse(costs, other)]
        self.front.append(solution)
        if len(self.front) > _MAX_FRONT:
            del self.front[_most_crowded([kept.scores.costs(objectives) for kept in self.front])]


def _no_worse(costs: tuple[float, ...], other: tuple[float, ...]) -> bool:
    return all(mine <= theirs for mine, theirs in zip(costs, other, strict=True))


def _most_crowded(points: list[tuple[float, ...]]) -> int:
    """The point whose neighbours lie closest; never one that is best in an objective, nor the best overall."""
    room = [0.0] * len(points)
    for axis in range(len(points[0])):
        order = sorted(range(len(points)), key=lambda index: (points[index][axis], points[index]))
        values = [max(points[index][axis], -1e18) for index in order]
        room[order[0]] = room[order[-1]] = float("inf")
        for index, before, after in zip(order[1:-1], values, values[2:], strict=False):
            room[index] += (after - before) / (values[-1] - values[0] or 1)
    return min(range(len(points)), key=room.__getitem__)
