"""Carries a timetable over to another infrastructure. Whether it then keeps the rules is for the judge to say."""

from msgspec.structs import replace

from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainPath


def refitted(plan: Plan, timetable: Timetable) -> Timetable:
    """A train whose link is gone takes the one beside it, and one whose leg has become too quick arrives earlier."""
    return Timetable(paths=tuple(_refitted_path(plan, path) for path in timetable.paths))


def _refitted_path(plan: Plan, path: TrainPath) -> TrainPath:
    service = plan.service_by_id[path.service]
    if path.locations != service.route:
        return path
    links, arrivals, departures = list(path.links), list(path.arrivals), list(path.departures)
    for leg, (call, following, train_type) in enumerate(service.legs()):
        if not (ways := plan.ways(call.at, following.at, train_type, call.link)):
            continue
        way = next((way for way in ways if way.link.id == links[leg]), ways[0])
        links[leg] = way.link.id
        reserve = arrivals[leg + 1] - departures[leg] - plan.least_time(path, leg, way)
        if call.max_reserve is None or (surplus := reserve - call.max_reserve) <= 0:
            continue
        # A stop at either end takes up the surplus; with none, the next leg inherits it.
        if path.stops[leg + 1]:
            arrivals[leg + 1] -= surplus
        elif path.stops[leg]:
            departures[leg] += surplus
        else:
            arrivals[leg + 1] -= surplus
            departures[leg + 1] -= surplus
    arrivals[0] += departures[0] - path.departures[0]
    departures[-1] += arrivals[-1] - path.arrivals[-1]
    return replace(path, links=tuple(links), arrivals=tuple(arrivals), departures=tuple(departures))
