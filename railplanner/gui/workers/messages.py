"""The jobs that the window gives a worker process, and their answers. This module imports no Qt."""

from contextlib import suppress
from dataclasses import dataclass

from railplanner.model.stop_criteria import AnyOf, TimeLimit, current_stop
from railplanner.model.timetable import Timetable
from railplanner.processes.worker import Listener
from railplanner.solvers.contract import Problem, Rejection, Result


@dataclass(frozen=True)
class WarmUp:
    method: str

    def __call__(self, send: Listener) -> None:
        # A run of that method meets the same fault and reports it.
        with suppress(Exception):
            _load(self.method, send)


@dataclass(frozen=True)
class Solve:
    """Answered by Began, by Progress, and last by a Result or a Failure."""

    problem: Problem
    method: str
    time_limit: float
    seed: int

    def __call__(self, send: Listener) -> Result:
        from railplanner.solvers.runner import solve

        _load(self.method, send, self.problem)
        send(Began())
        return solve(self.problem, AnyOf(TimeLimit(self.time_limit), current_stop()), self.seed, self.method, send)


@dataclass(frozen=True)
class Explain:
    """Why those services, or else all that are missing from `problem.start`, do not fit. Answered by Reasons."""

    problem: Problem
    services: tuple[str, ...] | None = None

    def __call__(self, send: Listener) -> "Reasons":
        from railplanner.solvers.rejections import explain_rejections

        _load("insert", send)
        found = explain_rejections(self.problem.plan, self.problem.start or Timetable(), self.services)
        return Reasons(list(found))


def _load(method: str, send: Listener, problem: Problem | None = None) -> None:
    from railplanner.solvers.runner import warm_up

    warm_up(method, lambda: send(Compiling()), problem)


@dataclass(frozen=True)
class Reasons:
    found: list[Rejection]


class Compiling:
    pass


class Began:
    """The time limit counts from here."""


@dataclass(frozen=True)
class Failure:
    message: str
    details: str = ""
    """For the log."""


class Withdrawn:
    """The job was ended, because it had not begun or did not answer a stop."""
