"""The error for everything that a user can put right."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or a refused edit. The message is for the planner: it names the place, the cause and the remedy."""


@contextmanager
def naming_place(place: object) -> Iterator[None]:
    """Puts the place, such as a file, before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
