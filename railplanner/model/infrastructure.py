"""Train types, locations, links, closures and corridors."""

from typing import Annotated, Literal

from msgspec import Meta, field

from railplanner.model.record import (
    Amount,
    Clock,
    Descriptive,
    Id,
    Informal,
    Number,
    OfLink,
    OfLocation,
    OfTrack,
    OfType,
    Record,
    Seconds,
)

Direction = Literal["forward", "backward"]
DIRECTIONS: tuple[Direction, ...] = ("forward", "backward")
Event = Literal["arr", "dep"]
Side = Literal["a", "b"]
Modes = Literal["pp", "ps", "sp", "ss"]
MODES: tuple[Modes, ...] = ("pp", "ps", "sp", "ss")
"""Pass or stop at the two ends of a leg, in the order of `Run.times`: the index is 2 × stops here + stops there."""


class TrainType(Record, frozen=True, kw_only=True):
    id: OfType[Id]
    name: Descriptive[str] = ""
    reverse_time: Seconds = 0
    max_overtaken: Annotated[int, Meta(ge=0, le=1_000_000)] | None = None
    # What running times and energy are estimated from.
    speed_kmh: Descriptive[Amount | None] = None
    acceleration: Descriptive[Amount | None] = None
    braking: Descriptive[Amount | None] = None
    mass_tonnes: Descriptive[Amount | None] = None
    supplement_percent: Descriptive[Amount | None] = None

    @property
    def label(self) -> str:
        return self.name or self.id


class Track(Record, frozen=True, kw_only=True):
    id: OfTrack[Id]
    extra_run: OfType[int | dict[str, Seconds]] = 0

    def extra_for(self, train_type: str) -> int:
        return self.extra_run.get(train_type, 0) if isinstance(self.extra_run, dict) else self.extra_run


class Location(Record, frozen=True, kw_only=True):
    id: OfLocation[Id]
    name: Descriptive[str] = ""
    x: Informal[Number] = 0.0
    y: Informal[Number] = 0.0
    track_gap: Seconds = 60
    tracks: tuple[Track, ...] = ()
    """The first is the main one. None at all means unlimited room."""
    latitude: Informal[Annotated[float, Meta(ge=-90, le=90)] | None] = None
    longitude: Informal[Annotated[float, Meta(ge=-180, le=180)] | None] = None

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def coordinates(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)


class Run(Record, frozen=True, kw_only=True):
    """The least running times of one train type over a link."""

    type: OfType[Id]
    direction: Direction | None = None
    times: tuple[Seconds, Seconds, Seconds, Seconds]
    energy: tuple[Number, Number, Number, Number] | None = None
    energy_slope: Number = 0.0


class Headway(Record, frozen=True, kw_only=True):
    """An exception to a link's headways; a field left out matches everything."""

    lead: OfType[Id | None] = None
    follow: OfType[Id | None] = None
    direction: Direction | None = None
    lead_modes: Modes | None = None
    follow_modes: Modes | None = None
    entry: Seconds | None = None
    exit: Seconds | None = None


class Link(Record, frozen=True, kw_only=True):
    """One line track. Double track is two one-way links."""

    id: OfLink[Id]
    from_location: OfLocation[Id] = field(name="from")
    to_location: OfLocation[Id] = field(name="to")
    km: Descriptive[Amount] = 0.0
    one_way: bool = False
    sides: tuple[Side, Side] = ("b", "a")
    entry_headway: Seconds
    exit_headway: Seconds
    # msgspec 0.23 crashes on a bounded int in a union with a tuple, so `validation` bounds the lone number.
    opposite_headway: int | tuple[Seconds, Seconds] = 0
    stretch: Annotated[float, Meta(ge=0, le=1000)] = 0.0
    runs: tuple[Run, ...] = ()
    headways: tuple[Headway, ...] = ()

    @property
    def ends(self) -> frozenset[str]:
        """The same for all the links of one section."""
        return frozenset((self.from_location, self.to_location))

    @property
    def both_ways(self) -> tuple[tuple[str, str], tuple[str, str]]:
        """From where to where, forward and backward."""
        return (self.from_location, self.to_location), (self.to_location, self.from_location)

    def far_end(self, location: str) -> str:
        return self.to_location if location == self.from_location else self.from_location

    def side_at(self, location: str) -> Side:
        return self.sides[0 if location == self.from_location else 1]

    def direction_from(self, location: str) -> Direction:
        return "forward" if location == self.from_location else "backward"

    def run_for(self, train_type: str, direction: Direction) -> Run | None:
        """None if that type may not use the link that way."""
        if self.one_way and direction == "backward":
            return None
        for wanted in (direction, None):
            for run in self.runs:
                if run.type == train_type and run.direction == wanted:
                    return run
        return None

    def opposite_headway_after(self, direction: Direction) -> int:
        """The wait before an opposing train may enter where one running in `direction` has left."""
        if isinstance(self.opposite_headway, int):
            return self.opposite_headway
        return self.opposite_headway[1 if direction == "forward" else 0]


class Closure(Record, frozen=True, kw_only=True):
    start: Clock
    end: Clock
    link: OfLink[Id | None] = None
    location: OfLocation[Id | None] = None
    track: OfTrack[Id | None] = None


class Corridor(Record, frozen=True, kw_only=True):
    """A named way through the network: the distance axis of a chart."""

    name: Id
    locations: OfLocation[tuple[Id, ...]]
