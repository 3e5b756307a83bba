"""Finds one network under all trains, so that an express passes the stations at which others stop."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

import networkx

from railplanner.exchange.importing.source import Pair, Place, SourceSection, TimingPoint, Trip, crow_km, pair_of
from railplanner.model.grouping import grouped

Way = tuple[str, ...]


@dataclass(slots=True)
class Hop:
    """A step that trains make from one listed place to the next."""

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


class InferredNetwork:
    """Starts with every hop as a section, and drops each that only skips stations on other sections."""

    def __init__(self, places: Mapping[str, Place], sections: Iterable[SourceSection], trips: Sequence[Trip]) -> None:
        self.places, self._hops = places, dict[Pair, Hop]()
        self.graph: networkx.Graph[str] = networkx.Graph()
        self.graph.add_nodes_from(places)
        self._add_hops(sections, trips)
        self._detours: dict[Pair, Way] = {}
        self._patterns: dict[str, dict[int, int]] = defaultdict(dict)
        self._routes = list(dict.fromkeys(tuple(point.at for point in trip.points) for trip in trips))
        for number, route in enumerate(self._routes):
            for position, at in enumerate(route):
                self._patterns[at][number] = position
        self._drop_skips()
        for turns in (set(), {route[end] for route in self._routes for end in (0, -1)}):
            if self._interleave_skip_stops(turns):
                self._drop_skips()

    @property
    def sections(self) -> dict[Pair, Hop]:
        return {pair: hop for pair, hop in self._hops.items() if self.graph.has_edge(*pair)}

    def way(self, route: Sequence[str]) -> Way:
        """The route with every place that it passes."""
        way, ahead = [route[0]], list(reversed(route[1:]))
        while ahead:
            if detour := self._detours.get(pair_of(way[-1], ahead[-1])):
                ahead += detour[-2:0:-1] if detour[0] == way[-1] else detour[1:-1]
            else:
                way.append(ahead.pop())
        return tuple(way)

    def along_lines(self) -> list[str]:
        """Every place, each line from a terminus onwards."""
        order: dict[str, None] = {}
        for start in sorted(self.graph, key=lambda at: self.graph.degree[at] > 1):
            if start not in order:
                order |= dict.fromkeys(networkx.dfs_preorder_nodes(self.graph, start))
        return list(order)

    def shortest_way(self, start: str, end: str) -> Way | None:
        try:
            return tuple(networkx.bidirectional_dijkstra(self.graph, start, end, self._weight)[1])
        except networkx.NetworkXNoPath:
            return None

    def join(self, a: str, b: str) -> Hop:
        """Makes a section between the two, if there is none."""
        if (pair := pair_of(a, b)) not in self._hops:
            self._hops[pair] = Hop(a, b, crow_km(self.places[a], self.places[b]))
        self.graph.add_edge(a, b)
        return self._hops[pair]

    def strings(self, turns: set[str]) -> Iterator[Way]:
        """The network cut into ways at its termini, at its junctions and at `turns`."""
        graph, seen = self.graph, set[Pair]()
        ends = turns | {at for at, degree in graph.degree if degree != 2}
        for start in sorted(graph, key=lambda at: at not in ends):
            for step in graph[start]:
                if pair_of(start, step) not in seen:
                    way = [start, step]
                    while way[-1] not in ends and way[-1] != start:
                        way.append(next(at for at in graph[way[-1]] if at != way[-2]))
                    seen.update(pair_of(a, b) for a, b in pairwise(way))
                    yield tuple(way)

    def _add_hops(self, sections: Iterable[SourceSection], trips: Iterable[Trip]) -> None:
        for section in sections:
            hop = self.join(section.a, section.b)
            hop.is_stated = True
            if section.km:
                hop.distances.append(section.km)
        stated_km = {pair for pair, hop in self._hops.items() if hop.distances}
        for trip in trips:
            for here, there in pairwise(trip.points):
                hop = self.join(here.at, there.at)
                hop.is_stated |= bool(here.link)
                hop.systems.add(trip.system)
                if here.km and pair_of(here.at, there.at) not in stated_km:
                    hop.distances.append(here.km)
                if (leaves := here.times) and (arrives := there.times):
                    seconds = arrives[0] - leaves[-1]
                    hop.seconds = seconds if hop.seconds is None else min(hop.seconds, seconds)

    def _along(self, way: Way) -> list[Hop]:
        return [self._hops[pair_of(a, b)] for a, b in pairwise(way)]

    def _weight(self, a: str, b: str, _: object = None) -> float:
        hop = self._hops[pair_of(a, b)]
        return hop.km or hop.crow_km or (hop.seconds or 60) / 60

    def _drop_skips(self) -> None:
        # Longest first: a detour then uses only sections that are still there, so none can lead back to itself.
        loose = [hop for hop in self.sections.values() if not hop.is_stated]
        bridges = {pair_of(bridge[0], bridge[1]) for bridge in networkx.bridges(self.graph)}
        for hop in sorted(loose, key=lambda hop: -self._weight(hop.start, hop.end)):
            if (pair := pair_of(hop.start, hop.end)) not in bridges:
                self.graph.remove_edge(*pair)
                if detour := self._detour(hop):
                    self._detours[pair] = detour
                else:
                    self.graph.add_edge(*pair)

    def _detour(self, hop: Hop) -> Way | None:
        for way in sorted(set(self._ways_of_other_trains(hop)), key=lambda way: (len(way), way)):
            if self._is_same_line(hop, way, is_run=True):
                return way
        shortest = self.shortest_way(hop.start, hop.end)
        return shortest if shortest and self._is_same_line(hop, shortest, is_run=False) else None

    def _ways_of_other_trains(self, hop: Hop) -> Iterator[Way]:
        starts, ends = self._patterns[hop.start], self._patterns[hop.end]
        for number in starts.keys() & ends.keys():
            first, last = sorted((starts[number], ends[number]))
            route = self._routes[number]
            is_ring = route[0] == route[-1] and last - first == len(route) - 2
            if last - first > 1 and not is_ring:
                way = self.way(route[first : last + 1])
                if len(set(way)) == len(way) > 2:
                    yield way

    def _is_same_line(self, hop: Hop, way: Way, *, is_run: bool) -> bool:
        """A way that some train runs from end to end gets more benefit of the doubt than one pieced together."""
        steps = self._along(way)
        if any(step.systems and not step.systems & hop.systems for step in steps):
            return False
        km, crow = _total(step.km for step in steps), _total(step.crow_km for step in steps)
        seconds = _total(step.seconds for step in steps)
        if km and hop.km:
            return abs(km - hop.km) <= (0.2 if is_run else 0.06) * hop.km + 0.2
        slowness = None if seconds is None or hop.seconds is None else seconds / (hop.seconds + 60)
        if crow and hop.crow_km:
            is_as_quick = slowness is not None and slowness <= (1.6 if is_run else 1.2)
            return crow / hop.crow_km <= (2.5 if is_as_quick else 1.5 if is_run else 1.2)
        if slowness is not None:
            return slowness <= (3 if is_run else 1.4)
        return is_run or all(step.is_stated for step in steps)

    def _interleave_skip_stops(self, turns: set[str]) -> bool:
        """Two strings of stations between the same two ends are one line if they lie along each other."""
        loose = (way for way in self.strings(turns) if not any(hop.is_stated for hop in self._along(way)))
        strings = grouped((pair_of(way[0], way[-1]), min(way, way[::-1])) for way in loose if way[0] != way[-1])
        return sum(self._interleave(*ways[:2]) for ways in strings.values() if len(ways) > 1) > 0

    def _interleave(self, one: Way, other: Way) -> bool:
        systems = self._along(one)[0].systems & self._along(other)[0].systems
        shares: dict[str, float] = {}
        for way in (one, other):
            marks = list(accumulate((self._weight(a, b) for a, b in pairwise(way)), initial=0.0))
            shares |= {at: mark / marks[-1] for at, mark in zip(way, marks, strict=True)}
        line = tuple(sorted(shares, key=shares.__getitem__))
        lengths = ((crow_km(self.places[a], self.places[b]) for a, b in pairwise(way)) for way in (line, one, other))
        together, *apart = map(_total, lengths)
        shorter, longer = sorted(length or 0 for length in apart)
        # The two ways round a ring have the same ends too, but one is far longer or they lie apart.
        if not systems or not together or together > min(1.08 * longer, 1.5 * shorter):
            return False
        for a, b in (*pairwise(one), *pairwise(other)):
            if len(detour := line[line.index(a) : line.index(b) + 1]) > 2:
                self.graph.remove_edge(a, b)
                self._detours[pair_of(a, b)] = detour
        for a, b in pairwise(line):
            self._detours.pop(pair_of(a, b), None)
            self.join(a, b).systems |= systems
        return True


def _total(values: Iterable[float | None]) -> float | None:
    """None unless all are known."""
    known = list(values)
    return None if None in known else sum(value or 0 for value in known)


def fill_in(trip: Trip, ways: Sequence[Way]) -> None:
    """Give a trip an untimed point at each place on the ways between its own."""
    stops = trip.request.stops if trip.request else ()
    points = []
    for point, way in zip(trip.points, ways, strict=False):
        if len(way) > 2:
            point.km, point.link = None, ""
        points += [point, *(TimingPoint(at, stop=stops is None or at in stops) for at in way[1:-1])]
    trip.points = [*points, trip.points[-1]]
