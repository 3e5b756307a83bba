"""The corridors that charts run along: the project's own, or else ones derived from its services and network."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Corridor, Link
from railplanner.model.plan import Plan
from railplanner.model.project import Project

Section = frozenset[str]
"""Two neighbouring locations."""
Neighbours = dict[str, dict[str, list[Link]]]


def corridors_of(plan: Plan) -> tuple[Corridor, ...]:
    """The named corridors; derived ones if there are none. Empty only where there is no link."""
    named = tuple(c for c in plan.corridors if len(c.locations) > 1) if isinstance(plan, Project) else ()
    return named or derived_corridors(plan)


def sections_of(locations: Iterable[str]) -> set[Section]:
    return {frozenset(pair) for pair in pairwise(locations)}


def derived_corridors(plan: Plan, besides: Sequence[Corridor] = ()) -> tuple[Corridor, ...]:
    """Busiest first, following the trains' own routes, until they and `besides` cover every link."""
    neighbours = plan.neighbours
    uncovered = {link.ends for link in plan.links}
    for corridor in besides:
        uncovered -= sections_of(filled_in(neighbours, corridor))
    if not uncovered:
        return ()
    routes: Counter[tuple[str, ...]] = Counter()
    for service in plan.services:
        routes[service.route] += service.count
    traffic: dict[Section, int] = defaultdict(int)
    for route, trains in routes.items():
        for section in sections_of(route):
            traffic[section] += trains
    candidates = {min(part, part[::-1]): sections_of(part) for route in routes for part in _without_repeats(route)}
    awkwardness = {route: _chart_cost(route, neighbours) for route in candidates}
    found, order = list(besides), list(plan.location_by_id)
    while uncovered:
        candidates = {route: sections for route, sections in candidates.items() if sections & uncovered}
        if candidates:
            worth = {r: sum(traffic[s] for s in own & uncovered) / awkwardness[r] for r, own in candidates.items()}
            way = list(max(worth, key=lambda route: (worth[route], len(route))))
        else:
            way = min(sorted(section) for section in uncovered)
        for _ in range(2):
            _extend(way, neighbours, uncovered, traffic)
            way.reverse()
        uncovered -= sections_of(way)
        # The end that the project lists first goes at the top.
        if order.index(way[0]) >= order.index(way[-1]):
            way.reverse()
        found.append(corridor_along(plan, way, [corridor.name for corridor in found]))
    return tuple(found[len(besides) :])


def corridor_along(plan: Plan, way: Sequence[str], taken_names: Iterable[str] = ()) -> Corridor:
    """Named after its ends."""
    taken = set(taken_names)
    ends = f"{plan.location_name(way[0])}–{plan.location_name(way[-1])}"
    middle_first = sorted(range(1, len(way) - 1), key=lambda index: abs(2 * index - len(way)))
    names = [ends, *(f"{ends} via {plan.location_name(way[index])}" for index in middle_first)]
    names += [f"{ends} ({number})" for number in range(2, len(taken) + 3)]
    return Corridor(name=next(name for name in names if name not in taken), locations=tuple(way))


def filled_in(neighbours: Neighbours, corridor: Corridor) -> list[str]:
    """Where the corridor leaves locations out, or the plan has gained some, the shortest way fills the gap."""
    known = [location for location in corridor.locations if location in neighbours]
    way = known[:1]
    for here, there in pairwise(known):
        way += (shortest_way(neighbours, here, there) or [here, there])[1:]
    return way


def way_through(plan: Plan, waypoints: Sequence[str]) -> tuple[str, ...]:
    """The waypoints, with the locations on the shortest way between each two filled in."""
    neighbours = plan.neighbours
    way = list(waypoints[:1])
    for here, there in pairwise(waypoints):
        between = shortest_way(neighbours, here, there)
        if between is None:
            raise InputError(
                f"No line joins {plan.location_name(here)} and {plan.location_name(there)}. "
                "Choose other locations, or link them under Infrastructure."
            )
        way += between[1:]
    return tuple(way)


def shortest_way(neighbours: Neighbours, start: str, end: str) -> list[str] | None:
    # Not by networkx: the first chart needs this, and that import alone would take a tenth of the start-up.
    if end in neighbours[start]:
        return [start, end]
    queue, seen = [(0.0, [start])], set()
    while queue:
        km, way = heapq.heappop(queue)
        if way[-1] == end:
            return way
        if way[-1] not in seen:
            seen.add(way[-1])
            for there, links in neighbours[way[-1]].items():
                heapq.heappush(queue, (km + max(links[0].km, 0.001), [*way, there]))
    return None


def _without_repeats(route: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """A route that turns back or closes a ring, cut into parts that visit nothing twice."""
    part: list[str] = []
    for location in route:
        if location in part:
            yield tuple(part)
            part = part[-1:]
        part.append(location)
    yield tuple(part)


def _chart_cost(route: tuple[str, ...], neighbours: Neighbours) -> float:
    """A long quiet branch squeezes the busy trunk on a chart, and a way that curls back has lines across it."""
    km = sum(neighbours[here][there][0].km or 1.0 for here, there in pairwise(route))
    on_route = set(route)
    short_cuts = sum(len(on_route.intersection(neighbours[location])) for location in route) // 2 - len(route) + 1
    return math.pow(km, 0.3) * (1 + short_cuts / 2)


def _extend(way: list[str], neighbours: Neighbours, uncovered: set[Section], traffic: dict[Section, int]) -> None:
    """Onwards over sections that no corridor shows yet; beyond a junction, only the way that most trains go."""

    def goes_on(there: str) -> bool:
        here, last = way[-1], way[-2]
        if there in way or frozenset((here, there)) not in uncovered:
            return False
        if not neighbours[there].keys().isdisjoint(way[:-1]):
            return False
        return len(neighbours[here]) == 2 or (
            neighbours[here][there][0].side_at(here) != neighbours[here][last][0].side_at(here)
            and 2 * traffic[frozenset((here, there))] >= traffic[frozenset((here, last))]
        )

    while onward := list(filter(goes_on, neighbours[way[-1]])):
        way.append(max(onward, key=lambda there: traffic[frozenset((way[-1], there))]))
