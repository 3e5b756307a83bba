"""Describes the links and locations: their headways, their closures, and room for all who may use them."""

from itertools import product
from typing import NamedTuple

import numpy as np

from railplanner.model.infrastructure import DIRECTIONS, MODES, Closure, Link
from railplanner.model.plan import Plan
from railplanner.rules.call_table import spans
from railplanner.rules.rulebook import Network, ints, rulebook_for
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.records import Array


class ResourceTables(NamedTuple):
    resources: Array
    headways: Array
    closures: Array
    slots: int


def resource_tables(plan: Plan, rows: Array, calls: Array, ways: Array) -> ResourceTables:
    network, links = rulebook_for(plan).network, len(plan.links)
    resources = np.zeros(links + len(plan.locations), records.RESOURCE)
    options = ways["link"][spans(calls["ways"][rows["call"]], (calls["ways_end"] - calls["ways"])[rows["call"]])]
    room = np.bincount(np.concatenate([options, links + rows["location"]]), minlength=len(resources))
    resources["slots"] = np.cumsum(room) - room
    resources["reach"] = np.concatenate([network.longest_headway, network.track_gap])
    resources["entry"][:links], resources["exit"][:links] = network.headway.T
    resources["opposite"][:links], resources["stretch"][:links] = network.opposite, network.stretch
    headways = _add_headways(plan, resources)
    closed = sorted(_closure_row(network, closure) for closure in plan.closures)
    resources["closures"], resources["closures_end"] = ranges_of([row[0] for row in closed], len(resources))
    return ResourceTables(resources, headways, np.array([row[1:] for row in closed], records.CLOSURE), int(room.sum()))


def ranges_of(owners: list[int], count: int) -> tuple[Array, Array]:
    """Where the entries of each of `count` owners begin and end in that sorted list."""
    return np.searchsorted(ints(owners), np.arange(count)), np.searchsorted(ints(owners), np.arange(count), "right")


def _add_headways(plan: Plan, resources: Array) -> Array:
    """Links with the same exceptions share one table."""
    resources["table"] = -1
    headways: list[tuple[int, int]] = []
    tables: dict[object, int] = {}
    for index, link in enumerate(plan.links):
        if link.headways:
            key = (link.entry_headway, link.exit_headway, repr(link.headways))
            if key not in tables:
                tables[key] = len(headways)
                headways += _headway_table(plan, link)
            resources["table"][index], resources["by_modes"][index] = tables[key], link.has_headways_by_modes
    return ints(headways).reshape(-1, 2)


def _headway_table(plan: Plan, link: Link) -> list[tuple[int, int]]:
    kinds = list(product(plan.type_by_id, MODES))
    return [link.headways_for(way, *lead, *follow) for way, lead, follow in product(DIRECTIONS, kinds, kinds)]


def _closure_row(network: Network, closure: Closure) -> tuple[int, int, int, int]:
    """Its resource, then the fields of `records.CLOSURE`."""
    if closure.location is None:
        return network.link_index[closure.link or ""], closure.start, closure.end, -1
    resource = len(network.link_index) + network.location_index[closure.location]
    return resource, closure.start, closure.end, network.track_index.get((closure.location, closure.track or ""), -1)
