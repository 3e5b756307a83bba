"""Puts every train on the network: the open project's where that joins two places, else the derived one."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import networkx

from railplanner.exchange.importing.inference.network import InferredNetwork, Way, fill_in
from railplanner.exchange.importing.source import ImportReport, ImportTask, SourceSection, Trip
from railplanner.model.errors import InputError


def route_trips(trips: Sequence[Trip], task: ImportTask) -> tuple[InferredNetwork, list[SourceSection]]:
    """Fills in the places that the trips pass. Also returns the sections that the base does not make needless."""
    base, places, sections = task.base, task.places, task.source.sections
    lines: networkx.DiGraph[str] = networkx.DiGraph()
    for link in base.links:
        lines.add_edge(link.from_location, link.to_location, weight=link.km or 1)
        if not link.one_way:
            lines.add_edge(link.to_location, link.from_location, weight=link.km or 1)
    parts = {at: index for index, part in enumerate(networkx.weakly_connected_components(lines)) for at in part}

    def is_joined(a: str, b: str) -> bool:
        return a in parts and parts[a] == parts.get(b)

    @cache
    def own_way(a: str, b: str) -> Way:
        if not is_joined(a, b) or lines.has_edge(a, b):
            return a, b
        try:
            return tuple(networkx.dijkstra_path(lines, a, b))
        except networkx.NetworkXNoPath:
            raise InputError(
                f"A train runs from {places[a].label} to {places[b].label}, but the project's links lead only the "
                "other way. Add a link, or check which locations the names are mapped to."
            ) from None

    for trip in trips if base.links else ():
        fill_in(trip, [own_way(here.at, there.at) for here, there in pairwise(trip.points)])
    new = [section for section in sections if section.a != section.b and not is_joined(section.a, section.b)]
    own = [SourceSection(link.from_location, link.to_location, link.km) for link in base.links]
    timed = [trip for trip in trips if not trip.request]
    network = InferredNetwork(places, [*own, *new], timed)
    for trip in timed:
        fill_in(trip, [network.way((here.at, there.at)) for here, there in pairwise(trip.points)])
    _route_requests([trip for trip in trips if trip.request], network, task.report)
    return network, new


def _route_requests(requests: list[Trip], network: InferredNetwork, report: ImportReport) -> None:
    joined, missed = [], []
    for trip in sorted(requests, key=lambda trip: -len(trip.points)):
        ways = []
        for a, b in pairwise(point.at for point in trip.points):
            way = (a, b) if network.graph.has_edge(a, b) else network.shortest_way(a, b)
            if way is None:
                joined.append(f"{network.places[a].label}–{network.places[b].label}")
                network.join(a, b)
            ways.append(way or (a, b))
        fill_in(trip, ways)
        asked = (trip.request and trip.request.stops) or frozenset()
        missed += [f"{trip.name} at {at}" for at in sorted(asked - {point.at for point in trip.points})]
    report.leave_out("Requested stops that are not on the train's way", missed)
    report.assume("A direct line wherever a request joins places that no known line does", joined)
