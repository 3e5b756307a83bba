"""A solver's side of the contract. Every timetable that it offers is judged here before anyone sees it."""

import os
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain

from railplanner.model.clock import show_duration
from railplanner.model.plan import Objective
from railplanner.model.stop_criteria import AnyOf, Stop, TimeLimit, while_in_time
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach_messages import name_list
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.pareto import weakly_dominates
from railplanner.rules.scores import MAXIMISED, as_cost
from railplanner.rules.wished_paths import wished_timetable
from railplanner.solvers.contract import Listener, Problem, Progress, Result, SettingValue, Solution, Status
from railplanner.solvers.envelope import Envelope, common_unit, envelope_of
from railplanner.solvers.least_change import change_from, train_weights
from railplanner.solvers.methods import MAX_WAIT
from railplanner.solvers.never_earlier import no_earlier, published_times

_REPORT_INTERVAL = 0.25
_MAX_FRONT = 60
_NAMES_SHOWN = 8
_LAST_STEP_SHARE = 0.1
_LAST_STEP_SECONDS = (0.2, 2.0)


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
        self._order = {service.id: index for index, service in enumerate(self.plan.services)}
        kept = sorted(problem.start_paths().values(), key=self._place_of)
        self.to_keep = {p.train: p for p in kept if p.train not in self.held and p.service not in problem.new}
        """The paths that may change, but only as far as a rule or an objective needs."""
        self._train_weights = train_weights(self.plan)
        self._whole_run: Stop | None = stop
        if self.to_keep:
            left = stop.seconds_left()
            self.stop = AnyOf(stop, TimeLimit(left - min(_LAST_STEP_SHARE * left, _LAST_STEP_SECONDS[1])))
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

    def begin_last_step(self) -> bool:
        """Sets `stop` to the time kept for taking back changes; a moment, if that is gone. False the second time."""
        if self._whole_run is None or self._aborted or not self.to_keep:
            return False
        least, most = _LAST_STEP_SECONDS
        left = self._whole_run.seconds_left()
        self.stop, self._whole_run = AnyOf(self._whole_run, TimeLimit(most)) if left > least else TimeLimit(least), None
        return True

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
        envelopes, too_late = {}, []
        for service in while_in_time(services, self.stop):
            envelope = envelopes[service.id] = envelope_of(self.plan, service, self._max_wait)
            times = published_times(service, self.problem.published) if self.problem.published else {}
            times = {number: each for number, each in times.items() if TrainId(service.id, number) not in self.held}
            if times and not envelope.is_empty:
                limited = envelope.never_before(times)
                envelopes[service.id] = limited or envelope
                too_late += [] if limited else [service.id]
        if too_late:
            names = name_list(too_late, _NAMES_SHOWN)
            self.explanation.append(f"{names} may run earlier than published, since no later path keeps the windows.")
        return envelopes

    @cached_property
    def start(self) -> Timetable | None:
        """The problem's, with trains held back that are earlier than published."""
        return self.problem.start and self._never_earlier(self.problem.start)

    def _never_earlier(self, timetable: Timetable) -> Timetable:
        if self.problem.published is None:
            return timetable
        limits = (
            (TrainId(name, n), times) for name, each in self.envelopes.items() for n, times in each.published.items()
        )
        paths = timetable.by_train
        return timetable.with_paths(no_earlier(paths[train], times) for train, times in limits if train in paths)

    def common_unit(self, *paths: TrainPath) -> int:
        return common_unit(self.plan, chain(paths, self.problem.published.paths if self.problem.published else ()))

    @cached_property
    def wished(self) -> Verdict:
        return judge(self.plan, wished_timetable(self.plan))

    def free_trains(self) -> list[TrainId]:
        """The trains to plan."""
        services = self.problem.open_services()
        trains = (TrainId(s.id, n + 1) for s in self.plan.services if s.id in services for n in range(s.count))
        return [train for train in trains if train not in self.held]

    def free_calls(self) -> int:
        return sum(len(self.plan.service_by_id[train.service].calls) for train in self.free_trains())

    def consistent_services(self) -> set[str]:
        """Those whose wished paths keep their own rules, which shows that these can be kept."""
        limited = {name for name, envelope in self.envelopes.items() if envelope.published}
        return self.plan.service_by_id.keys() - self.wished.services_at_fault - limited

    def must_run(self, service: str) -> bool:
        return self.plan.service_by_id[service].status != "optional" or service in self._held_services

    def offer_start(self) -> None:
        """So that no run ends worse than it began."""
        if self.start is not None:
            self.offer(self.start)

    def rank(self, solution: Solution) -> tuple[float, ...]:
        """Less is better. Where the objectives leave it open, few trains should change, and none wait for nothing."""
        costs = self.preference(solution) if self.preference else solution.scores.costs(self.plan.objectives)
        return (solution.breaches, solution.seconds_missing, *costs, *_tie_break(solution))

    def conclude(self, proof: Status) -> None:
        """For a proof from the exact model, which caps unlimited waits."""
        self.proof = proof
        if proof == "infeasible" and any(envelope.published for envelope in self.envelopes.values()):
            self.explanation.append("The proof takes it that no train is earlier than published at a public stop.")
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
        beaten = any(weakly_dominates(other.scores.costs(known), costs) for other in list(self.front))
        may_win_tie = bool(self.to_keep) or scores["lost_time"] < self.best.scores.lost_time
        is_as_good = costs == self.best.scores.costs(known) and may_win_tie
        return is_conflict_free and (
            not beaten or is_as_good or self.plan.objectives[0] == "stability" or self.ideal == costs
        )

    def offer(self, timetable: Timetable) -> Solution:
        """Judge it, and keep it if it is the best or belongs on the front. Held paths are put back first."""
        if self.held:
            timetable = timetable.with_paths(self.held.values())
        paths = sorted(self._never_earlier(timetable).paths, key=self._place_of)
        solution = self._solution(judge(self.plan, Timetable(paths=tuple(paths))))
        with self._lock:
            if not solution.breaches:
                self._add_to_front(solution)
            if self.best is None or self.rank(solution) < self.rank(self.best):
                self.best = solution
                self._history.append(self._progress())
            self.compare_with_ideal()
            self.report()
        return solution

    def _place_of(self, path: TrainPath) -> tuple[int, int]:
        return self._order.get(path.service, len(self._order)), path.number

    def _solution(self, verdict: Verdict) -> Solution:
        return replace(Solution.of(verdict), _change=change_from(self.to_keep, verdict.timetable, self._train_weights))

    def compare_with_ideal(self) -> None:
        best = self.best
        if self.ideal and best and not best.breaches and best.scores.costs(self.plan.objectives) <= self.ideal:
            self.proof = "optimal"

    def swap_best(self, verdict: Verdict) -> None:
        """Replace the best timetable by one that is no worse."""
        before, self.best = self.best, self._solution(verdict)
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
            if weakly_dominates(other, costs) and (other != costs or _tie_break(kept) <= _tie_break(solution)):
                return
        self.front = [
            kept for kept, other in zip(self.front, others, strict=True) if not weakly_dominates(costs, other)
        ]
        self.front.append(solution)
        if len(self.front) > _MAX_FRONT:
            del self.front[_most_crowded([kept.scores.costs(objectives) for kept in self.front])]


def _tie_break(solution: Solution) -> tuple[float, ...]:
    return *solution._change, solution.scores.lost_time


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
