"""The base of every stored value, and the bounded scalars that they are made of."""

from typing import Annotated, Any

from msgspec import Meta, Struct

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


class Record(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Change one with `msgspec.structs.replace`."""

    foreign: dict[str, Any] | None = None
    """Keys that another program put in the file. They are written back as they came."""
