"""The records of an import: what the planner chooses, the places and trains that are read, and the report."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.model.clock import DAY
from railplanner.model.infrastructure import Location
from railplanner.model.project import Project
from railplanner.model.publishing import Publishing
from railplanner.model.services import Status, Tie, Value
from railplanner.rules.breach_messages import name_list

Pair = tuple[str, str]
"""Two places, as `pair_of` orders them."""
_EARTH_RADIUS_KM = 6371.0
_EXAMPLES = 6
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
    link: str = ""
    km: float | None = None
    least_dwell: int | None = None
    reached: int = 0
    left: int = 0
    """The source's times, or estimates where it has none; `complete_times` sets both."""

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
    is_kept: bool = False
    """One of the open project's own trains, which imported ones fit around."""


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
class ImportReport:
    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def assume(self, what: str, names: Iterable[str]) -> None:
        """Says nothing if there are no names."""
        self.assumed += _with_examples(what, names)

    def leave_out(self, what: str, names: Iterable[str]) -> None:
        self.left_out += _with_examples(what, names)

    def sections(self) -> list[tuple[str, list[str]]]:
        sections = {"Read": self.read, "Assumed": self.assumed, "Left out": self.left_out}
        return [(title, lines or ["Nothing."]) for title, lines in sections.items()]

    def as_text(self) -> str:
        return "\n".join(f"{title}:\n" + "\n".join(f"  - {line}" for line in lines) for title, lines in self.sections())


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


@dataclass(frozen=True)
class ReadOptions:
    date: datetime.date | None = None
    """For sources with a calendar. GTFS takes a busy weekday by default, and railML all days."""
    routes: frozenset[str] | None = None
    """GTFS routes by id or name; by default all that run on rails."""
    encoding: str | None = None
    """For text that is not Unicode and does not say what it is."""


@dataclass(frozen=True)
class Assumptions:
    """Stand-ins for what a source does not say."""

    headway: int = 120
    freedom: int = 600
    """How far a train's first departure and last arrival may move either way."""
    fit_headways: bool = True
    """Lower headways and gaps wherever the source's own times are closer."""
    double_track: bool = False
    """Make every section double, even where the times would allow single track."""


@dataclass(frozen=True)
class ImportTask:
    """What every step of an import works from."""

    source: Source
    base: Project
    """The open project, or an empty one."""
    assumptions: Assumptions
    report: ImportReport

    @cached_property
    def places(self) -> dict[str, Place]:
        """The project's own, and then the source's others."""
        own = {location.id: place_of(location) for location in self.base.locations}
        return own | {at: place for at, place in self.source.places.items() if at not in own}


def _with_examples(what: str, names: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(names))
    return [f"{what}: {name_list(distinct, _EXAMPLES)}."] if distinct else []


def pair_of(a: str, b: str) -> Pair:
    return (a, b) if a < b else (b, a)


def crow_km(a: Place, b: Place) -> float | None:
    if a.coordinates is None or b.coordinates is None:
        return None
    (lat_a, lon_a), (lat_b, lon_b) = map(math.radians, a.coordinates), map(math.radians, b.coordinates)
    half = math.sin((lat_b - lat_a) / 2) ** 2 + math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(max(half, 0.0))))


def times_of(points: Iterable[TimingPoint]) -> list[int]:
    return [time for point in points for time in (point.arr, point.dep) if time is not None]


def place_of(location: Location) -> Place:
    return Place(location.id, location.name, location.coordinates, allows_overtaking=len(location.tracks) != 1)


def type_key(name: str) -> str:
    """The same for all the ways in which people type one train type: “IC 5”, “ic5”, “IC 5.”, full-width letters."""
    plain = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"\.(?!\d)", "", plain) or name
