"""The steps that trains make from one listed place to the next, and how long they are."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from railplanner.exchange.importing.source import Place, SourceSection, Trip

Pair = tuple[str, str]
_EARTH_RADIUS_KM = 6371.0


@dataclass(slots=True)
class Hop:
    start: str
    end: str
    """In the direction in which it was first met."""
    crow_km: float | None
    distances: list[float] = field(default_factory=list)
    seconds: int | None = None
    """The fastest observed."""
    is_stated: bool = False
    """The source says that a line joins the two directly."""
    systems: set[str] = field(default_factory=set)

    @property
    def km(self) -> float | None:
        return median(self.distances) if self.distances else None


def pair_of(a: str, b: str) -> Pair:
    return (a, b) if a < b else (b, a)


def crow_km(a: Place, b: Place) -> float | None:
    if a.coordinates is None or b.coordinates is None:
        return None
    (lat_a, lon_a), (lat_b, lon_b) = map(math.radians, a.coordinates), map(math.radians, b.coordinates)
    half = math.sin((lat_b - lat_a) / 2) ** 2 + math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(max(half, 0.0))))


class Hops(dict[Pair, Hop]):
    def __init__(self, places: Mapping[str, Place], sections: Iterable[SourceSection], trips: Iterable[Trip]) -> None:
        super().__init__()
        self.places = places
        for section in sections:
            hop = self.between(section.a, section.b)
            hop.is_stated = True
            if section.km:
                hop.distances.append(section.km)
        stated_km = {pair for pair, hop in self.items() if hop.distances}
        for trip in trips:
            for here, there in pairwise(trip.points):
                hop = self.between(here.at, there.at)
                hop.is_stated |= bool(here.link)
                hop.systems.add(trip.system)
                if here.km and pair_of(here.at, there.at) not in stated_km:
                    hop.distances.append(here.km)
                if (leaves := here.times) and (arrives := there.times):
                    seconds = arrives[0] - leaves[-1]
                    hop.seconds = seconds if hop.seconds is None else min(hop.seconds, seconds)

    def between(self, a: str, b: str) -> Hop:
        """Made if it is new."""
        pair = pair_of(a, b)
        if pair not in self:
            self[pair] = Hop(a, b, crow_km(self.places[a], self.places[b]))
        return self[pair]

    def along(self, route: Sequence[str]) -> list[Hop]:
        return [self[pair_of(a, b)] for a, b in pairwise(route)]


def total(values: Iterable[float | None]) -> float | None:
    """None unless all are known."""
    known = list(values)
    return None if None in known else sum(value or 0 for value in known)
