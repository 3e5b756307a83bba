"""One solve of a study: what goes in, what is saved of it, and what the rules say of that."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from msgspec import Struct

from railplanner.editing.variants.timetable_codec import pack, unpack
from railplanner.model.fingerprint import fingerprint, plan_fingerprint
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.model.stop_criteria import AnyOf, TimeLimit, current_stop
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Problem, SettingValue, Solution, Status
from railplanner.solvers.methods import method_named
from railplanner.solvers.settings import resolve_settings
from railplanner.version import __version__


@dataclass(frozen=True, eq=False)
class Case:
    """A plan that a study solves: a scenario of the project, or one that the study has altered."""

    name: str
    scenario: ScenarioId
    plan: Project
    """With no variants, study or timetable of its own."""
    alteration: str = ""
    """What the study has changed in the scenario, if anything."""


@dataclass(frozen=True, eq=False)
class Configuration:
    """A method with its settings."""

    label: str
    method: str
    settings: Mapping[str, SettingValue]


@dataclass(frozen=True, eq=False)
class StudyRun:
    case: Case
    configuration: Configuration
    seed: int
    time_limit: float
    start: Timetable | None = None

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the result, and with nothing else."""
        plan, method = self.case.plan, method_named(self.configuration.method)
        settings = resolve_settings(method.settings, self.configuration.settings)
        start = pack([self.start]) if self.start else None
        solve = [method.name, settings, self.seed, float(self.time_limit), start]
        return fingerprint([__version__, plan_fingerprint(plan), plan.objectives, *solve])[:32]


class SavedRun(Struct, frozen=True):
    """What is kept of a run. It holds no scores: the rules work those out whenever it is read."""

    status: Status
    elapsed: float
    timetables: tuple[str, ...]
    """Packed, one by one."""
    history: tuple[tuple[float, float], ...]
    """The seconds gone and the first objective, at each conflict-free improvement."""
    explanation: tuple[str, ...] = ()


def solve_run(run: StudyRun) -> SavedRun:
    """Runs in a worker. Loading and compiling the method do not count towards the time limit."""
    from railplanner.solvers.runner import solve, warm_up

    problem = Problem(run.case.plan, run.start, settings=run.configuration.settings, threads=1)
    warm_up(run.configuration.method, problem=problem)
    result = solve(problem, AnyOf(TimeLimit(run.time_limit), current_stop()), run.seed, run.configuration.method)
    solutions = result.front or ([result.best] if result.best else [])
    return SavedRun(
        status=result.status,
        elapsed=result.elapsed,
        timetables=tuple(pack([solution.timetable]) for solution in solutions),
        history=tuple((at.elapsed, at.value) for at in result.history if at.value is not None and not at.breaches),
        explanation=result.explanation,
    )


class FoundTimetable:
    """A timetable that a study has found, judged under its case's plan."""

    def __init__(self, case: Case, timetable: Timetable, run: StudyRun, elapsed: float) -> None:
        """`run` found it, in that time, and may have been solving another case."""
        self.case, self.run, self.elapsed = case, run, elapsed
        self.solution = Solution.of(judge(case.plan, timetable))
        self.is_conflict_free = not self.solution.breaches
        self.costs = self.solution.scores.costs(case.plan.objectives)
        self.rank = (self.solution.breaches, self.solution.seconds_missing, *self.costs)
        """Less is better."""

    def derived(self, case: Case, timetable: Timetable) -> "FoundTimetable":
        """A timetable made from this one, judged afresh."""
        return FoundTimetable(case, timetable, self.run, self.elapsed)


class RunRecord:
    def __init__(self, run: StudyRun, saved: SavedRun) -> None:
        self.run, self.saved = run, saved
        found = (FoundTimetable(run.case, unpack(packed, 0), run, saved.elapsed) for packed in saved.timetables)
        self.found = tuple(sorted(found, key=lambda each: each.rank))
        """Best first."""
        self.best = best_of(self.found[:1])
        """None unless it is conflict-free."""


def best_of(found: Iterable[FoundTimetable | None]) -> FoundTimetable | None:
    """The best conflict-free one."""
    return min((each for each in found if each and each.is_conflict_free), key=lambda each: each.costs, default=None)
