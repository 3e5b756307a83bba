"""From the stops of a feed to stations."""

from functools import cache
from itertools import combinations, pairwise
from statistics import median

from railplanner.exchange.importing.gtfs.feed import Feed
from railplanner.exchange.importing.source import Place, Source, crow_km
from railplanner.exchange.text_tables import TextRow
from railplanner.model.grouping import grouped

_SAME_STATION_KM = 0.3
_KM_PER_UNIT = {"km": 1.0, "metres": 0.001, "miles": 1.609344, "feet": 0.0003048}


class Stations:
    def __init__(self, feed: Feed) -> None:
        columns = "stop_name stop_lat stop_lon parent_station platform_code"
        self._stops = {row.required("stop_id"): row for row in feed.rows("stops", "stop_id", columns)}
        self._found: dict[str, tuple[str, str]] = {}
        self.places: dict[str, Place] = {}

    def station_and_platform(self, call: TextRow) -> tuple[str, str]:
        stop_id = call.required("stop_id")
        if stop_id not in self._found:
            if stop_id not in self._stops:
                raise call.error("stop_id", f"stops.txt has no stop “{stop_id[:40]}”; add it there")
            stop = station = self._stops[stop_id]
            for _ in ("platform", "station"):
                station = self._stops.get(station.text("parent_station"), station)
            at, coordinates = station.text("stop_id"), _coordinates(station) or _coordinates(stop)
            self.places.setdefault(at, Place(at, station.text("stop_name"), coordinates))
            self._found[stop_id] = at, stop.number_name("platform_code")
        return self._found[stop_id]


def _coordinates(stop: TextRow) -> tuple[float, float] | None:
    coordinates = stop.coordinates("stop_lat", "stop_lon")
    return None if coordinates == (0, 0) else coordinates


def join_platforms(source: Source) -> None:
    """Feeds without parent stations have a stop for each direction, which would make two lines of one."""
    routes = grouped({(point.at, trip.type) for trip in source.trips for point in trip.points})
    namesakes = grouped((place.label.casefold(), place) for place in source.places.values())
    joined: dict[str, str] = {}
    for one, other in (pair for places in namesakes.values() for pair in combinations(places[:50], 2)):
        apart = crow_km(one, other)
        if apart is not None and apart < _SAME_STATION_KM and set(routes[one.id]) & set(routes[other.id]):
            joined.setdefault(other.id, joined.get(one.id, one.id))
    for trip in source.trips if joined else ():
        for point in trip.points:
            point.at = joined.get(point.at, point.at)
    names = [source.places.pop(at).label for at in joined]
    source.report.assume("Stops of one route that share a name and lie together are one station", names)


def scale_distances(source: Source) -> None:
    """GTFS leaves the unit of distance open; the stops' coordinates show which it is."""
    straight = cache(lambda a, b: crow_km(source.places[a], source.places[b]))
    legs = [(a, straight(a.at, b.at)) for trip in source.trips for a, b in pairwise(trip.points) if a.km]
    ratio = median([point.km / crow for point, crow in legs if point.km and crow] or [0])
    unit = next((name for name, km in _KM_PER_UNIT.items() if 0.95 <= ratio * km <= 1.5), None)
    for point, crow in legs:
        km = (point.km or 0) * _KM_PER_UNIT[unit] if unit else 0
        point.km = km if crow and 0.9 * crow <= km <= 4 * crow else None
    if unit:
        source.report.assumed.append(f"Distances along the shapes are in {unit}, as the coordinates show.")
    elif legs:
        source.report.left_out.append("Distances along the shapes, which fit the stops' coordinates in no usual unit.")
