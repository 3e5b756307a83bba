"""One solve, as the window knows it."""

import time
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from railplanner.editing.scenarios import active_scenario, all_scenarios, scenario_title
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.rules.scores import Scores
from railplanner.solvers.contract import Problem, Progress, Rejection, Result, Solution


class Phase(Enum):
    WAITING = auto()
    LOADING = auto()
    COMPILING = auto()
    SEARCHING = auto()
    STOPPING = auto()
    ENDED = auto()


@dataclass(eq=False)
class SolverRun:
    number: int
    label: str
    method: str
    seed: int
    time_limit: float
    problem: Problem
    """Its plan is the project as it was when the run began."""
    before: Timetable
    """The planner's timetable at that moment."""
    scenario: ScenarioId
    accept_at_once: bool = False
    phase: Phase = Phase.LOADING
    progress: list[Progress] = field(default_factory=list)
    """Each change of value, breaches or bound, and the latest report; all without timetables."""
    improvements: list[tuple[float, Scores]] = field(default_factory=list)
    """The time and scores of each conflict-free timetable reported."""
    best: Solution | None = None
    result: Result | None = None
    unplaced: tuple[str, ...] = ()
    """The new or required services that its result has no room for."""
    slot_base: Timetable | None = None
    """The timetable in which slots for them are looked for."""
    rejections: list[Rejection] | None = None
    """Why, once that is known."""
    failure: str = ""
    was_stopped: bool = False
    has_placed_selection: bool = False
    """It was for some trains only, and those keep every rule, whatever the others do."""
    is_wanted: bool = False
    """Accept was chosen while it still ran."""
    accepted_at: int | None = None
    """The place of its undo step, until that is undone."""
    made_a_step: bool = False
    """Accepting it changed the timetable."""
    is_passed_over: bool = False
    """It had ended when the planner accepted a run of its scenario, this or another."""
    began_at: float | None = None

    @property
    def is_active(self) -> bool:
        return self.phase is not Phase.ENDED

    @property
    def is_accepted(self) -> bool:
        return self.accepted_at is not None

    @property
    def elapsed(self) -> float:
        if self.result:
            return self.result.elapsed
        return 0.0 if self.began_at is None else time.monotonic() - self.began_at

    @property
    def bound(self) -> float | None:
        return self.result.bound if self.result else self.progress[-1].bound if self.progress else None

    @property
    def is_partial(self) -> bool:
        return bool(self.best and self.best.breaches) and not self.has_placed_selection

    def places_selection(self) -> bool:
        """Judges the best timetable, so it is not for the GUI thread."""
        if self.best is None or (free := self.problem.free) is None:
            return False
        breaches = judge(self.problem.plan, self.best.timetable).involving(free)
        return free <= self.best.timetable.by_train.keys() and all(breach.inherited for breach in breaches)

    def elsewhere(self, stored: Project) -> ScenarioId | None:
        """Its scenario, if that is not the active one. A run whose scenario is gone counts as one of the active."""
        is_elsewhere = self.scenario != active_scenario(stored) and self.scenario in all_scenarios(stored)
        return self.scenario if is_elsewhere else None

    def with_scenario(self, text: str, stored: Project) -> str:
        return f"{text} ({scenario_title(stored, self.scenario)})" if self.elsewhere(stored) else text

    def note(self, progress: Progress) -> None:
        self.best = progress.improved or self.best
        if progress.improved and not progress.improved.breaches:
            self.improvements.append((progress.elapsed, progress.improved.scores))
        levels = {(report.value, report.breaches, report.bound) for report in self.progress[-2:]}
        if len(self.progress) >= 2 and len(levels) == 1:
            self.progress.pop()
        self.progress.append(replace(progress, improved=None))

    def result_so_far(self) -> Result:
        """For a run whose process gave no result of its own."""
        front = (self.best,) if self.best and not self.best.breaches else ()
        return Result(
            method=self.method,
            seed=self.seed,
            settings=self.problem.settings,
            status="feasible" if front else "unsolved",
            best=self.best,
            front=front,
            bound=self.bound,
            elapsed=self.elapsed,
            history=tuple(self.progress),
        )
