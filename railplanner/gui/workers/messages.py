"""What the window and a solver process say to each other, and how."""

import io
import pickle
from dataclasses import dataclass
from typing import Any, Protocol

from railplanner.model.timetable import TrainId
from railplanner.solvers.contract import Problem


@dataclass(frozen=True)
class WarmUp:
    method: str


@dataclass(frozen=True)
class Solve:
    """Answered by Began, by Progress, and last by a Result or a Failure."""

    problem: Problem
    method: str
    time_limit: float
    seed: int


@dataclass(frozen=True)
class Explain:
    """Why the optional services that are missing from `problem.start` do not fit. Answered by Reasons or a Failure."""

    problem: Problem


@dataclass(frozen=True)
class Reason:
    """Plain values, since reading the solver's own would load its kernels into the window's process."""

    service: str
    sentence: str
    blockers: tuple[TrainId, ...]


@dataclass(frozen=True)
class Reasons:
    found: list[Reason]


class StopNow:
    pass


class Compiling:
    pass


class Warmed:
    """The answer to WarmUp."""


class Began:
    """The time limit counts from here."""


@dataclass(frozen=True)
class Failure:
    message: str
    details: str = ""
    """For the log."""


class Withdrawn:
    """The process was ended, because it had not begun or did not answer a stop."""


class Pipe(Protocol):
    def send_bytes(self, buf: bytes, /) -> None: ...
    def recv_bytes(self) -> bytes: ...
    def poll(self, timeout: float, /) -> bool: ...
    def close(self) -> None: ...


class _Yielding(io.BytesIO):
    """Pickle keeps the GIL for a whole project unless it calls into Python, as it does here for each frame."""

    def write(self, data: Any, /) -> int:
        return super().write(data)

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size)


def send(pipe: Pipe, message: object) -> None:
    stream = _Yielding()
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    pipe.send_bytes(stream.getvalue())


def receive(pipe: Pipe) -> object:
    return pickle.load(_Yielding(pipe.recv_bytes()))
