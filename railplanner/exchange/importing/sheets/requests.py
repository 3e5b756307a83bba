"""Services and path requests, one to a row."""

import re
from collections.abc import Collection
from functools import partial
from typing import cast, get_args

from railplanner.exchange.importing.cell_values import EVERY_DAY, TimeReader, parse_count, parse_days, parse_number
from railplanner.exchange.importing.sheets.places import Places
from railplanner.exchange.importing.sheets.running_order import LONGEST_WAIT, first_step_back
from railplanner.exchange.importing.source import UNTYPED, Source, SourceRequest, TimingPoint, Trip
from railplanner.exchange.text_tables import Records, TextRow
from railplanner.model.clock import DAY
from railplanner.model.errors import InputError
from railplanner.model.services import Status, Value
from railplanner.model.typed_times import read_duration

_TIMES = ("departure", "arrival", "earliest", "latest")
_STATUSES: tuple[Status, ...] = get_args(Status)
_duration = partial(read_duration, most=7 * DAY)
# Nobody runs a train every 30 seconds, so 0:30 and 1:00 are hours and minutes here.
_period = partial(_duration, hours_below=5)


def is_requests_header(found: Collection[str]) -> bool:
    return "from" in found and "to" in found and any(column in found for column in _TIMES)


def read_requests(records: Records, places: Places, source: Source) -> None:
    read_time = TimeReader(records.values(*_TIMES))
    trips: list[Trip] = []
    for row in records:
        trip = _trip(row, places, read_time)
        if trips and row.text("service") and _is_next_leg(trips[-1], trip):
            trips[-1].points[-1].dep, trips[-1].request = trip.points[0].dep, None
            trips[-1].points.append(trip.points[1])
        else:
            trips.append(trip)
    source.trips += trips


def _is_next_leg(train: Trip, leg: Trip) -> bool:
    """A timetable may have a row for each leg: the same train goes on, not back, from where it has just arrived."""
    came, reached, leaves, goes = train.points[-2], train.points[-1], leg.points[0], leg.points[-1]
    if reached.arr is None or leaves.dep is None or came.dep is None or goes.arr is None or len(leg.points) > 2:
        return False
    is_same = (train.name, train.days, train.count, train.period) == (leg.name, leg.days, leg.count, leg.period)
    is_onward = reached.at == leaves.at and goes.at != came.at
    return is_same and is_onward and (leaves.dep - reached.arr) % DAY <= LONGEST_WAIT


def _trip(row: TextRow, places: Places, read_time: TimeReader) -> Trip:
    departure, arrival, earliest, latest = times = [row.value(column, read_time) for column in _TIMES]
    if times == [None] * len(times):
        raise row.error("departure", "the row has no time; give a departure, an arrival or an earliest departure")
    if earliest is not None and latest is not None and latest < earliest:
        if earliest - latest <= DAY // 2:
            raise row.error("latest", "it is before the earliest departure; correct one")
        latest += DAY
    origin, destination = places.find(row.required("from")), places.find(row.required("to"))
    pattern = row.text("stops").casefold()
    stops = None if pattern in ("", "all") else [] if pattern in ("none", "-") else _listed(row, "stops", places)
    way = [TimingPoint(at, stop=stops is None or at in stops) for at in _listed(row, "via", places) or stops or ()]
    points = [TimingPoint(origin, dep=departure), *way, TimingPoint(destination, arr=arrival)]
    if step := first_step_back(points):
        raise row.error(step.event, step.cause)
    trip = Trip(row.text("service") or f"{origin}–{destination}", row.text("type") or UNTYPED, points)
    trip.operator, trip.days = row.text("operator"), row.value("days", parse_days) or EVERY_DAY
    trip.count, trip.period = row.value("count", parse_count) or 1, row.value("period", _period) or 0
    if trip.count > 1 and not trip.period:
        raise row.error("period", f"it is empty; give the minutes between the {trip.count} trains")
    trip.status = row.value("status", _status) or "movable"
    if (priority := row.value("priority", partial(parse_number, least=0, most=1e6))) is not None:
        trip.priority = priority
    dwell = row.value("dwell", _duration)
    trip.request = SourceRequest((earliest, latest), None if stops is None else frozenset(stops), dwell, _value(row))
    return trip


def _listed(row: TextRow, column: str, places: Places) -> list[str]:
    return [places.find(name.strip()) for name in re.split(r"[,;>\n]", row.text(column)) if name.strip()]


def _status(text: str) -> Status:
    if text.casefold() not in _STATUSES:
        raise InputError(f"“{text[:40]}” is no status; write {', '.join(_STATUSES[:-1])} or {_STATUSES[-1]}")
    return cast(Status, text.casefold())


def _value(row: TextRow) -> Value | None:
    amount, loss = row.value("value", _amount), row.value("per_minute", partial(parse_number, least=0))
    return None if amount is None else Value(model="linear", amount=amount, per_minute=loss or 0.0)


def _amount(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise InputError(f"“{text}” may be thousands or decimals; write it without a separator for thousands")
    return parse_number(text)
