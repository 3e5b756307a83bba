"""The service concept: groups of trains, what each may do, and the ties between them."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeVar, cast

from msgspec import Meta, field

from railplanner.model.clock import DAY
from railplanner.model.infrastructure import Event, Run
from railplanner.model.record import (
    MAX_SECONDS,
    Amount,
    Clock,
    Descriptive,
    Id,
    Number,
    OfLink,
    OfLocation,
    OfService,
    OfTrack,
    OfType,
    PositiveSeconds,
    Range,
    Record,
    Seconds,
    SignedSeconds,
    Window,
)

Status = Literal["fixed", "movable", "optional"]
Mode = Literal["stop", "pass", "either"]
Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEK: tuple[Weekday, ...] = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MAX_COUNT = 10_000
DayMask = TypeVar("DayMask")
"""Weekdays as the bits of a number, or an array of such numbers."""


def days_of_copy(days: DayMask, lag: Any, cycle: int | None) -> DayMask:
    """The weekdays on which a train finds a copy, `lag` seconds later, of one that runs on `days`."""
    if cycle != DAY:
        return days
    later = lag // DAY % 7
    return cast(DayMask, (days >> later | days << 7 - later) & 0b1111111)


@lru_cache(maxsize=256)
def _mask_of(days: tuple[Weekday, ...]) -> int:
    return sum(1 << bit for bit, day in enumerate(WEEK) if day in days)


class Call(Record, frozen=True, kw_only=True):
    """A location on a service's way, and the leg that leaves it."""

    at: OfLocation[Id]
    mode: Mode = "stop"
    arr: Window | None = None
    dep: Window | None = None
    wish_arr: Clock | None = None
    wish_dep: Clock | None = None
    dwell: Range | None = None
    pass_time: Range = (0, 0)
    tracks: OfTrack[tuple[Id, ...] | None] = None
    tolerance: Seconds = 0
    link: OfLink[Id | None] = None
    run: Range | None = None
    max_reserve: Seconds | None = None
    type: OfType[Id | None] = None

    @property
    def least_run(self) -> int:
        """The least running time that the service itself asks for on the leg that leaves."""
        return self.run[0] if self.run else 0


class Value(Record, frozen=True, kw_only=True):
    """What one train earns. `per_minute` belongs to the linear model and the fields after it to the curve."""

    model: Literal["linear", "curve"]
    amount: Number
    per_minute: Amount | None = None
    k: Amount | None = None
    margin: PositiveSeconds | None = None
    departure_penalty: Amount | None = None
    stop_penalty: Amount | None = None
    measure: Literal["departure", "travel"] = "departure"

    def sensitivity(self, deviation: float) -> float:
        """The share of a curve's penalty that is due for so many seconds of deviation."""
        x = min(1.0, abs(deviation) / (self.margin or 1))
        return 1 - math.exp(-(self.k or 0) * x * x) * (math.cos(math.pi * x) + 1) / 2


class Service(Record, frozen=True, kw_only=True):
    id: OfService[Id]
    type: OfType[Id]
    operator: Descriptive[str] = ""
    status: Status = "movable"
    count: Annotated[int, Meta(ge=1, le=MAX_COUNT)] = 1
    period: Seconds = 0
    priority: Annotated[float, Meta(ge=0, le=1e6)] = 1.0
    step: PositiveSeconds = 1
    days: tuple[Weekday, ...] = WEEK
    value: Value | None = None
    calls: tuple[Call, ...]

    @property
    def route(self) -> tuple[str, ...]:
        return tuple([call.at for call in self.calls])

    @property
    def day_mask(self) -> int:
        """Bit 0 is Monday."""
        return _mask_of(self.days)

    def call_types(self) -> list[str]:
        """The train type in force from each call on."""
        current = self.type
        return [current := call.type or current for call in self.calls]

    def legs(self) -> Iterator[tuple[Call, Call, str]]:
        """The calls at the two ends of each, and its train type."""
        return zip(self.calls, self.calls[1:], self.call_types(), strict=False)

    def dwell_range(self, index: int) -> tuple[int, int]:
        """The limits of a stop at that call; MAX_SECONDS stands for no limit."""
        return self.calls[index].dwell or (0, 0 if index in (0, len(self.calls) - 1) else MAX_SECONDS)

    def stay_range(self, index: int, stops: bool) -> tuple[int, int]:
        return self.dwell_range(index) if stops else self.calls[index].pass_time

    def needed_stay(self, index: int) -> int:
        """The stay beyond which time counts as lost."""
        return self.stay_range(index, self.calls[index].mode == "stop")[0]

    def needed_run(self, index: int, run: Run) -> int:
        """The running time, on the leg that leaves that call, beyond which time counts as lost."""
        here, there = self.calls[index : index + 2]
        return max(run.times[2 * (here.mode == "stop") + (there.mode == "stop")], here.least_run)

    def train_name(self, number: int) -> str:
        return f"{self.id} {number}" if self.count > 1 else self.id


class TieEnd(Record, frozen=True, kw_only=True):
    service: OfService[Id]
    at: OfLocation[Id]
    event: Event


class Tie(Record, frozen=True, kw_only=True):
    """A connection, turnaround or spacing between the trains of two services."""

    source: TieEnd = field(name="from")
    target: TieEnd = field(name="to")
    min: SignedSeconds
    max: SignedSeconds
    offset: Annotated[int, Meta(ge=-MAX_COUNT, le=MAX_COUNT)] = 0
    same_stock: bool = False

    def pairs(self, source_count: int, target_count: int) -> list[tuple[int, int]]:
        """The train numbers that are tied to each other."""
        return [(n, n + self.offset) for n in range(1, source_count + 1) if 1 <= n + self.offset <= target_count]
