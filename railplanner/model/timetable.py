"""Planned times, tracks and links."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from msgspec import field
from msgspec.structs import replace

from railplanner.model.record import Clock, Id, OfLink, OfLocation, OfService, OfTrack, Record


class TrainId(NamedTuple):
    service: str
    number: int
    """From 1 within the service."""


class TrainPath(Record, frozen=True, kw_only=True):
    """One train's run. Each tuple has an entry for every call."""

    service: OfService[Id]
    number: int = field(name="train")
    locations: OfLocation[tuple[str, ...]]
    arrivals: tuple[Clock, ...]
    departures: tuple[Clock, ...]
    stops: tuple[bool, ...]
    tracks: OfTrack[tuple[str, ...]]
    """Empty where the location has none."""
    links: OfLink[tuple[str, ...]]
    """The link that leaves each call; empty at the last."""
    pinned: bool = False
    """No solver moves a pinned train."""

    @property
    def train(self) -> TrainId:
        return TrainId(self.service, self.number)

    def shifted(self, seconds: int) -> "TrainPath":
        arrivals = tuple([time + seconds for time in self.arrivals])
        return replace(self, arrivals=arrivals, departures=tuple([time + seconds for time in self.departures]))


class Timetable(Record, frozen=True, kw_only=True, dict=True):
    """The trains that run. An optional service with no paths here is rejected."""

    paths: tuple[TrainPath, ...] = ()

    @cached_property
    def by_train(self) -> dict[TrainId, TrainPath]:
        return {path.train: path for path in self.paths}

    def with_paths(self, paths: Iterable[TrainPath]) -> "Timetable":
        """These paths in place of the same trains' present ones, or added."""
        merged = self.by_train | {path.train: path for path in paths}
        changed = replace(self, paths=tuple(merged.values()))
        # Handing the index on keeps a drag frame from rebuilding it.
        changed.__dict__["by_train"] = merged
        return changed

    def without_services(self, services: Iterable[str]) -> "Timetable":
        dropped = set(services)
        return replace(self, paths=tuple(path for path in self.paths if path.service not in dropped))
