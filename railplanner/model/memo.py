"""Remembers results by the identity of frozen arguments, which is far cheaper than hashing them."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import TypeVar, TypeVarTuple, cast

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")


def by_identity(size: int) -> Callable[[Callable[[*Arguments], T]], Callable[[*Arguments], T]]:
    """Keeps at least the `size` results used last. Threads may share it: at worst, one is worked out twice."""

    def decorate(function: Callable[[*Arguments], T]) -> Callable[[*Arguments], T]:
        # An entry holds its arguments, so that no other object can take their ids.
        recent: dict[tuple[int, ...], tuple[object, T]] = {}
        older: dict[tuple[int, ...], tuple[object, T]] = {}

        @wraps(function)
        def remembering(*arguments: *Arguments) -> T:
            nonlocal recent, older
            key = tuple(map(id, arguments))
            entry = recent.get(key)
            if entry is None:
                entry = older.get(key) or (arguments, function(*arguments))
                if len(recent) >= size:
                    recent, older = {}, recent
                recent[key] = entry
            return entry[1]

        return remembering

    return decorate


def interned(value: T) -> T:
    """The same object for equal values, so that `by_identity` recognises them."""
    return cast(T, _first_seen(cast(Hashable, value)))


_first_seen = lru_cache(maxsize=256)(lambda value: value)
