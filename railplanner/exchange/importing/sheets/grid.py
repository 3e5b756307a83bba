"""The usual printed timetable: stations down the side, a column for each train."""

import re
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from railplanner.exchange.importing.cell_values import EVERY_DAY, TimeReader, parse_days, parse_number
from railplanner.exchange.importing.sheets.grid_layout import BLANK, CLOCKLIKE, GridLayout, has_word, split_event
from railplanner.exchange.importing.sheets.headings import ATTRIBUTES, EVENTS, HEADS
from railplanner.exchange.importing.sheets.places import Places
from railplanner.exchange.importing.sheets.running_order import add_or_continue, first_step_back
from railplanner.exchange.importing.source import UNTYPED, Source, SourceSection, TimingPoint, Trip, times_of
from railplanner.exchange.text_tables import column_letter, header_key
from railplanner.model.clock import DAY

_PASSES = ("|", "│", "¦", "I", "l", "↓", "↑", "pass", "レ")
_TIMED_PASS = re.compile(r"\((.+)\)|\[(.+)\]|(.+?) ?[pP]|[pP|] ?(.+)")

_CLOCK = r"\d\d?[:.]\d\d(?::\d\d)?"
_BOTH_TIMES = re.compile(rf"({_CLOCK})\s*[-–/\s]\s*({_CLOCK})")
_MARKED_TIME = re.compile(
    rf"(?P<first>arr|dep|an|ab|a|d)\.? ?(?P<after>{_CLOCK})|(?P<before>{_CLOCK}) ?(?P<last>arr|dep|d)"
)


@dataclass
class _Line:
    """A row of times."""

    row: int
    at: str
    event: str
    km: float | None
    track_row: int | None = None


