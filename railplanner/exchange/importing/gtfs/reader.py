"""One day of a GTFS feed's trains as a source."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

from railplanner.exchange.importing.cell_values import TimeReader, parse_count, parse_number
from railplanner.exchange.importing.gtfs.calendar import FeedCalendar
from railplanner.exchange.importing.gtfs.feed import READ_TABLES, Feed
from railplanner.exchange.importing.gtfs.routes import choose_routes, read_routes
from railplanner.exchange.importing.gtfs.stations import Stations, join_platforms, scale_distances
from railplanner.exchange.importing.source import ReadOptions, Route, Source, TimingPoint, Trip
from railplanner.exchange.text_tables import Selection, TextRow
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.model.services import MAX_COUNT
from railplanner.rules.breach_messages import counted

_AGENCY_COLUMNS = ("agency_name", "agency_url", "agency_timezone", "agency_lang")
Frequencies = dict[str, list[range]]
"""For a trip, the departures of each of its periods."""


def read_gtfs(feed: Feed, name: str, options: ReadOptions) -> Source:
    source, calendar = Source("GTFS", name), FeedCalendar(feed)
    routes = read_routes(feed)
    chosen = choose_routes(feed.name, routes, options.routes, source.report)
    rows = feed.rows("trips", "route_id service_id trip_id", "trip_short_name")
    listed = {row.required("trip_id"): row for row in rows}
    strays = (trip for trip, row in listed.items() if row.text("route_id") not in routes)
    source.report.leave_out("Trips of a route that routes.txt lacks", strays)
    frequencies = _frequencies(feed)
    sizes = {trip: sum(map(len, frequencies[trip])) if trip in frequencies else 1 for trip in listed}
    wanted = {trip: row for trip, row in listed.items() if row.text("route_id") in chosen}
    source.date = day = _day(feed.name, _totals(wanted, sizes, "service_id"), calendar, options.date, source)
    running = {trip: row for trip, row in listed.items() if calendar.runs_on(row.text("service_id"), day)}
    trains = _totals(running, sizes, "route_id")
    source.routes = [
        Route(route.id, route.label, trains[route.id], route.id in chosen)
        for route in routes.values()
        if route.system or route.id in chosen
    ]
    today = {trip: row for trip, row in wanted.items() if trip in running}
    if resting := len(wanted) - len(today):
        source.report.left_out.append(f"{counted(resting, 'trip')} of other days.")
    agencies = list(feed.rows("agency", "agency_name", "agency_id agency_url agency_timezone agency_lang"))
    operators = {row.text("agency_id"): row for row in agencies}
    stations = Stations(feed)
    names = Counter(row.text("trip_short_name") for row in today.values())
    days = {service: calendar.weekdays(service, day) for service in {row.text("service_id") for row in today.values()}}
    for trip_id, points in _calls(feed, today, stations).items():
        row = today[trip_id]
        route, short = routes[row.text("route_id")], row.text("trip_short_name")
        agency = operators.get(route.agency, agencies[0] if agencies else None)
        trip = Trip(short if short and names[short] == 1 else trip_id, route.type, points, system=route.system)
        trip.operator, trip.days = agency.text("agency_name") if agency else "", days[row.text("service_id")]
        source.trips += _repeated(trip, frequencies[trip_id]) if trip_id in frequencies else [trip]
    source.places = stations.places
    join_platforms(source)
    scale_distances(source)
    _describe(source, feed)
    if repeated := sum(trip in frequencies for trip in today):
        source.report.read.append(f"{counted(repeated, 'trip')} that frequencies.txt repeats, as periodic services.")
    source.publishing = _publishing(feed, source, agencies, calendar.span(days))
    source.guessed_encoding = feed.guessed_encoding
    return source


def _totals(trips: dict[str, TextRow], sizes: dict[str, int], column: str) -> Counter[str]:
    totals: Counter[str] = Counter()
    for trip, row in trips.items():
        totals[row.text(column)] += sizes[trip]
    return totals


def _day(feed: str, services: Counter[str], calendar: FeedCalendar, asked: date | None, source: Source) -> date:
    """`services` counts the trains of each."""
    source.date_range, busiest = calendar.span(services), calendar.busy_weekday(services)
    if busiest is None or source.date_range is None:
        cause = "no trip of the chosen routes runs on any date of calendar.txt or calendar_dates.txt"
        raise InputError(f"{feed}: {cause}.")
    if asked is None:
        source.report.assumed.append(f"The date is {busiest:%A} {busiest}, one with the most trains.")
    elif not any(calendar.runs_on(service, asked) for service in services):
        first, last = source.date_range
        raise InputError(f"{feed}: no train runs on {asked}. The feed covers {first} to {last}; try {busiest}.")
    return asked or busiest


def _frequencies(feed: Feed) -> Frequencies:
    periods: Frequencies = defaultdict(list)
    read_time = TimeReader(())
    for row in feed.rows("frequencies", "trip_id start_time end_time headway_secs"):
        start, end = row.needed("start_time", read_time), row.needed("end_time", read_time)
        step = row.needed("headway_secs", partial(parse_count, most=DAY))
        departures = range(start, max(end + DAY * (end < start), start + 1), step)
        if len(departures) > MAX_COUNT:
            raise row.error("headway_secs", f"it makes more than the limit of {MAX_COUNT:,} trains; give seconds")
        if departures not in periods[row.required("trip_id")]:
            periods[row.text("trip_id")].append(departures)
    return dict(periods)


def _calls(feed: Feed, trips: dict[str, TextRow], stations: Stations) -> dict[str, list[TimingPoint]]:
    optional = "arrival_time departure_time pickup_type drop_off_type shape_dist_traveled"
    rows = list(feed.rows("stop_times", "trip_id stop_id stop_sequence", optional, Selection("trip_id", trips)))
    read_time = TimeReader(row.text("departure_time") for row in rows)
    calls: dict[str, list[tuple[float, TimingPoint]]] = {trip: [] for trip in trips}
    read_sequence = partial(parse_number, most=1e18)
    for row in rows:
        at, platform = stations.station_and_platform(row)
        arrival, departure = row.value("arrival_time", read_time), row.value("departure_time", read_time)
        stops = (row.text("pickup_type"), row.text("drop_off_type")) != ("1", "1") or arrival != departure
        point = TimingPoint(at, arrival, departure, stops, platform, km=row.value("shape_dist_traveled", parse_number))
        calls[row.required("trip_id")].append((row.needed("stop_sequence", read_sequence), point))
    ordered = {trip: [point for _, point in sorted(calls[trip], key=lambda call: call[0])] for trip in trips}
    for points in filter(None, ordered.values()):
        for here, there in pairwise(points):
            here.km = None if here.km is None or there.km is None else there.km - here.km
        points[-1].km, points[0].stop, points[-1].stop = None, True, True
    return ordered


def _repeated(trip: Trip, periods: list[range]) -> Iterator[Trip]:
    start = next((point.times[-1] for point in trip.points if point.times), 0)
    for departures in periods:
        points = [point.shifted(departures.start - start) for point in trip.points]
        name = f"{trip.name} {write_clock(departures.start)[:-3]}"
        yield replace(trip, name=name, points=points, count=len(departures), period=departures.step)


def _describe(source: Source, feed: Feed) -> None:
    used = {trip.type for trip in source.trips}
    operators = list(dict.fromkeys(trip.operator for trip in source.trips))
    source.name = f"{operators[0] if len(operators) == 1 and operators[0] else source.name} {source.date}"
    source.report.read.append(f"{counted(len(used), 'route')} on {source.date:%A} {source.date}, each a train type.")
    unread = sorted(file for table, (file, _) in feed.tables.items() if table not in READ_TABLES)
    source.report.leave_out("Files that hold no times", unread)


def _publishing(feed: Feed, source: Source, agencies: list[TextRow], span: tuple[date, date] | None) -> Publishing:
    """Of the agency that runs most trains, for the dates on which the imported trains run."""
    trains = Counter(trip.operator for trip in source.trips)
    agency = max(agencies, key=lambda row: trains[row.text("agency_name")], default=None)
    info = next(iter(feed.rows("feed_info", "", "feed_publisher_name feed_lang")), None)
    start, end = span or (None, None)
    name, url, zone, language = (agency.text(column) if agency else "" for column in _AGENCY_COLUMNS)
    language = language or (info.text("feed_lang") if info else "")
    return Publishing(
        agency_name=name, agency_url=url, timezone=zone, language=language, start_date=start, end_date=end
    )
