"""What every reader gives: places, trains and whatever its file says of the lines between them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.exchange.importing.report import ImportReport
from railplanner.model.clock import DAY
from railplanner.model.infrastructure import Location
from railplanner.model.publishing import Publishing
from railplanner.model.services import Status, Tie, Value

UNTYPED = "Train"
"""The type of trains for which a source names none."""


@dataclass(slots=True)
class Place:
    id: str
    name: str = ""
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude."""
    position: tuple[float, float] | None = None
    """On the source's own schematic."""
    tracks: tuple[str, ...] = ()
    has_no_more_tracks: bool = False
    allows_overtaking: bool = True

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(slots=True)
class TimingPoint:
    """A train at a place. `km` and `link` are of the leg that leaves it."""

    at: str
    arr: int | None = None
    dep: int | None = None
    stop: bool = True
    track: str = ""
    km: float | None = None
    link: str = ""
    least_dwell: int | None = None

    @property
    def times(self) -> tuple[int, ...]:
        """Those of its arrival and departure that are known."""
        if self.arr is None:
            return () if self.dep is None else (self.dep,)
        return (self.arr,) if self.dep is None else (self.arr, self.dep)

    def shifted(self, seconds: int) -> "TimingPoint":
        arr, dep = (None if time is None else time + seconds for time in (self.arr, self.dep))
        return replace(self, arr=arr, dep=dep)


class SourceRequest(NamedTuple):
    """What a path request asks for besides its points, whose times are mere wishes."""

    window: tuple[int | None, int | None] = (None, None)
    stops: frozenset[str] | None = None
    """The places on the way at which it stops; by default all."""
    dwell: int | None = None
    """By default that of the other trains of its type."""
    value: Value | None = None


@dataclass(slots=True)
class Trip:
    """One train, or `count` of them a `period` apart."""

    name: str
    type: str
    points: list[TimingPoint]
    operator: str = ""
    days: int = EVERY_DAY
    count: int = 1
    period: int = 0
    status: Status = "movable"
    priority: float = 1.0
    group: str = ""
    """The service that this train is one of. Such trains become one service again if they are exactly periodic."""
    system: str = ""
    """Rail, metro or tram: trains of one system are not routed over the lines of another."""
    request: SourceRequest | None = None


class SourceSection(NamedTuple):
    """Two places that the source says are neighbours; with a `link`, one line track between them."""

    a: str
    b: str
    km: float | None = None
    link: str = ""
    one_way: bool = False


class Route(NamedTuple):
    """A GTFS route that the planner can tick."""

    id: str
    label: str
    trains: int
    chosen: bool


@dataclass
class Source:
    format: str
    name: str
    places: dict[str, Place] = field(default_factory=dict)
    trips: list[Trip] = field(default_factory=list)
    sections: list[SourceSection] = field(default_factory=list)
    type_names: dict[str, str] = field(default_factory=dict)
    ties: list[Tie] = field(default_factory=list)
    cycle: int = DAY
    publishing: Publishing | None = None
    report: ImportReport = field(default_factory=ImportReport)
    date: datetime.date | None = None
    """The day that was read, where one was."""
    date_range: tuple[datetime.date, datetime.date] | None = None
    routes: list[Route] = field(default_factory=list)
    guessed_encoding: str | None = None


def times_of(points: Iterable[TimingPoint]) -> list[int]:
    return [time for point in points for time in (point.arr, point.dep) if time is not None]


def place_of(location: Location) -> Place:
    return Place(location.id, location.name, location.coordinates, allows_overtaking=len(location.tracks) != 1)


def days_later(days: int, later: int) -> int:
    """A mask of weekdays, moved on by so many days."""
    later %= 7
    return (days << later | days >> (7 - later)) & EVERY_DAY


def type_key(name: str) -> str:
    """The same for all the ways in which people type one train type: “IC 5”, “ic5”, “IC 5.”, full-width letters."""
    plain = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"\.(?!\d)", "", plain) or name
