"""What goes into a solver and what comes out. All of it can be sent between processes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import Verdict
from railplanner.rules.scores import Scores
from railplanner.solvers.least_change import TimetableChange

SettingValue = bool | int | float | str
Status = Literal["optimal", "feasible", "infeasible", "unsolved"]
"""Proved best; conflict-free; proved to have no conflict-free timetable; none found in the time."""


@dataclass(frozen=True)
class Problem:
    plan: Plan
    start: Timetable | None = None
    """Where to begin. Its pinned trains stay as they are."""
    free: frozenset[TrainId] | None = None
    """If given, all other trains stay as they are in `start`, or stay out."""
    settings: Mapping[str, SettingValue] = field(default_factory=dict)
    """Those that differ from the method's defaults."""
    threads: int | None = None
    """By default, one for each core."""
    published: Timetable | None = None
    """If given, none of its trains may be earlier than there at a public stop."""
    new: frozenset[str] = frozenset()
    """Services whose paths in `start` are only drafts. All others change as little as the objectives allow."""

    def start_paths(self) -> dict[TrainId, TrainPath]:
        """Those that belong to a train of the plan and follow its route."""
        routes = {service.id: (service.route, service.count) for service in self.plan.services}
        return {
            path.train: path
            for path in (self.start.paths if self.start else ())
            if path.service in routes
            and path.locations == routes[path.service][0]
            and 1 <= path.number <= routes[path.service][1]
        }

    def held_paths(self) -> dict[TrainId, TrainPath]:
        """The paths that no solver may change."""
        paths = self.start_paths().items()
        return {
            train: path for train, path in paths if path.pinned or (self.free is not None and train not in self.free)
        }

    def open_services(self) -> set[str]:
        """The services that a solver may give a path."""
        if self.free is None:
            return set(self.plan.service_by_id)
        return {train.service for train in self.free} & self.plan.service_by_id.keys()


@dataclass(frozen=True)
class Solution:
    """A timetable with what the rules say of it."""

    timetable: Timetable
    scores: Scores
    breaches: int
    seconds_missing: int = 0
    _change: TimetableChange = field(default=TimetableChange(), compare=False, repr=False)

    @classmethod
    def of(cls, verdict: Verdict) -> "Solution":
        return cls(verdict.timetable, verdict.scores, verdict.breach_count, verdict.seconds_missing)


@dataclass(frozen=True)
class Progress:
    """The state of a run. `value` and `bound` are of the plan's first objective."""

    elapsed: float
    stage: str
    value: float | None
    breaches: int | None
    bound: float | None = None
    iteration: int = 0
    improved: Solution | None = None
    """The best timetable so far, if it is new since the last report."""


Listener = Callable[[Progress], None]


@dataclass(frozen=True)
class Result:
    method: str
    seed: int
    settings: Mapping[str, SettingValue]
    status: Status
    best: Solution | None
    """It has breaches, and is then the best partial timetable, unless the status is optimal or feasible."""
    front: tuple[Solution, ...]
    """The conflict-free timetables that no other one found beats in all objectives, best first."""
    bound: float | None
    elapsed: float
    history: tuple[Progress, ...]
    """One entry for each improvement, without its timetable."""
    explanation: tuple[str, ...] = ()
    """Sentences for the planner: why not everything fits, or what limits a proof."""


@dataclass(frozen=True)
class Rejection:
    """Why a service does not fit into a timetable."""

    service: str
    blockers: tuple[TrainId, ...]
    """The trains that its path of least conflict would meet."""
    shift: int | None
    """The least by which its windows must move for it to fit; 0 if it fits as it is; None if six hours do not do."""
    sentence: str
    slot: tuple[TrainPath, ...] = ()
    """Its trains' paths after that shift."""
