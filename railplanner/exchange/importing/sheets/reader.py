"""Tells the kinds of sheet apart by their headers, and reads them into one source."""

from collections import Counter
from collections.abc import Mapping

from railplanner.exchange.importing.sheets import headings
from railplanner.exchange.importing.sheets.calls import is_calls_header, read_calls
from railplanner.exchange.importing.sheets.grid import TimetableGrid
from railplanner.exchange.importing.sheets.grid_layout import find_layout
from railplanner.exchange.importing.sheets.places import Places
from railplanner.exchange.importing.sheets.requests import is_requests_header, read_requests
from railplanner.exchange.importing.source import Source, type_key
from railplanner.exchange.text_tables import Records, TextTable
from railplanner.model.errors import InputError

_EXPECTED = (
    "A timetable needs the columns train, station, arrival and departure, or stations down the side and a column "
    "for each train; services need from, to and departure; stations need name. The template workbook shows each."
)


def read_sheets(tables: Mapping[str, TextTable], file: str, name: str, kind: str) -> Source:
    """`tables` are by sheet name."""
    source = Source(kind, name, guessed_encoding=next((t.guessed_encoding for t in tables.values()), None))
    calls: dict[str, Records] = {}
    requests: dict[str, Records] = {}
    stations: dict[str, Records] = {}
    grids: dict[str, TimetableGrid] = {}
    for title, table in tables.items():
        if records := table.find_header(headings.CALLS, is_calls_header):
            calls[title] = records
        elif records := table.find_header(headings.REQUESTS, is_requests_header):
            requests[title] = records
        elif not _timed_header(table) and (records := _stations(table)):
            stations[title] = records
        elif layout := find_layout(table):
            grids[title] = TimetableGrid(*layout)
    if not (calls or requests or stations or grids):
        raise _nothing_found(tables, file)
    if whole := {title: own for title, own in calls.items() if title.casefold() == "calls" and "link" in own.columns}:
        # Our own workbooks show the same trains again as grids and station sheets.
        calls, requests, grids = whole, {}, {}
    places = Places(source)
    for records in stations.values():
        places.read_stations(records, is_a_line=not grids and not calls)
    for records in calls.values():
        read_calls(records, places, source)
    for grid in grids.values():
        grid.read(places, source)
    for records in requests.values():
        read_requests(records, places, source)
    if not source.places:
        raise InputError(f"{file} has a header but no rows; fill it in.")
    _unify_types(source)
    kinds = dict.fromkeys(stations, "a list of stations") | dict.fromkeys(calls, "a timetable with one row a call")
    kinds |= dict.fromkeys(requests, "services or path requests")
    kinds |= dict.fromkeys(grids, "a timetable with a column for each train")
    report, lists = source.report, (calls | requests | stations).values()
    report.read += [f"“{title}” as {kinds[title]}." for title in tables if title in kinds]
    unread = (title for title, table in tables.items() if title not in kinds and any(map(any, table.rows)))
    report.leave_out("Sheets that hold no further stations or trains", unread)
    report.leave_out("Columns with other headings", (title for records in lists for title in records.unused_titles))
    if places.listed:
        unlisted = (place.label for at, place in source.places.items() if at not in places.listed)
        report.assume("Further stations, which the list of stations lacks", unlisted)
    return source


def _unify_types(source: Source) -> None:
    """The commonest spelling of each train type stands for the others."""
    spellings: dict[str, str] = {}
    names = Counter(trip.type for trip in source.trips).most_common()
    meant = {name: spellings.setdefault(type_key(name), name) for name, _ in names}
    source.report.assume("Spellings of one train type", (f"{a} → {b}" for a, b in meant.items() if a != b))
    for trip in source.trips:
        trip.type = meant[trip.type]


def _stations(table: TextTable) -> Records | None:
    """A grid may start with the same headings, but goes on with trains."""
    records = table.find_header(headings.STATIONS, lambda found: "name" in found or ("id" in found and len(found) > 1))
    if records is None or not records.unused_titles or records.columns.keys() - {"id", "name", "km"}:
        return records
    return records if len(records.columns) > 1 and not find_layout(table) else None


def _timed_header(table: TextTable) -> Records | None:
    return table.find_header(headings.CALLS, lambda found: len(found) > 2 and {"arrival", "departure"} <= {*found})


def _nothing_found(tables: Mapping[str, TextTable], file: str) -> InputError:
    for table in tables.values():
        if records := _timed_header(table):
            missing = "“train”" if "location" in records.columns else "“station”"
        elif records := table.find_header(headings.CALLS, lambda found: {"train", "location"} <= {*found}):
            missing = "“arrival”, “departure” or “time”"
        else:
            continue
        return InputError(f"{table.name}, row {records.header + 1}: no column is headed {missing}; add or rename one.")
    return InputError(f"{file} has no table that can be imported. {_EXPECTED}")
