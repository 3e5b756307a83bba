"""Everything that a timetable is judged against."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from railplanner.model.infrastructure import Closure, Direction, Link, Location, Run, Track, TrainType
from railplanner.model.record import Informal, PositiveSeconds, Record, unmarked_values
from railplanner.model.services import Call, Service, Tie
from railplanner.model.timetable import TrainId, TrainPath

Objective = Literal["travel_time", "lost_time", "deviation", "energy", "stability", "trains", "revenue"]


class Way(NamedTuple):
    """A link as one train type uses it in one direction."""

    link: Link
    direction: Direction
    run: Run

    @property
    def sides(self) -> tuple[str, str]:
        """The side that the train leaves by, and the side that it arrives at."""
        return self.link.sides if self.direction == "forward" else self.link.sides[::-1]

    def least_time(self, stops: Sequence[bool], tracks: Iterable[Track | None]) -> int:
        """The minimum running time, given whether the train stops at each end and its tracks there."""
        return self.run.times[2 * stops[0] + stops[1]] + sum([t.extra_for(self.run.type) for t in tracks if t])


class Plan(Record, frozen=True, kw_only=True, dict=True):
    """Infrastructure, service concept and objectives."""

    name: Informal[str] = ""
    notes: Informal[str] = ""
    objectives: Informal[tuple[Objective, ...]] = ("travel_time",)
    """They rank timetables, but change no verdict."""
    cycle: PositiveSeconds | None = None
    train_types: tuple[TrainType, ...] = ()
    locations: tuple[Location, ...] = ()
    links: tuple[Link, ...] = ()
    closures: tuple[Closure, ...] = ()
    services: tuple[Service, ...] = ()
    ties: tuple[Tie, ...] = ()

    @cached_property
    def type_by_id(self) -> dict[str, TrainType]:
        return {train_type.id: train_type for train_type in self.train_types}

    @cached_property
    def location_by_id(self) -> dict[str, Location]:
        return {location.id: location for location in self.locations}

    @cached_property
    def link_by_id(self) -> dict[str, Link]:
        return {link.id: link for link in self.links}

    @cached_property
    def service_by_id(self) -> dict[str, Service]:
        return {service.id: service for service in self.services}

    @cached_property
    def neighbours(self) -> dict[str, dict[str, list[Link]]]:
        """The links between each two locations, whichever way they point."""
        neighbours: dict[str, dict[str, list[Link]]] = {location.id: {} for location in self.locations}
        for link in self.links:
            for here, there in link.both_ways:
                neighbours.setdefault(here, {}).setdefault(there, []).append(link)
        return neighbours

    @cached_property
    def _ways(self) -> dict[tuple[str, str, str], list[Way]]:
        ways = defaultdict(list)
        for link in self.links:
            for here, there in link.both_ways:
                direction = link.direction_from(here)
                for train_type in {run.type for run in link.runs}:
                    if run := link.run_for(train_type, direction):
                        ways[here, there, train_type].append(Way(link, direction, run))
        return dict(ways)

    def links_between(self, here: str, there: str) -> list[Link]:
        return self.neighbours.get(here, {}).get(there, [])

    def ways(self, here: str, there: str, train_type: str, link: str | None = None) -> list[Way]:
        """The ways open to that type between two neighbours; only by `link`, if one is named."""
        ways = self._ways.get((here, there, train_type), [])
        return ways if link is None else [way for way in ways if way.link.id == link]

    def least_time(self, path: TrainPath, call: int, way: Way) -> int:
        """The minimum running time of the leg that leaves that call, if it went that way."""
        ends = zip(path.locations[call : call + 2], path.tracks[call : call + 2], strict=True)
        tracks = [track for at, name in ends for track in self.location_by_id[at].tracks if track.id == name]
        return way.least_time(path.stops[call : call + 2], tracks)

    def allowed_tracks(self, call: Call) -> tuple[Track, ...]:
        """In the location's order. Empty where it has unlimited room."""
        tracks = self.location_by_id[call.at].tracks
        return tracks if call.tracks is None else tuple([track for track in tracks if track.id in call.tracks])

    def location_name(self, location: str) -> str:
        known = self.location_by_id.get(location)
        return known.label if known else location

    def link_name(self, link: str) -> str:
        known = self.link_by_id.get(link)
        return f"{self.location_name(known.from_location)}–{self.location_name(known.to_location)}" if known else link

    def train_name(self, train: TrainId) -> str:
        service = self.service_by_id.get(train.service)
        return service.train_name(train.number) if service else f"{train.service} {train.number}"

    def has_infrastructure_of(self, other: "Plan") -> bool:
        traffic = dict.fromkeys(("cycle", "closures", "services", "ties"))
        return unmarked_values(self, "descriptive") | traffic == unmarked_values(other, "descriptive") | traffic

    def has_rules_of(self, other: "Plan") -> bool:
        """Whether every timetable gets the same verdict under both."""
        return unmarked_values(self, "descriptive") == unmarked_values(other, "descriptive")
