"""Which side of a location each link joins: a train that comes and goes by one side has to reverse."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from railplanner.editing.records import P, changed, mapped
from railplanner.model.infrastructure import Link, Location, Side
from railplanner.model.plan import Plan

_OTHER: dict[Side, Side] = {"a": "b", "b": "a"}


def neighbour_sides(plan: Plan) -> dict[str, dict[str, Side]]:
    """For each location, its neighbours and the side by which each is reached."""
    neighbours = plan.neighbours.items()
    return {here: {there: links[-1].side_at(here) for there, links in own.items()} for here, own in neighbours}


def sides_for(plan: Plan, start: str, end: str) -> tuple[Side, Side]:
    """For a new link: it carries a line on where one ends, and else joins the side that faces it."""
    known, places = neighbour_sides(plan), plan.location_by_id
    return _side_towards(places, start, end, known[start], "b"), _side_towards(places, end, start, known[end], "a")


def with_consistent_sides(plan: P) -> P:
    """Sides with which as few trains as possible reverse. Where no train runs through, the geometry decides."""
    import networkx

    through: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for service in plan.services:
        route = service.route
        for came, here, goes in zip(route, route[1:], route[2:], strict=False):
            if came != goes:
                through[here][min(came, goes), max(came, goes)] += service.count
    sides: dict[str, dict[str, Side]] = {}
    for here, neighbours in neighbour_sides(plan).items():
        moves: networkx.Graph[str] = networkx.Graph()
        moves.add_nodes_from(neighbours)
        moves.add_weighted_edges_from((*pair, trains) for pair, trains in through[here].items())
        busiest, chosen = networkx.maximum_spanning_tree(moves), sides.setdefault(here, {})
        for neighbour, present in neighbours.items():
            if neighbour not in chosen:
                chosen[neighbour] = _side_towards(plan.location_by_id, here, neighbour, chosen, present)
                for came, goes in networkx.bfs_edges(busiest, neighbour):
                    chosen[goes] = _OTHER[chosen[came]]

    def sided(link: Link) -> Link:
        start, end = link.from_location, link.to_location
        return changed(link, sides=(sides[start][end], sides[end][start]))

    return changed(plan, links=mapped(plan.links, sided))


def _side_towards(
    places: Mapping[str, Location], here: str, there: str, known: Mapping[str, Side], usual: Side
) -> Side:
    if there in known:
        return known[there]
    if not known:
        return usual
    if len(known) == 1:
        return _OTHER[next(iter(known.values()))]

    def bearing(name: str) -> float:
        return math.atan2(places[name].y - places[here].y, places[name].x - places[here].x)

    lean = {name: math.cos(bearing(name) - bearing(there)) for name in known}
    nearest = max(reversed(lean), key=lambda name: round(lean[name], 6))
    return known[nearest] if lean[nearest] > 0 or len(set(known.values())) > 1 else _OTHER[known[nearest]]
