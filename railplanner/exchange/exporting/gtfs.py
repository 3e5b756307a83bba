"""A GTFS feed of the passenger stops."""

import csv
import io
import re
import zipfile
from collections.abc import Hashable
from datetime import timedelta
from itertools import count

from railplanner.exchange.exporting.edition import Edition, Train, first_names
from railplanner.exchange.exporting.feed_validation import FeedDetailsError, gtfs_faults, published_stops
from railplanner.exchange.exporting.formats import ExportOptions, Written
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.services import WEEK
from railplanner.model.stop_criteria import until_stopped

_RAIL, _EXACT = 2, 1
_AGENCY = "agency"
_UNDETERMINED_LANGUAGE = "und"
_HEADERS = {
    "agency": "agency_id,agency_name,agency_url,agency_timezone,agency_lang",
    "stops": "stop_id,stop_name,stop_lat,stop_lon",
    "routes": "route_id,agency_id,route_short_name,route_long_name,route_desc,route_type",
    "trips": "route_id,service_id,trip_id,trip_headsign,trip_short_name,direction_id",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence,timepoint",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
    "feed_info": "feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date,feed_end_date,feed_version",
}


def write_gtfs(edition: Edition, _options: ExportOptions) -> Written:
    hidden = edition.publishing.unpublished_types
    stops = published_stops(edition, hidden)
    if faults := gtfs_faults(edition.publishing, stops):
        raise FeedDetailsError(faults)
    trains = [train for train in edition.trains_of_the_day() if train.service.type not in hidden]
    notes = edition.off_route_notes() + edition.cycle_notes()
    if useless := [train.name for train in trains if not _carries_anyone(train)]:
        notes.append(f"Left out, as they make fewer than two stops or run on no day: {first_names(useless)}.")
    if not (trains := list(filter(_carries_anyone, trains))):
        raise InputError("A GTFS feed needs at least one train that stops twice, and this timetable publishes none.")
    if early := [train.name for train in trains if _days_early(train)]:
        notes.append(f"GTFS has no times before 00:00, so these run on the service day before: {first_names(early)}.")
    feed = _Feed(edition)
    for train in until_stopped(trains):
        feed.add_trip(train)
    feed.add_stops_and_agency(stops)
    return Written(feed.zipped(), notes)


class _Ids:
    """Ids that stay close to our names and never repeat."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def of(self, key: Hashable, name: str) -> str:
        if key not in self._given:
            stem = _tidy(name) or "id"
            names = (f"{stem}-{copy}" if copy > 1 else stem for copy in count(1))
            self._given[key] = next(free for free in names if free not in self._taken)
            self._taken.add(self._given[key])
        return self._given[key]


class _Feed:
    def __init__(self, edition: Edition) -> None:
        self._edition, self._plan = edition, edition.project
        start, end = edition.publishing.start_date, edition.publishing.end_date
        assert start and end
        self._start, self._end, self._first_day = start, end, start
        self._rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in _HEADERS}
        self._stop_ids, self._route_ids, self._trip_ids = _Ids(), _Ids(), _Ids()

    def add_trip(self, train: Train) -> None:
        path, early = train.path, _days_early(train)
        calls = [index for index, stops in enumerate(path.stops) if stops]
        times = [time + early * DAY for index in calls for time in (path.arrivals[index], path.departures[index])]
        if times != sorted(times):
            raise InputError(f"The times of {train.name} run backwards, which GTFS cannot hold; mend its path first.")
        origin, destination = path.locations[calls[0]], path.locations[calls[-1]]
        order = list(self._plan.location_by_id).index
        ends = sorted((origin, destination), key=order)
        trip = self._trip_ids.of(len(self._rows["trips"]), train.name)
        route, calendar = self._route(train, ends), self._calendar(train.service.day_mask, early)
        headsign, direction = self._plan.location_name(destination), int(origin != ends[0])
        self._add("trips", route, calendar, trip, headsign, train.name, direction)
        for place, index in enumerate(calls):
            stop = self._stop_ids.of(path.locations[index], path.locations[index])
            self._add("stop_times", trip, *map(write_clock, times[2 * place : 2 * place + 2]), stop, place + 1, _EXACT)

    def add_stops_and_agency(self, stops: list[Location]) -> None:
        for stop in stops:
            code = self._stop_ids.of(stop.id, stop.id)
            self._add("stops", code, _tidy(stop.name) or code, f"{stop.latitude:.7f}", f"{stop.longitude:.7f}")
        publishing, dates = self._edition.publishing, (f"{self._first_day:%Y%m%d}", f"{self._end:%Y%m%d}")
        name, url, language = publishing.agency_name, publishing.agency_url, publishing.language
        self._add("agency", _AGENCY, name, url, publishing.timezone, language)
        self._add("feed_info", name, url, language or _UNDETERMINED_LANGUAGE, *dates, self._edition.status)

    def zipped(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for table, rows in self._rows.items():
                text = io.StringIO()
                # Each trip adds its route and its calendar again.
                csv.writer(text).writerows([_HEADERS[table].split(","), *dict.fromkeys(rows)])
                archive.writestr(f"{table}.txt", text.getvalue())
        return stream.getvalue()

    def _add(self, table: str, *cells: object) -> None:
        self._rows[table].append(tuple([_tidy(cell) if isinstance(cell, str) else cell for cell in cells]))

    def _route(self, train: Train, ends: list[str]) -> str:
        """One for each train type, operator and pair of termini."""
        kind, operator = self._plan.type_by_id[train.service.type], train.service.operator
        route = self._route_ids.of((kind.id, operator, *ends), "-".join([kind.id, *ends]))
        name = " – ".join(map(self._plan.location_name, ends))
        self._add("routes", route, _AGENCY, kind.id, name, f"Operated by {operator}" if operator else "", _RAIL)
        return route

    def _calendar(self, mask: int, early: int) -> str:
        """A train that is written on an earlier service day takes its weekdays and dates back with it."""
        runs = [mask >> (bit + early) % 7 & 1 for bit in range(7)]
        name = "daily" if all(runs) else "".join(day for day, run in zip(WEEK, runs, strict=True) if run)
        name += f"-early{early}" if early else ""
        start, end = self._start - timedelta(early), self._end - timedelta(early)
        self._first_day = min(self._first_day, start)
        self._add("calendar", name, *runs, f"{start:%Y%m%d}", f"{end:%Y%m%d}")
        return name


def _carries_anyone(train: Train) -> bool:
    return sum(train.path.stops) > 1 and bool(train.service.days)


def _days_early(train: Train) -> int:
    return max(0, -(train.path.arrivals[train.path.stops.index(True)] // DAY))


def _tidy(text: str) -> str:
    """GTFS allows no line breaks, tabs or replacement marks in a value, and no spaces around it."""
    return re.sub(r"[\s\ufffd]+", " ", xml_text(text)).strip()