class TimetableGrid(GridLayout):
    def read(self, places: Places, source: Source) -> None:
        """A repeated header starts a further block of trains, as on the next page."""
        label = self.table.rows[self.header][: self.side]
        starts = [
            row
            for row in range(self.header, len(self.table.rows))
            if row == self.header or (any(label) and self.table.rows[row][: self.side] == label)
        ]
        read_time = TimeReader(cell for row in self.table.rows[self.header + 1 :] for cell in row[self.side :])
        for start, end in pairwise([*starts, len(self.table.rows)]):
            lines, attributes = self._lines(range(start + 1, end), places, source)
            for row in range(max(start - 3, 0), start):
                if attribute := self._attribute(row):
                    attributes.setdefault(attribute, row)
            source.sections += _sections(lines)
            for columns in self._trains(start, end):
                if points := self._points(lines, columns, read_time):
                    add_or_continue(source.trips, self._trip(start, min(columns), points, attributes))

    def _trains(self, start: int, end: int) -> list[dict[int, str]]:
        """For each train its columns, each with the event that it holds if it holds only one."""
        trains: list[dict[int, str]] = []
        for column in range(self.side, max(len(self.table.rows[row]) for row in range(start, end))):
            word = "" if self.event_row is None else self.table.cell(start + self.event_row - self.header, column)
            event = EVENTS.get(header_key(word)) or split_event(self.table.cell(start, column))[1]
            if event == "dep" and trains and list(trains[-1].values()) == ["arr"]:
                trains[-1][column] = event
            else:
                trains.append({column: event})
        return trains

    def _attribute(self, row: int) -> str | None:
        keys = (header_key(cell) for cell in self.table.rows[row][: self.side])
        return next((ATTRIBUTES[key] for key in keys if key in ATTRIBUTES), None)

    def _lines(self, rows: range, places: Places, source: Source) -> tuple[list[_Line], dict[str, int]]:
        table, lines, attributes, skipped = self.table, list[_Line](), {}, []
        for row in rows:
            name, cells = table.cell(row, self.station), table.rows[row][self.side :]
            event = "" if self.event is None else EVENTS.get(header_key(table.cell(row, self.event)), "")
            km = None if self.km is None else table.cell(row, self.km)
            attribute = self._attribute(row)
            if attribute == "track" and lines:
                lines[-1].track_row = row
            elif attribute:
                attributes[attribute] = row
            elif row == self.event_row or (has_word(table, row, HEADS) and not any(":" in cell for cell in cells)):
                continue
            elif any(CLOCKLIKE.search(cell) or cell in _PASSES for cell in cells) or (name and (km or event)):
                name, event = (name, event) if event else split_event(name)
                if not name and not lines:
                    raise table.error(row, self.station, "it is empty; name the station")
                at = places.find(name) if name else lines[-1].at
                lines.append(_Line(row, at, event, table.parsed(row, self.km or 0, parse_number) if km else None))
            elif any(table.rows[row]):
                skipped.append(f"row {row + 1} ({next(filter(None, table.rows[row]))[:30]})")
        source.report.leave_out(f"Rows without times in {table.name}", skipped)
        return lines, attributes

    def _points(self, lines: list[_Line], columns: dict[int, str], read_time: TimeReader) -> list[TimingPoint]:
        """In running order, which may be up the page."""
        cell = self.table.cell
        used = [(line, column) for line in lines for column in columns if not BLANK.fullmatch(cell(line.row, column))]
        points = [
            self.table.parsed(line.row, column, partial(_point, line.at, line.event or columns[column], read_time))
            for line, column in used
        ]
        for (line, column), point in zip(used, points, strict=True):
            point.track = "" if line.track_row is None else self.table.cell(line.track_row, column)
        timed = [index for index, point in enumerate(points) if point.times]
        if not timed:
            return []
        used, points = used[timed[0] : timed[-1] + 1], points[timed[0] : timed[-1] + 1]
        steps = [(later - earlier + DAY // 2) % DAY - DAY // 2 for earlier, later in pairwise(times_of(points))]
        if sum(step < 0 for step in steps) > sum(step > 0 for step in steps):
            # The rows turn round, but within one row an arrival still comes before its departure.
            order = sorted(range(len(used)), key=lambda index: -used[index][0].row)
            used, points = [used[index] for index in order], [points[index] for index in order]
        if step := first_step_back(points):
            raise self.table.error(used[step.point][0].row, used[step.point][1], step.cause)
        return points

    def _trip(self, header: int, column: int, points: list[TimingPoint], attributes: dict[str, int]) -> Trip:
        cells = {name: self.table.cell(row, column) for name, row in attributes.items()}
        days = self.table.parsed(attributes["days"], column, parse_days) if cells.get("days") else EVERY_DAY
        name = split_event(self.table.cell(header, column))[0] or f"Column {column_letter(column)}"
        return Trip(name, cells.get("type") or UNTYPED, points, cells.get("operator", ""), days)


def _point(at: str, event: str, read_time: TimeReader, cell: str) -> TimingPoint:
    if cell in _PASSES:
        return TimingPoint(at, stop=False)
    if both := _BOTH_TIMES.fullmatch(cell):
        return TimingPoint(at, arr=read_time(both[1]), dep=read_time(both[2]))
    if marked := _MARKED_TIME.fullmatch(cell):
        cell, event = marked["after"] or marked["before"], EVENTS[marked["first"] or marked["last"]]
    passing = _TIMED_PASS.fullmatch(cell)
    time = read_time(next(filter(None, passing.groups())) if passing else cell)
    arrival, departure = (time, None) if event == "arr" else (None, time)
    return TimingPoint(at, arrival, departure, stop=not passing)


def _sections(lines: list[_Line]) -> list[SourceSection]:
    """Rows are neighbours for certain only if their km run one way: a printed table may hold branches too."""
    marks = {line.at: line.km for line in lines if line.km is not None}
    steps = [(a, b, marks[b] - marks[a]) for a, b in pairwise(marks)]
    is_one_line = marks.keys() == {line.at for line in lines} and len({km > 0 for _, _, km in steps if km}) == 1
    return [SourceSection(a, b, abs(km)) for a, b, km in steps] if is_one_line else []
