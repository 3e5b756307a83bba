"""Services whose wishes are the source's times, with a bounded freedom around them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby

from msgspec.structs import replace

from railplanner.editing.concept.usual_terms import usual_terms
from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.exchange.importing.source import SourceRequest, Trip
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.services import WEEK, Call, Service
from railplanner.model.timetable import TrainPath
from railplanner.rules.wished_paths import wished_paths

EXTRA_DWELL = 300
EXTRA_SUPPLEMENT = 180
_REQUEST_DWELL = 60
_REQUEST_EXTRA = 900
"""A request has no timetable yet, so its trains may wait longer and take larger supplements."""


class ServiceMaker:
    def __init__(self, plan: Plan, trips: Iterable[Trip], freedom: int) -> None:
        self._plan, self._freedom = plan, freedom
        stays = grouped(((p.at, trip.type), p.left - p.reached) for trip in trips for p in trip.points[1:-1] if p.stop)
        self._least_dwells = {key: min(dwells) for key, dwells in stays.items()}

    @cached_property
    def _usual_dwells(self) -> dict[tuple[str, str], int]:
        """The least that each type stops at each place, in the source or else in the project."""
        return usual_terms(self._plan.services).dwells | self._least_dwells

    def timed(self, trip: Trip) -> Service:
        last, calls = len(trip.points) - 1, []
        for index, point in enumerate(trip.points):
            stay = point.left - point.reached
            if index in (0, last) or not point.stop:
                dwell = (stay, stay)
            else:
                least = self._least_dwells[point.at, trip.type] if point.least_dwell is None else point.least_dwell
                dwell = (min(least, stay), stay + EXTRA_DWELL)
            calls.append(
                Call(
                    at=point.at,
                    mode="stop" if point.stop else "pass",
                    arr=self._window(point.reached) if index == last else None,
                    dep=self._window(point.left) if index == 0 else None,
                    wish_arr=point.reached if index else None,
                    wish_dep=point.left if index < last else None,
                    dwell=dwell if point.stop and dwell != (0, 0) else None,
                    pass_time=(0, 0) if point.stop else dwell,
                    max_reserve=self._supplement(trip, index) + EXTRA_SUPPLEMENT if index < last else None,
                )
            )
        return _service(trip, calls)

    def requested(self, trip: Trip, request: SourceRequest) -> Service:
        last = len(trip.points) - 1
        dwells = [
            self._usual_dwells.get((p.at, trip.type), _REQUEST_DWELL) if request.dwell is None else request.dwell
            for p in trip.points
        ]
        calls = [
            Call(
                at=point.at,
                mode="stop" if point.stop else "pass",
                wish_arr=point.arr,
                wish_dep=point.dep,
                dwell=(dwell, dwell + _REQUEST_EXTRA) if point.stop and 0 < index < last else None,
                max_reserve=_REQUEST_EXTRA if index < last else None,
            )
            for index, (point, dwell) in enumerate(zip(trip.points, dwells, strict=True))
        ]
        service = replace(_service(trip, calls), value=request.value)
        departure, (earliest, latest) = self._departure(service, request), request.window
        usual = self._window(departure)
        window = (usual[0] if earliest is None else earliest, usual[1] if latest is None else latest)
        calls[0] = replace(calls[0], dep=(min(window), max(window)), wish_dep=departure)
        service = replace(service, calls=tuple(calls))
        if service.status == "fixed":
            return self._with_every_wish(service)
        # With no wish at its end a train may wait on the way for nothing. A bidder pays only for the wishes it states.
        if calls[-1].wish_arr is None and not (request.value and request.value.per_minute):
            calls[-1] = replace(calls[-1], wish_arr=wished_paths(self._plan, replace(service, count=1))[0].arrivals[-1])
        return replace(service, calls=tuple(calls))

    def _departure(self, service: Service, request: SourceRequest) -> int:
        first, last = service.calls[0], service.calls[-1]
        if first.wish_dep is not None:
            return first.wish_dep
        if last.wish_arr is None:
            return next(time for time in request.window if time is not None)
        bare = (replace(first, dep=(0, 0)), *service.calls[1:-1], replace(last, wish_arr=None))
        return last.wish_arr - wished_paths(self._plan, replace(service, calls=bare, count=1))[0].arrivals[-1]

    def _with_every_wish(self, service: Service) -> Service:
        path = wished_paths(self._plan, service)[0]
        times = zip(service.calls, path.arrivals, path.departures, strict=True)
        return replace(service, calls=tuple(replace(call, wish_arr=arr, wish_dep=dep) for call, arr, dep in times))

    def _window(self, time: int) -> tuple[int, int]:
        return time - self._freedom, time + self._freedom

    def _supplement(self, trip: Trip, index: int) -> int:
        here, there = trip.points[index : index + 2]
        ways = self._plan.ways(here.at, there.at, trip.type)
        least = min((way.run.times[2 * here.stop + there.stop] for way in ways), default=0)
        return max(there.reached - here.left - least, 0)


def _service(trip: Trip, calls: Sequence[Call]) -> Service:
    return Service(
        id=trip.name,
        type=trip.type,
        operator=trip.operator,
        status=trip.status,
        count=trip.count,
        period=trip.period,
        priority=trip.priority,
        # Only the default object itself is left out of the project file.
        days=WEEK if trip.days == EVERY_DAY else tuple(day for bit, day in enumerate(WEEK) if trip.days >> bit & 1),
        calls=tuple(calls),
    )


Planned = tuple[Service, list[TrainPath]]


def regrouped(planned: Sequence[Planned], groups: Sequence[str]) -> list[Planned]:
    """Single trains that the source lists as one service become one again, if they are exactly periodic."""
    result: list[Planned] = []
    for group, members in groupby(zip(groups, planned, strict=True), key=lambda member: member[0]):
        trains = [train for _, train in members]
        first, paths = trains[0][0], [path for _, paths in trains for path in paths]
        period = paths[1].departures[0] - paths[0].departures[0] if len(paths) > 1 else 0
        is_alike = all((service.type, service.days) == (first.type, first.days) for service, _ in trains)
        if group and period > 0 and is_alike and _is_periodic(paths, period):
            numbered = [replace(path, service=group, number=number) for number, path in enumerate(paths, 1)]
            result.append((replace(first, id=group, count=len(paths), period=period), numbered))
        else:
            result += trains
    return result


def _is_periodic(paths: Sequence[TrainPath], period: int) -> bool:
    shapes = [path.shifted(-number * period) for number, path in enumerate(paths)]
    return len({(path.locations, path.arrivals, path.departures, path.stops) for path in shapes}) == 1
