"""A GTFS feed of the passenger stops."""

import csv
import io
import re
import zipfile
from collections.abc import Hashable
from datetime import date, timedelta
from itertools import pairwise

from railplanner.exchange.exporting.edition import Edition, Train, first_names
from railplanner.exchange.exporting.feed_validation import FeedDetailsError, gtfs_faults, published_stops
from railplanner.exchange.exporting.options import ExportOptions, Written
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.services import WEEK
from railplanner.model.stop_criteria import until_stopped

_RAIL = 2
_AGENCY = "agency"
_UNDETERMINED_LANGUAGE = "und"
_DAY_COLUMNS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

Row = dict[str, object]


def write_gtfs(edition: Edition, _options: ExportOptions) -> Written:
    hidden = edition.publishing.unpublished_types
    stops = published_stops(edition, hidden)
    if faults := gtfs_faults(edition.publishing, stops):
        raise FeedDetailsError(faults)
    trains = [train for train in edition.trains_of_the_day() if train.service.type not in hidden]
    notes = edition.off_route_notes() + edition.cycle_notes()
    if useless := [train.name for train in trains if not _carries_anyone(train)]:
        notes.append(f"Left out, as they make fewer than two stops or run on no day: {first_names(useless)}.")
    feed = _Feed(edition)
    for train in until_stopped(filter(_carries_anyone, trains)):
        feed.add_trip(train)
    if not feed.trips:
        raise InputError("A GTFS feed needs at least one train that stops twice, and this timetable publishes none.")
    if early := [train.name for train in trains if _carries_anyone(train) and _days_early(train)]:
        notes.append(f"GTFS has no times before 00:00, so these run on the service day before: {first_names(early)}.")
    return Written(_zipped(feed.files(stops)), notes)


class _Ids:
    """Ids that stay close to our names and never repeat."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def of(self, key: Hashable, name: str) -> str:
        if key not in self._given:
            stem = candidate = _tidy(name) or "id"
            copy = 1
            while candidate in self._taken:
                copy += 1
                candidate = f"{stem}-{copy}"
            self._given[key] = candidate
            self._taken.add(candidate)
        return self._given[key]


class _Feed:
    def __init__(self, edition: Edition) -> None:
        self._edition, self._plan = edition, edition.project
        start, end = edition.publishing.start_date, edition.publishing.end_date
        assert start and end
        self._start, self._end = start, end
        self.trips: list[Row] = []
        self._stop_times: list[Row] = []
        self._routes: dict[str, Row] = {}
        self._calendars: dict[str, Row] = {}
        self._first_day = start
        self._stop_ids, self._route_ids, self._trip_ids = _Ids(), _Ids(), _Ids()

    def add_trip(self, train: Train) -> None:
        path, early = train.path, _days_early(train)
        calls = [index for index, stops in enumerate(path.stops) if stops]
        times = [time + early * DAY for index in calls for time in (path.arrivals[index], path.departures[index])]
        if any(later < earlier for earlier, later in pairwise(times)):
            raise InputError(f"The times of {train.name} run backwards, which GTFS cannot hold; mend its path first.")
        origin, destination = path.locations[calls[0]], path.locations[calls[-1]]
        order = list(self._plan.location_by_id).index
        ends = sorted((origin, destination), key=order)
        trip = self._trip_ids.of(len(self.trips), train.name)
        self.trips.append(
            {
                "route_id": self._route(train, ends),
                "service_id": self._calendar(train.service.day_mask, early),
                "trip_id": trip,
                "trip_headsign": self._plan.location_name(destination),
                "trip_short_name": train.name,
                "direction_id": int(origin != ends[0]),
            }
        )
        self._stop_times += [
            {
                "trip_id": trip,
                "arrival_time": write_clock(times[2 * place]),
                "departure_time": write_clock(times[2 * place + 1]),
                "stop_id": self._stop_ids.of(path.locations[index], path.locations[index]),
                "stop_sequence": place + 1,
                "timepoint": 1,
            }
            for place, index in enumerate(calls)
        ]

    def _route(self, train: Train, ends: list[str]) -> str:
        """One for each train type, operator and pair of termini."""
        kind, operator = self._plan.type_by_id[train.service.type], train.service.operator
        route = self._route_ids.of((kind.id, operator, *ends), "-".join([kind.id, *ends]))
        self._routes[route] = {
            "route_id": route,
            "agency_id": _AGENCY,
            "route_short_name": kind.id,
            "route_long_name": " – ".join(map(self._plan.location_name, ends)),
            "route_desc": f"Operated by {operator}" if operator else "",
            "route_type": _RAIL,
        }
        return route

    def _calendar(self, mask: int, early: int) -> str:
        """A train that is written on an earlier service day takes its weekdays and dates back with it."""
        runs = [mask >> (bit + early) % 7 & 1 for bit in range(7)]
        name = "daily" if all(runs) else "".join(day for day, run in zip(WEEK, runs, strict=True) if run)
        name += f"-early{early}" if early else ""
        start, end = self._start - timedelta(early), self._end - timedelta(early)
        self._first_day = min(self._first_day, start)
        days = dict(zip(_DAY_COLUMNS, runs, strict=True))
        self._calendars[name] = {"service_id": name, **days, "start_date": _day(start), "end_date": _day(end)}
        return name

    def files(self, locations: list[Location]) -> dict[str, list[Row]]:
        publishing = self._edition.publishing
        agency: Row = {
            "agency_id": _AGENCY,
            "agency_name": publishing.agency_name,
            "agency_url": publishing.agency_url,
            "agency_timezone": publishing.timezone,
            "agency_lang": publishing.language,
        }
        about: Row = {
            "feed_publisher_name": publishing.agency_name,
            "feed_publisher_url": publishing.agency_url,
            "feed_lang": publishing.language or _UNDETERMINED_LANGUAGE,
            "feed_start_date": _day(self._first_day),
            "feed_end_date": _day(self._end),
            "feed_version": self._edition.status,
        }
        stops: list[Row] = [
            {
                "stop_id": self._stop_ids.of(stop.id, stop.id),
                "stop_name": _tidy(stop.name) or self._stop_ids.of(stop.id, stop.id),
                "stop_lat": f"{stop.latitude:.7f}",
                "stop_lon": f"{stop.longitude:.7f}",
            }
            for stop in locations
        ]
        return {
            "agency": [agency],
            "stops": stops,
            "routes": list(self._routes.values()),
            "trips": self.trips,
            "stop_times": self._stop_times,
            "calendar": list(self._calendars.values()),
            "feed_info": [about],
        }


def _carries_anyone(train: Train) -> bool:
    return sum(train.path.stops) > 1 and bool(train.service.days)


def _days_early(train: Train) -> int:
    return max(0, -(train.path.arrivals[train.path.stops.index(True)] // DAY))


def _day(day: date) -> str:
    return f"{day:%Y%m%d}"


def _tidy(text: str) -> str:
    """GTFS allows no line breaks, tabs or replacement marks in a value, and no spaces around it."""
    return re.sub(r"[\s\ufffd]+", " ", xml_text(text)).strip()


def _zipped(files: dict[str, list[Row]]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in files.items():
            text = io.StringIO()
            writer = csv.writer(text)
            writer.writerow(rows[0])
            writer.writerows([_tidy(v) if isinstance(v, str) else v for v in row.values()] for row in rows)
            archive.writestr(f"{name}.txt", text.getvalue())
    return stream.getvalue()
