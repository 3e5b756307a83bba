"""The base of every stored value, and the bounded scalars that they are made of."""

from functools import cache
from typing import Annotated, Any, Literal, TypeVar, get_args, get_type_hints

from msgspec import Meta, Struct
from msgspec.structs import asdict

# About three years: far beyond any timetable, and small enough for 32-bit sums in the solvers.
MAX_SECONDS = 100_000_000

Clock = Annotated[int, Meta(ge=-MAX_SECONDS, le=MAX_SECONDS, extra={"clock": True})]
"""Seconds from the midnight that starts the service day; files spell it HH:MM:SS."""
Seconds = Annotated[int, Meta(ge=0, le=MAX_SECONDS)]
PositiveSeconds = Annotated[int, Meta(ge=1, le=MAX_SECONDS)]
SignedSeconds = Annotated[int, Meta(ge=-MAX_SECONDS, le=MAX_SECONDS)]
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
Amount = Annotated[float, Meta(ge=0, le=1e9)]
Id = Annotated[str, Meta(min_length=1)]
Window = tuple[Clock, Clock]
Range = tuple[Seconds, Seconds]

T = TypeVar("T")
IdKind = Literal["type", "location", "track", "link", "service"]
Mark = Literal["descriptive", "informal"] | IdKind
Descriptive = Annotated[T, "descriptive"]
"""No rule or score reads it, so it stays out of a plan's fingerprint. A field with no mark counts everywhere."""
Informal = Annotated[T, "descriptive", "informal"]
"""Descriptive, and an approval still holds after it has changed."""
# A field that holds ids is marked with their kind, so that a rename reaches it.
OfType = Annotated[T, "type"]
OfLocation = Annotated[T, "location"]
OfTrack = Annotated[T, "track"]
OfLink = Annotated[T, "link"]
OfService = Annotated[T, "service"]


class Record(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Change one with `msgspec.structs.replace`."""

    foreign: dict[str, Any] | None = None
    """Keys that another program put in the file. They are written back as they came."""


def is_table(value: object) -> bool:
    """Whether it is a tuple that holds records."""
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], Record)


@cache
def marked_fields(kind: type[Record], mark: Mark) -> frozenset[str]:
    hints = get_type_hints(kind, include_extras=True)
    return frozenset(name for name in kind.__struct_fields__ if mark in getattr(hints[name], "__metadata__", ()))


@cache
def fields_leading_to(kind: type[Record], mark: Mark) -> tuple[str, ...]:
    """Those with that mark, and those that hold records with such a field, however deep."""

    def leads_there(hint: Any) -> bool:
        if isinstance(hint, type) and issubclass(hint, Record):
            return bool(fields_leading_to(hint, mark))
        return any(map(leads_there, get_args(hint)))

    hints = get_type_hints(kind)
    return tuple(f for f in kind.__struct_fields__ if f in marked_fields(kind, mark) or leads_there(hints[f]))


def unmarked_values(record: Record, mark: Mark) -> dict[str, Any]:
    """By field, without the foreign keys."""
    marked = marked_fields(type(record), mark)
    return {name: value for name, value in asdict(record).items() if name not in marked and name != "foreign"}
