"""Finds the way of a train through the network."""

from collections.abc import Sequence
from itertools import pairwise

from railplanner.model.errors import InputError
from railplanner.model.plan import Plan

_REVERSAL_COST = 600
"""Added to the type's reversing time, so that a route reverses only where that saves a good deal."""


def find_route(plan: Plan, train_type: str, waypoints: Sequence[str]) -> tuple[str, ...]:
    """Every location on the quickest way through the waypoints, in their order."""
    import networkx

    points = [point for index, point in enumerate(waypoints) if not index or point != waypoints[index - 1]]
    if len(points) < 2:
        raise InputError("The route ends where it starts. Choose another destination, or a location to run via.")
    reversal = plan.type_by_id[train_type].reverse_time + _REVERSAL_COST
    # A node is a location and the side by which the train came in; "" stands for either.
    graph: networkx.DiGraph[tuple[str, str]] = networkx.DiGraph()
    for link in plan.links:
        for here, there in link.both_ways:
            for way in plan.ways(here, there, train_type, link.id):
                for side in ("", "a", "b"):
                    cost = way.run.times[0] + 1 + reversal * (side == way.sides[0])
                    edge = (here, side), (there, way.sides[1])
                    if not graph.has_edge(*edge) or cost < graph.edges[edge]["weight"]:
                        graph.add_edge(*edge, weight=cost)
    nodes = [(points[0], "")]
    for here, there in pairwise(points):
        graph.add_node(nodes[-1])
        costs = networkx.single_source_dijkstra_path_length(graph, nodes[-1])
        arrivals = [node for node in ((there, "a"), (there, "b")) if node in costs]
        if not arrivals:
            raise InputError(
                f"No route leads from {plan.location_name(here)} to {plan.location_name(there)} for the type "
                f"{plan.type_by_id[train_type].label}. Connect them, or give that type running times on the way."
            )
        nodes += networkx.dijkstra_path(graph, nodes[-1], min(arrivals, key=costs.__getitem__))[1:]
    return tuple(location for location, _ in nodes)


def reversals(plan: Plan, train_type: str, route: Sequence[str]) -> set[int]:
    """The calls at which the train has to leave by the side it came in."""
    legs = [plan.ways(here, there, train_type) for here, there in pairwise(route)]
    return {
        index
        for index, (came, goes) in enumerate(pairwise(legs), 1)
        if came and goes and len({way.sides[1] for way in came} | {way.sides[0] for way in goes}) == 1
    }
