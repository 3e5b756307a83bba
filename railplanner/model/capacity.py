"""Inputs of the capacity and robustness analyses.

No rule reads these, so they may name locations, links, tracks and types that are gone: the analyses pass those over.
"""

from typing import Annotated, Literal

from msgspec import Meta

from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.infrastructure import Side
from railplanner.model.record import Clock, Id, OfLink, OfLocation, OfTrack, OfType, Record
from railplanner.model.services import Weekday

MAX_RUNS = 100_000
MAX_SEED = 2**31 - 1
SHORTEST_WINDOW = 10 * MINUTE

Share = Annotated[float, Meta(ge=0, le=1)]
Allowance = Annotated[float, Meta(ge=0, le=0.9)]
"""A share that is set aside; some must remain."""
WithinDay = Annotated[int, Meta(ge=0, le=DAY)]
IdleTime = Annotated[int, Meta(ge=0, le=DAY - HOUR)]
WindowLength = Annotated[int, Meta(ge=SHORTEST_WINDOW, le=DAY)]
DelayShape = Literal["exponential", "uniform", "fixed"]


class ComponentTimes(Record, frozen=True, kw_only=True):
    """What a train's occupation of a station is made of. The first seven default to Chen and Li's Hangzhou East."""

    route_setting: WithinDay = 120
    throat_in: WithinDay = 120
    throat_out: WithinDay = 120
    stopping: WithinDay = 43
    starting: WithinDay = 30
    starting_empty: WithinDay = 30
    release: WithinDay = 6
    passing: WithinDay = 60
    boarding: WithinDay = 300
    """The least that an originating train stands before it leaves."""
    alighting: WithinDay = 180
    """The least that a terminating train stands before it is taken away."""

    @property
    def track_gap(self) -> int:
        """From one train's departure to the next one's arrival: a stopping train's occupation, less its dwell."""
        return self.route_setting + self.throat_in + self.stopping + self.starting + self.release


class TurnoutGroup(Record, frozen=True, kw_only=True):
    """Turnouts that only one train can use at a time: those on the routes between these links and these tracks."""

    name: Id
    side: Side
    links: OfLink[tuple[Id, ...]] = ()
    """None at all stands for every link on that side."""
    tracks: OfTrack[tuple[Id, ...]] = ()
    """None at all stands for every track."""
    fixed_time: WithinDay = 0
    """Taken up each day by shunting and other work that does not grow with the traffic."""
    fixed_peak_time: WithinDay = 0


class StationInputs(Record, frozen=True, kw_only=True):
    """Where one station differs from the rest."""

    location: OfLocation[Id]
    times: ComponentTimes | None = None
    platform_tracks: Annotated[int, Meta(ge=1, le=1000)] | None = None
    idle_time: IdleTime | None = None
    groups: tuple[TurnoutGroup, ...] | None = None


class Disturbance(Record, frozen=True, kw_only=True):
    """The share of trains or stops that are delayed, and by how much on average."""

    share: Share
    mean: WithinDay
    shape: DelayShape = "exponential"


class TypeInputs(Record, frozen=True, kw_only=True):
    """Where one train type differs from the rest."""

    type: OfType[Id]
    entry_delay: Disturbance | None = None
    dwell_delay: Disturbance | None = None
    turnaround: WithinDay | None = None


class CapacityData(Record, frozen=True, kw_only=True):
    day: Weekday | None = None
    """By default, the day with the most trains."""

    times: ComponentTimes = ComponentTimes()
    idle_time: IdleTime | None = None
    """By default, the longest break in the day's traffic."""
    track_vacancy: Allowance = 0.2
    track_usage: Annotated[float, Meta(ge=0.1, le=1)] = 0.9
    throat_vacancy: Allowance = 0.25
    peak_vacancy: Allowance = 0.1
    peak_length: WindowLength = HOUR
    peak_start: Clock | None = None
    """By default, each station's tracks and each turnout group have their own busiest period."""
    stations: tuple[StationInputs, ...] = ()

    window: WindowLength = HOUR
    threshold: Annotated[float, Meta(ge=0.05, le=1)] = 0.75

    tight_buffer: WithinDay = MINUTE
    entry_delay: Disturbance = Disturbance(share=0.3, mean=2 * MINUTE)
    dwell_delay: Disturbance = Disturbance(share=0.2, mean=30)
    usable_reserve: Share = 1.0
    punctual_within: WithinDay = 3 * MINUTE
    runs: Annotated[int, Meta(ge=1, le=MAX_RUNS)] = 1000
    seed: Annotated[int, Meta(ge=0, le=MAX_SEED)] = 0

    turnaround: WithinDay = 10 * MINUTE
    types: tuple[TypeInputs, ...] = ()

    def station(self, location: str) -> StationInputs:
        return next((own for own in self.stations if own.location == location), StationInputs(location=location))

    def times_at(self, location: str) -> ComponentTimes:
        return self.station(location).times or self.times

    def train_type(self, train_type: str) -> TypeInputs:
        return next((own for own in self.types if own.type == train_type), TypeInputs(type=train_type))

    def turnaround_of(self, train_type: str) -> int:
        own = self.train_type(train_type).turnaround
        return self.turnaround if own is None else own
