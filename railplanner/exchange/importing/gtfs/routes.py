"""The routes of a feed, and which of them run on rails."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from railplanner.exchange.importing.cell_values import parse_count
from railplanner.exchange.importing.gtfs.feed import Feed
from railplanner.exchange.importing.source import ImportReport
from railplanner.model.errors import InputError

# The basic route types, and the hundreds of the extended ones. Feeds often code light railways as tram or metro.
_SYSTEMS = {0: "tram", 1: "metro", 2: "rail", 5: "tram", 7: "funicular", 12: "metro"}
_EXTENDED_SYSTEMS = {1: "rail", 3: "rail", 4: "metro", 5: "metro", 6: "metro", 9: "tram", 14: "funicular"}
_BUSES, _EXTENDED_BUSES = (3, 11), (2, 7, 8)


class FeedRoute(NamedTuple):
    id: str
    type: str
    """Its name as a train type."""
    label: str
    agency: str
    system: str
    """Empty unless it runs on rails."""
    is_bus: bool


def read_routes(feed: Feed) -> dict[str, FeedRoute]:
    routes = {}
    for row in feed.rows("routes", "route_id route_type", "agency_id route_short_name route_long_name"):
        route, code = row.required("route_id"), row.needed("route_type", partial(parse_count, least=0))
        names = [name for name in dict.fromkeys((row.text("route_short_name"), row.text("route_long_name"))) if name]
        routes[route] = FeedRoute(
            id=route,
            type=names[0] if names else route,
            label=(names[1] if names[1:] and names[1].startswith(f"{names[0]} ") else " ".join(names)) or route,
            agency=row.text("agency_id"),
            system=_SYSTEMS.get(code) or _EXTENDED_SYSTEMS.get(code // 100, ""),
            is_bus=code in _BUSES or code // 100 in _EXTENDED_BUSES,
        )
    return routes


def choose_routes(
    feed: str, routes: Mapping[str, FeedRoute], asked: frozenset[str] | None, report: ImportReport
) -> set[str]:
    if asked is None:
        chosen = {route.id for route in routes.values() if route.system}
    else:
        if unknown := sorted(asked - routes.keys() - {route.type for route in routes.values()}):
            known = ", ".join(list(dict.fromkeys(route.type for route in routes.values() if route.system))[:20])
            raise InputError(f"{feed} has no route “{unknown[0]}”. Its rail routes are: {known or 'none'}.")
        by_name = asked - routes.keys()
        chosen = {route.id for route in routes.values() if route.id in asked or route.type in by_name}
        if not chosen:
            raise InputError("No route is chosen; tick at least one.")
    if not chosen:
        kinds = "only buses" if routes and all(route.is_bus for route in routes.values()) else "nothing on rails"
        cause = "there is no rail, metro or tram route, so there are no trains to import"
        raise InputError(f"{feed} holds {kinds}: {cause}.")
    others = [route for route in routes.values() if route.id not in chosen]
    report.leave_out("Bus routes", (route.type for route in others if route.is_bus))
    report.leave_out("Other routes not on rails", (r.type for r in others if not r.is_bus and not r.system))
    report.leave_out("Routes that are not chosen", (route.type for route in others if route.system))
    return chosen
