"""The one way to end work early: a stop criterion. Cancelling is one more of them.

A solver is handed its criterion. Other work finds it in `current_stop()`, where whoever runs the job has put it.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol, TypeVar

T = TypeVar("T")
_ITEMS_BETWEEN_LOOKS = 200
_SHORT_JOB = 160
_FIRST_SLICE = 16
_SLICE_SECONDS = 0.05


class Abandoned(Exception):
    """The work was given up half done, because it was time to stop."""


class Stop(Protocol):
    def seconds_left(self) -> float:
        """Zero or less once it is time to stop; infinite if no end is in sight."""
        ...


class Flag(Protocol):
    def is_set(self) -> bool: ...


def is_due(stop: Stop) -> bool:
    return stop.seconds_left() <= 0


def while_in_time(items: Iterable[T], stop: Stop | None) -> Iterator[T]:
    """Raises Abandoned in a long loop once it is time to stop. A short one always finishes."""
    for count, item in enumerate(items, 1):
        if stop and not count % _ITEMS_BETWEEN_LOOKS and is_due(stop):
            raise Abandoned
        yield item


def in_slices(count: int, stop: Stop | None) -> Iterator[slice]:
    """Parts of a job for compiled code, which cannot be stopped while it runs; each should take a moment.

    A long job is left unfinished once it is time to stop. A short one comes whole.
    """
    done, size = 0, count if count <= _SHORT_JOB else _FIRST_SLICE
    while done < count and not (done and stop and is_due(stop)):
        began, end = time.monotonic(), min(done + size, count)
        yield slice(done, end)
        done, size = end, max(1, min(4 * size, int(size * _SLICE_SECONDS / max(time.monotonic() - began, 1e-6))))


class TimeLimit:
    """Counts from when it is made."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    def seconds_left(self) -> float:
        return self._end - time.monotonic()


class When:
    def __init__(self, condition: Callable[[], bool]) -> None:
        self._condition = condition

    def seconds_left(self) -> float:
        return 0.0 if self._condition() else math.inf


class Cancelled(When):
    """Stops when a threading or multiprocessing event is set."""

    def __init__(self, flag: Flag) -> None:
        super().__init__(flag.is_set)


class AnyOf:
    def __init__(self, *criteria: Stop) -> None:
        self._criteria = criteria

    def seconds_left(self) -> float:
        return min(criterion.seconds_left() for criterion in self._criteria)


NEVER: Stop = TimeLimit(math.inf)
_current: ContextVar[Stop] = ContextVar("stop", default=NEVER)


def current_stop() -> Stop:
    return _current.get()


@contextmanager
def stopping_on(stop: Stop) -> Iterator[None]:
    """Makes it the current stop, for this thread alone."""
    token = _current.set(stop)
    try:
        yield
    finally:
        _current.reset(token)


def until_stopped(items: Iterable[T]) -> Iterator[T]:
    """Raises Abandoned once the current stop is due. For the long loops of work that changes nothing outside itself."""
    stop = current_stop()
    for item in items:
        if is_due(stop):
            raise Abandoned
        yield item


@contextmanager
def interrupt_flag() -> Iterator[threading.Event]:
    """Ctrl+C sets it, so that a command can stop in good order."""
    interrupted = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)
