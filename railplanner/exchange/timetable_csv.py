"""The timetable CSV: one row a call, in running order."""

from collections.abc import Collection, Iterator
from itertools import repeat
from pathlib import Path

from msgspec.structs import replace

from railplanner.exchange.files import read_bytes, write_bytes
from railplanner.exchange.importing.cell_values import TimeReader, parse_count, parse_flag
from railplanner.exchange.safe_cells import guarded_csv
from railplanner.exchange.text_tables import TextRow, parse_csv, tidy
from railplanner.model.clock import write_clock
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainPath

COLUMNS = ("service", "train", "location", "arrival", "departure", "stop", "track", "link")


def path_rows(path: TrainPath) -> Iterator[tuple[str, ...]]:
    """The cells under COLUMNS, not yet guarded against being taken for formulas."""
    times = map(write_clock, path.arrivals), map(write_clock, path.departures)
    stops = ("yes" if stop else "no" for stop in path.stops)
    return zip(repeat(path.service), repeat(str(path.number)), path.locations, *times, stops, path.tracks, path.links)


def write_timetable_csv(timetable: Timetable, file: Path) -> None:
    rows = [COLUMNS, *(row for path in timetable.paths for row in path_rows(path))]
    write_bytes(file, guarded_csv(rows, "\n").encode())


def read_timetable_csv(path: Path, plan: Plan | None = None) -> Timetable:
    """`plan` gives back the ids that reading tidies, such as “ S ”. The rules say whether the paths fit it."""
    table = parse_csv(read_bytes(path), str(path))
    records = table.find_header(dict.fromkeys(COLUMNS, ()), lambda found: len(found) >= len(COLUMNS) // 2)
    if records is None:
        raise InputError(f"{path} has no header of a timetable; its first row must be {','.join(COLUMNS)}.")
    if missing := [column for column in COLUMNS if column not in records.columns]:
        raise InputError(f"{path}, row {records.header + 1}: the column “{missing[0]}” is missing; add it.")
    read_time = TimeReader(records.values("arrival", "departure"))
    trains = grouped(((row.required("service"), row.needed("train", parse_count)), row) for row in records)
    paths = [_path(*train, rows, read_time) for train, rows in trains.items()]
    return Timetable(paths=tuple(paths if plan is None else _as_spelt_in(plan, paths)))


def _as_spelt_in(plan: Plan, paths: list[TrainPath]) -> Iterator[TrainPath]:
    services, locations = _spellings(plan.service_by_id), _spellings(plan.location_by_id)
    links = _spellings(plan.link_by_id)
    tracks = {location.id: _spellings([track.id for track in location.tracks]) for location in plan.locations}
    for path in paths:
        route = tuple(locations.get(at, at) for at in path.locations)
        yield replace(
            path,
            service=services.get(path.service, path.service),
            locations=route,
            tracks=tuple(tracks.get(at, {}).get(name, name) for at, name in zip(route, path.tracks, strict=True)),
            links=tuple(links.get(name, name) for name in path.links),
        )


def _spellings(ids: Collection[str]) -> dict[str, str]:
    return {tidy(name): name for name in ids if tidy(name) and tidy(name) not in ids}


def _path(service: str, number: int, rows: list[TextRow], read_time: TimeReader) -> TrainPath:
    arrivals, departures = zip(*(_times(row, row in (rows[0], rows[-1]), read_time) for row in rows), strict=True)
    return TrainPath(
        service=service,
        number=number,
        locations=tuple(row.required("location") for row in rows),
        arrivals=arrivals,
        departures=departures,
        stops=tuple(row.needed("stop", parse_flag) for row in rows),
        tracks=tuple(row.number_name("track") for row in rows),
        links=tuple(row.text("link") for row in rows),
    )


def _times(row: TextRow, is_end: bool, read_time: TimeReader) -> tuple[int, int]:
    """One time may stand for both at the two ends and at a pass."""
    times = [time for column in ("arrival", "departure") if (time := row.value(column, read_time)) is not None]
    if not times or (len(times) == 1 and not is_end and row.value("stop", parse_flag)):
        raise row.error("departure" if row.text("arrival") else "arrival", "it is empty; give the time")
    return times[0], times[-1]
