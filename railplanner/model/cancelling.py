"""Lets a long computation end early once nobody waits for its result."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_is_wanted: ContextVar[Callable[[], bool]] = ContextVar("is_wanted", default=lambda: True)


class Unwanted(Exception):
    pass


@contextmanager
def only_while(is_wanted: Callable[[], bool]) -> Iterator[None]:
    """Holds for this thread alone."""
    token = _is_wanted.set(is_wanted)
    try:
        yield
    finally:
        _is_wanted.reset(token)


def while_wanted(items: Iterable[T]) -> Iterator[T]:
    """For the long loops of work that changes nothing outside itself. Raises Unwanted."""
    is_wanted = _is_wanted.get()
    for item in items:
        if not is_wanted():
            raise Unwanted
        yield item
