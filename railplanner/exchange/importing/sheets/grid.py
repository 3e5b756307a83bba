"""The usual printed timetable: stations down the side, a column for each train."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise
from typing import TypeVar

from railplanner.exchange.importing.cell_values import EVERY_DAY, TimeReader, parse_days, parse_number
from railplanner.exchange.importing.sheets import headings
from railplanner.exchange.importing.sheets.places import Places
from railplanner.exchange.importing.sheets.running_order import add_or_continue, first_step_back
from railplanner.exchange.importing.source import UNTYPED, Point, Section, Source, Trip
from railplanner.exchange.text_tables import HEADER_SEARCH_ROWS, Table, column_letter, header_key
from railplanner.model.clock import DAY
from railplanner.model.errors import InputError

T = TypeVar("T")

_PASSES = ("|", "│", "¦", "I", "l", "↓", "↑", "pass", "レ")
_BLANK = re.compile(r"[-–—.…·<>‖= ]*")
_TIMED_PASS = re.compile(r"\((.+)\)|\[(.+)\]|(.+?) ?[pP]|[pP|] ?(.+)")
_CLOCKLIKE = re.compile(r"\d[:.,h][0-5]\d|^\d{3,4}$|^\d[.,]\d{3}")
_EVENTS = dict.fromkeys(headings.ARRIVAL, "arr") | dict.fromkeys(headings.DEPARTURE, "dep")
_ATTRIBUTES = (
    dict.fromkeys(headings.TYPE, "type")
    | dict.fromkeys(headings.DAYS, "days")
    | dict.fromkeys(headings.OPERATOR, "operator")
    | dict.fromkeys(headings.TRACK, "track")
)
_HEADS = (*headings.TRAIN, *headings.SERVICE, *headings.STATION)
_LABELS = (*_HEADS, *_ATTRIBUTES)


@dataclass
class _Line:
    """A row of times."""

    row: int
    at: str
    event: str
    km: float | None
    track_row: int | None = None


class Grid:
    """`header` is the row that names the trains, or None if the table is no grid."""

    def __init__(self, table: Table) -> None:
        self.table = table
        top = list(islice((index for index, row in enumerate(table.rows) if any(row)), HEADER_SEARCH_ROWS))
        widths = {index: sum(map(bool, table.rows[index])) for index in top}
        named = [index for index in top if widths[index] > 1 and self._has_word(index, _HEADS)]
        timed = [index for index in top if any(":" in c and _CLOCKLIKE.search(c) for c in table.rows[index][1:])]
        above = [index for index in top if not timed or index < timed[0]]
        unlabelled = (index for index in above if widths[index] >= max(widths[row] for row in above) - 2 * (not timed))
        numbered = [index for index in named if self._has_word(index, (*headings.TRAIN, *headings.SERVICE))]
        self.header = next(iter(numbered or named), next(unlabelled, None))
        self._side = 0
        """How many columns come before those of the trains."""
        self._station: int | None = None
        self._km: int | None = None
        self._event: int | None = None
        if self.header is not None:
            self._find_columns(self.header)

    def _has_word(self, row: int, words: tuple[str, ...]) -> bool:
        return any(header_key(cell) in words for cell in self.table.rows[row][:3])

    def _find_columns(self, header: int) -> None:
        table, rows = self.table, range(header + 1, len(self.table.rows))
        for column in range(5):
            cells = [cell for row in rows if (cell := table.cell(row, column)) and not self._has_word(row, _LABELS)]
            titles = {header_key(table.cell(row, column)) for row in range(header, min(header + 5, len(table.rows)))}
            if self._km is None and titles & set(headings.KM):
                self._km = column
            elif cells and self._station is not None and all(header_key(cell) in _EVENTS for cell in cells):
                self._event = column
            elif cells and self._station is None:
                self._station = column
            elif cells:
                break
            self._side = column + 1 if cells else self._side
        times = sum(bool(_CLOCKLIKE.search(cell)) for row in rows for cell in table.rows[row][self._side :])
        filled = sum(not _BLANK.fullmatch(cell) for row in rows for cell in table.rows[row][self._side :])
        if self._station is None or times < 2 or 4 * times < filled:
            self.header = None

    def read(self, places: Places, source: Source) -> None:
        """A repeated header starts a further block of trains, as on the next page."""
        assert self.header is not None
        label = self.table.rows[self.header][: self._side]
        starts = [
            row
            for row in range(self.header, len(self.table.rows))
            if row == self.header or (any(label) and self.table.rows[row][: self._side] == label)
        ]
        read_time = TimeReader(cell for row in self.table.rows[self.header + 1 :] for cell in row[self._side :])
        for start, end in pairwise([*starts, len(self.table.rows)]):
            lines, attributes = self._lines(range(start + 1, end), places, source)
            for row in range(max(start - 3, 0), start):
                if attribute := self._attribute(row):
                    attributes.setdefault(attribute, row)
            source.sections += _sections(lines)
            for column in range(self._side, max(len(self.table.rows[row]) for row in range(start, end))):
                if points := self._points(lines, column, read_time):
                    add_or_continue(source.trips, self._trip(start, column, points, attributes))

    def _attribute(self, row: int) -> str | None:
        keys = (header_key(cell) for cell in self.table.rows[row][: self._side])
        return next((_ATTRIBUTES[key] for key in keys if key in _ATTRIBUTES), None)

    def _lines(self, rows: range, places: Places, source: Source) -> tuple[list[_Line], dict[str, int]]:
        table, lines, attributes, skipped = self.table, list[_Line](), {}, []
        for row in rows:
            name, cells = table.cell(row, self._station or 0), table.rows[row][self._side :]
            event = "" if self._event is None else _EVENTS.get(header_key(table.cell(row, self._event)), "")
            km = None if self._km is None else table.cell(row, self._km)
            attribute = self._attribute(row)
            if attribute == "track" and lines:
                lines[-1].track_row = row
            elif attribute:
                attributes[attribute] = row
            elif self._has_word(row, _HEADS) and not any(":" in cell for cell in cells):
                continue
            elif any(_CLOCKLIKE.search(cell) or cell in _PASSES for cell in cells) or (name and (km or event)):
                name, event = (name, event) if event else _without_event(name)
                if not name and not lines:
                    raise table.error(row, self._station or 0, "it is empty; name the station")
                at = places.find(name) if name else lines[-1].at
                lines.append(_Line(row, at, event, self._parsed(row, self._km or 0, parse_number) if km else None))
            elif any(table.rows[row]):
                skipped.append(f"row {row + 1} ({next(filter(None, table.rows[row]))[:30]})")
        source.report.leave_out(f"Rows without times in {table.name}", skipped)
        return lines, attributes

    def _parsed(self, row: int, column: int, parse: Callable[[str], T]) -> T:
        try:
            return parse(self.table.cell(row, column))
        except InputError as error:
            raise self.table.error(row, column, str(error)) from None

    def _points(self, lines: list[_Line], column: int, read_time: TimeReader) -> list[Point]:
        """In running order, which may be up the page."""
        used = [line for line in lines if not _BLANK.fullmatch(self.table.cell(line.row, column))]
        points = [self._parsed(line.row, column, partial(_point, line, read_time)) for line in used]
        for line, point in zip(used, points, strict=True):
            point.track = "" if line.track_row is None else self.table.cell(line.track_row, column)
        timed = [index for index, point in enumerate(points) if (point.arr, point.dep) != (None, None)]
        if not timed:
            return []
        used, points = used[timed[0] : timed[-1] + 1], points[timed[0] : timed[-1] + 1]
        times = [time for point in points for time in (point.arr, point.dep) if time is not None]
        steps = [(later - earlier + DAY // 2) % DAY - DAY // 2 for earlier, later in pairwise(times)]
        if sum(step < 0 for step in steps) > sum(step > 0 for step in steps):
            used, points = used[::-1], points[::-1]
        if step := first_step_back(points):
            raise self.table.error(used[step.point].row, column, step.cause)
        return points

    def _trip(self, header: int, column: int, points: list[Point], attributes: dict[str, int]) -> Trip:
        cells = {name: self.table.cell(row, column) for name, row in attributes.items()}
        days = self._parsed(attributes["days"], column, parse_days) if cells.get("days") else EVERY_DAY
        name = self.table.cell(header, column) or f"Column {column_letter(column)}"
        return Trip(name, cells.get("type") or UNTYPED, points, cells.get("operator", ""), days)


def _without_event(name: str) -> tuple[str, str]:
    """Splits “Voss arr.” or “Voss (dep)”. A capital A or D is part of the name."""
    station, _, word = name.rpartition(" ")
    key = word.strip("().")
    event = _EVENTS.get(key if len(key) == 1 else key.casefold(), "")
    return station.strip() if event else name, event


def _point(line: _Line, read_time: TimeReader, cell: str) -> Point:
    if cell in _PASSES:
        return Point(line.at, stop=False)
    passing = _TIMED_PASS.fullmatch(cell)
    time = read_time(next(filter(None, passing.groups())) if passing else cell)
    return Point(line.at, *((time, None) if line.event == "arr" else (None, time)), stop=not passing)


def _sections(lines: list[_Line]) -> list[Section]:
    """Rows are neighbours for certain only if their km run one way: a printed table may hold branches too."""
    marks = {line.at: line.km for line in lines if line.km is not None}
    steps = [(a, b, marks[b] - marks[a]) for a, b in pairwise(marks)]
    is_one_line = marks.keys() == {line.at for line in lines} and len({km > 0 for _, _, km in steps if km}) == 1
    return [Section(a, b, abs(km)) for a, b, km in steps] if is_one_line else []
