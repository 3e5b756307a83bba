"""The tables that CSV, XLSX and PDF share, the working timetable aside."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, groupby
from typing import NamedTuple

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.timetable_csv import COLUMNS, path_rows
from railplanner.model.services import WEEK, Service
from railplanner.model.stop_criteria import until_stopped
from railplanner.rules.scores import DURATIONS, OBJECTIVES, TITLES, show_score

CALL_COLUMNS = (*COLUMNS, "type", "days", "location_name", "km", "status")
text_column = partial(Measure, kind="text")


class StationSheet(NamedTuple):
    station: str
    departures: Table
    arrivals: Table


def short_decimal(number: float) -> str:
    return f"{number:.3f}".rstrip("0").removesuffix(".")


def days_of(service: Service) -> str:
    """Such as Mon-Thu Sat; empty for a daily service."""
    spans = [list(days) for runs, days in groupby(WEEK, service.days.__contains__) if runs]
    if spans == [list(WEEK)]:
        return ""
    return " ".join(f"{days[0]}-{days[-1]}" if len(days) > 2 else " ".join(days) for days in spans) or "never"


def call_rows(edition: Edition) -> Iterator[list[str]]:
    """The timetable CSV's rows, with what makes them stand without the project."""
    plan, status = edition.project, edition.status
    for path in until_stopped(edition.timetable.paths):
        service = plan.service_by_id.get(path.service)
        types = service.call_types() if service and service.route == path.locations else [""] * len(path.locations)
        days = days_of(service) if service else ""
        lengths = (link.km if (link := plan.link_by_id.get(name)) else 0.0 for name in path.links)
        distances = accumulate(lengths, initial=0.0)
        for row, kind, at, km in zip(path_rows(path), types, path.locations, distances, strict=False):
            yield [*row, kind, days, plan.location_name(at), short_decimal(km), status]


def location_table(edition: Edition) -> Table:
    columns = (*map(text_column, ("id", "name")), *(Measure(title) for title in ("tracks", "latitude", "longitude")))
    rows = [(at.id, at.label, len(at.tracks) or None, at.latitude, at.longitude) for at in edition.project.locations]
    return Table("Stations", columns, tuple(rows))


def station_sheets(edition: Edition) -> list[StationSheet]:
    """For each location where trains stop, in the project's order."""
    plan = edition.project
    leaving: dict[str, list[tuple[Cell, ...]]] = defaultdict(list)
    coming: dict[str, list[tuple[Cell, ...]]] = defaultdict(list)
    for name, service, path in until_stopped(edition.trains):
        origin, destination = plan.location_name(path.locations[0]), plan.location_name(path.locations[-1])
        days = days_of(service) or "daily"
        kinds = [plan.type_by_id[kind].label for kind in service.call_types()]
        for index, at in enumerate(path.locations):
            if path.stops[index] and index < len(path.locations) - 1:
                leaving[at].append((path.departures[index], name, kinds[index], destination, path.tracks[index], days))
            if path.stops[index] and index:
                coming[at].append((path.arrivals[index], name, kinds[index - 1], origin, path.tracks[index], days))
    return [
        StationSheet(
            location.label,
            _events(f"Departures from {location.label}", "Departure", "To", leaving[location.id]),
            _events(f"Arrivals at {location.label}", "Arrival", "From", coming[location.id]),
        )
        for location in plan.locations
        if leaving[location.id] or coming[location.id]
    ]


def _events(title: str, event: str, other_end: str, rows: list[tuple[Cell, ...]]) -> Table:
    columns = (Measure(event, "clock"), *map(text_column, ("Train", "Type", other_end, "Track", "Days")))
    return Table(title, columns, tuple(sorted(rows)), emphasised=frozenset((row, 0) for row in range(len(rows))))


def all_stations(title: str, sheets: list[tuple[str, Table]]) -> Table:
    """The stations' tables of one kind as a single table that can be filtered."""
    columns = sheets[0][1].columns if sheets else ()
    rows = tuple((station, *row) for station, table in sheets for row in table.rows)
    return Table(title, (text_column("Station"), *columns), rows)


def station_events(edition: Edition) -> Table:
    """Every station's departures and arrivals in one table."""
    titles = ("Train", "Type", "From or to", "Track", "Days")
    columns = (*map(text_column, ("Station", "Event")), Measure("Time", "clock"), *map(text_column, titles))
    rows = [
        (sheet.station, event, *row)
        for sheet in station_sheets(edition)
        for event, table in (("departure", sheet.departures), ("arrival", sheet.arrivals))
        for row in table.rows
    ]
    return Table("Stations", columns, tuple(rows))


def score_table(edition: Edition) -> Table:
    """The objectives first, in their order. `Value` is what `railplanner check --json` gives."""
    verdict, objectives = edition.verdict, edition.project.objectives
    values = verdict.scores.as_dict()
    counts = (("Trains that run", verdict.scores.scheduled), ("Breaches", verdict.breach_count))
    rows: list[tuple[Cell, ...]] = [(title, str(count), "", count, "") for title, count in counts]
    for name in (*objectives, *(other for other in OBJECTIVES if other not in objectives)):
        rank = str(objectives.index(name) + 1) if name in objectives else ""
        unit = "s" if name in DURATIONS else "kWh" if name == "energy" else ""
        rows.append((TITLES[name], show_score(name, verdict.scores.of(name)), rank, values[name], unit))
    columns = (text_column("Score"), Measure("Result"), Measure("Objective"), Measure("Value"), text_column("Unit"))
    return Table("Scores", columns, tuple(rows))


def status_tables(edition: Edition) -> list[Table]:
    """The approval in full with its waivers, or the draft mark."""
    rows = [("Timetable", edition.title), ("Status", edition.status)]
    columns = (text_column("Item"), text_column("Entry"))
    if not (approval := edition.approval):
        return [Table("Draft", columns, tuple(rows))]
    rows[1:] = [
        ("Status", f"{edition.stamp}, no. {approval.number}"),
        ("Approved by", approval.approved_by),
        ("Approved at", approval.approved_at.isoformat(" ", "minutes")),
        ("Comment", approval.comment),
        ("Content hash (SHA-256)", approval.content_hash),
    ]
    waivers = tuple((waiver.rule.capitalize(), waiver.breach, waiver.reason) for waiver in approval.waivers)
    waived = Table("Waived breaches", tuple(map(text_column, ("Rule", "Breach", "Reason"))), waivers)
    return [Table("Approval", columns, tuple(rows)), *([waived] if waivers else [])]
