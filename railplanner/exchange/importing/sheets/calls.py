"""A timetable with one row a call."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

from railplanner.exchange.importing.cell_values import EVERY_DAY, TimeReader, parse_days, parse_flag, parse_number
from railplanner.exchange.importing.sheets.places import Places
from railplanner.exchange.importing.sheets.running_order import first_step_back
from railplanner.exchange.importing.source import UNTYPED, Source, TimingPoint, Trip
from railplanner.exchange.text_tables import Records, TextRow


def is_calls_header(found: Collection[str]) -> bool:
    has_time = any(column in found for column in ("arrival", "departure", "time"))
    return has_time and ("location" in found or "location_name" in found) and ("service" in found or "train" in found)


def read_calls(records: Records, places: Places, source: Source) -> None:
    read_time = TimeReader(records.values("arrival", "departure", "time"))
    services: dict[str, dict[str, list[TextRow]]] = defaultdict(lambda: defaultdict(list))
    service = train = ""
    for row in records:
        # Merged cells, and people, name a train only in its first row.
        if row.text("service") or row.text("train"):
            service, train = row.text("service") or service, row.number_name("train")
        elif not service and not train:
            row.required("service" if "service" in records.columns else "train")
        services[service][train].append(row)
    for service, trains in services.items():
        numbers = [str(number + 1) for number in range(len(trains))]
        is_counted = bool(service) and trains.keys() == set(numbers)
        for train in numbers if is_counted else trains:
            name = service if is_counted and len(trains) == 1 else f"{service} {train}".strip()
            trip = _trip(name, trains[train], places, read_time)
            trip.group = service if is_counted else ""
            source.trips.append(trip)


def _trip(name: str, rows: list[TextRow], places: Places, read_time: TimeReader) -> Trip:
    if "sequence" in rows[0].records.columns:
        rows = sorted(rows, key=lambda row: row.needed("sequence", parse_number))
    points = [_point(row, places, read_time) for row in rows]
    if step := first_step_back(points):
        row = rows[step.point]
        raise row.error(step.event if row.text(step.event) else "time", step.cause)
    for point, (here, there) in zip(points, pairwise(row.value("km", parse_number) for row in rows), strict=False):
        point.km = None if here is None or there is None else abs(there - here)

    def first_with(column: str) -> TextRow:
        return next((row for row in rows if row.text(column)), rows[0])

    days = first_with("days").value("days", parse_days) or EVERY_DAY
    return Trip(name, first_with("type").text("type") or UNTYPED, points, first_with("operator").text("operator"), days)


def _point(row: TextRow, places: Places, read_time: TimeReader) -> TimingPoint:
    def time(column: str) -> int | None:
        return None if row.text(column) in ("-", "–", "—", "|") else row.value(column, read_time)

    name = row.text("location_name")
    at = places.find(row.text("location") or name or row.required("location"), name)
    arrival, departure, stops = time("arrival"), time("departure"), row.value("stop", parse_flag)
    departure = time("time") if departure is None else departure
    if stops is None:
        stops = (arrival, departure) != (None, None) and "|" not in (row.text("arrival"), row.text("departure"))
    return TimingPoint(at, arrival, departure, stops, row.number_name("track"), row.text("link"))
