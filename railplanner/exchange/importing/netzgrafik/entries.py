"""The parts of a Netzgrafik-Editor export that a timetable needs. Times are minutes of the hour."""

from typing import Annotated

from msgspec import Meta, Struct, field

Minutes = Annotated[float, Meta(ge=-100_000, le=100_000)]
Pixels = Annotated[float, Meta(ge=-1e9, le=1e9)]


class _Entry(Struct, rename="camel"):
    pass


class _Numbered(_Entry):
    id: int


class Time(_Entry):
    time: Minutes
    consecutive_time: Minutes | None = None
    """Counted on along the run; it tells in which hour a two-hourly train runs."""


class Port(_Numbered):
    trainrun_section_id: int


class PortPair(_Entry):
    """A transition, by which a run goes on through a node, or a connection between two runs."""

    port1_id: int
    port2_id: int
    is_non_stop_transit: bool = False


class Dwell(_Entry):
    haltezeit: Minutes | None = None


class Node(_Numbered):
    betriebspunkt_name: str | None = None
    full_name: str | None = None
    position_x: Pixels = 0
    position_y: Pixels = 0
    ports: list[Port] = field(default_factory=list)
    transitions: list[PortPair] = field(default_factory=list)
    connections: list[PortPair] = field(default_factory=list)
    perronkanten: Annotated[int, Meta(ge=0, le=200)] | None = None
    connection_time: Minutes | None = None
    trainrun_category_haltezeiten: dict[str, Dwell] = field(default_factory=dict)


class RunSection(_Numbered):
    trainrun_id: int
    source_node_id: int
    target_node_id: int
    source_departure: Time
    target_arrival: Time
    target_departure: Time
    source_arrival: Time
    travel_time: Time
    backward_travel_time: Time | None = None
    return_travel_time: Time | None = None
    number_of_stops: int | None = None


class TrainRun(_Numbered):
    category_id: int
    frequency_id: int
    name: str | None = None
    trainrun_time_category_id: int | None = None
    direction: str = "round_trip"
    is_round_trip: bool = True


class Category(_Numbered):
    short_name: str = ""
    name: str = ""
    fach_category: str = ""


class Frequency(_Numbered):
    frequency: Annotated[float, Meta(ge=1, le=1440)]
    offset: Minutes = 0


class TimeCategory(_Numbered):
    day_time_interval: list[object] = field(default_factory=list)
    weekday: list[int] = field(default_factory=list)


class Metadata(_Entry):
    trainrun_categories: list[Category]
    trainrun_frequencies: list[Frequency]
    trainrun_time_categories: list[TimeCategory] = field(default_factory=list)


class Netzgrafik(_Entry):
    nodes: list[Node]
    trainrun_sections: list[RunSection]
    trainruns: list[TrainRun]
    metadata: Metadata
