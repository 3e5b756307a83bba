"""The timetable as a workbook."""

import gc
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from railplanner.analysis.report_items import MISSING, Cell, Measure, Table
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.formats import ExportOptions, Written
from railplanner.exchange.exporting.working_timetable import LABEL_COLUMNS, working_timetables
from railplanner.exchange.safe_cells import SHEET_NAME_LENGTH, sheet_name
from railplanner.exchange.workbooks import BOLD, HEADER, LEFT, RIGHT, WRAPPED, Style, WorkbookWriter
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import until_stopped

_MOST_ROWS, _MOST_COLUMNS = 1_048_000, 16_384
_NARROWEST, _WIDEST = 6, 70
_FIXED_SHEETS = ("Status", "Departures", "Arrivals", "Scores", "Calls", "Stations")
_TypedCell = tuple[Callable[..., object], Cell, Format | None]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """XlsxWriter keeps an object for each cell, and the collector would search a million of them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def write_xlsx(edition: Edition, options: ExportOptions) -> Written:
    edition.require_at_most(_MOST_ROWS, "a worksheet", "Export it as CSV.")
    grids, stations = working_timetables(edition, options.corridors), tables.station_sheets(edition)
    if widest := next((grid for grid in grids if len(grid.columns) > _MOST_COLUMNS), None):
        trains = len(widest.columns) - LABEL_COLUMNS
        raise InputError(f"{widest.title} has {trains:,} trains, more than a worksheet holds; export it as CSV.")
    calls = tuple(map(_with_numbers, tables.call_rows(edition)))
    book = _TimetableWriter(edition)
    book.add_titled("Status", tables.status_tables(edition))
    taken = list(_FIXED_SHEETS)
    for grid in grids:
        taken.append(sheet_name(_with_both_ends(grid.title), taken))
        book.add_titled(taken[-1], [grid], LABEL_COLUMNS)
    book.add_list(tables.all_stations("Departures", [(sheet.station, sheet.departures) for sheet in stations]))
    book.add_list(tables.all_stations("Arrivals", [(sheet.station, sheet.arrivals) for sheet in stations]))
    book.add_titled("Scores", [tables.score_table(edition)])
    columns = tuple(Measure(title, "number" if title in ("train", "km") else "text") for title in tables.CALL_COLUMNS)
    book.add_list(Table("Calls", columns, calls))
    book.add_list(tables.location_table(edition))
    return Written(book.content(), edition.off_route_notes())


def _with_both_ends(title: str) -> str:
    """A sheet's name is short, and a long origin must leave room for the destination."""
    origin, arrow, destination = title.partition(" → ")
    room = SHEET_NAME_LENGTH - len(arrow)
    origin = origin[: max(room // 2, room - len(destination))].rstrip()
    return f"{origin}{arrow}{destination}"[:SHEET_NAME_LENGTH]


def _with_numbers(call: list[str]) -> tuple[Cell, ...]:
    service, number, *texts, km, status = call
    return service, int(number), *texts, float(km), status


class _TimetableWriter(WorkbookWriter):
    def __init__(self, edition: Edition) -> None:
        super().__init__(edition.title, edition.status)
        self._edition = edition

    def add_list(self, table: Table) -> None:
        """With its header in the first row, for filters and for other programs."""
        sheet = self._add_fitted(table.title, [table])
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        self._write_table(sheet, 0, table)

    def add_titled(self, name: str, listed: Sequence[Table], frozen_columns: int = 0) -> None:
        sheet, row = self._add_fitted(name, listed, one_page_wide=not frozen_columns), 0
        if frozen_columns:
            sheet.freeze_panes(4, frozen_columns)
            sheet.repeat_rows(3)
            sheet.repeat_columns(0, frozen_columns - 1)
        self.write(sheet, 1, 0, f"{self._edition.title} · {self._edition.status}", {})
        for table in listed:
            self.write(sheet, row, 0, table.title, BOLD | {"font_size": 14})
            row += 1 if row else 3
            self._write_table(sheet, row, table)
            row += len(table.rows) + 2
            if table.caption:
                self.write(sheet, row, 0, table.caption, {})
                row += 1

    def _add_fitted(self, name: str, listed: Sequence[Table], *, one_page_wide: bool = True) -> Worksheet:
        """A sheet whose columns are wide enough for those tables."""
        sheet = self.add_sheet(name, one_page_wide=one_page_wide, mark=self._edition.stamp)
        widths: dict[int, int] = {}
        for table in listed:
            for index, column in enumerate(table.columns):
                texts = [cell for cell in {row[index] for row in table.rows} if isinstance(cell, str)]
                least = _NARROWEST if column.kind == "text" else 10
                widths[index] = max(widths.get(index, 0), least, _width(column.heading) + 2, *map(_width, texts))
        for index, width in widths.items():
            sheet.set_column(index, index, min(width + 2, _WIDEST))
        return sheet

    def _write_table(self, sheet: Worksheet, top: int, table: Table) -> None:
        for index, column in enumerate(table.columns):
            self.write(sheet, top, index, column.heading, HEADER | (LEFT if column.kind == "text" else RIGHT))
        kinds = ["line" if c.title == "status" else "tenths" if c.decimals == 1 else c.kind for c in table.columns]
        # Names and times come again and again, so each is looked at once for its kind of column.
        by_kind = {kind: cache(partial(self._cell, sheet, kind)) for kind in set(kinds)}
        cells, bold = [by_kind[kind] for kind in kinds], table.emphasised
        for place, row in until_stopped(enumerate(table.rows)):
            for index, value in enumerate(row):
                if value is not None and value != "":
                    cell = cells[index]
                    write, content, look = cell(value, True) if bold and (place, index) in bold else cell(value)
                    write(top + 1 + place, index, content, look)

    def _cell(self, sheet: Worksheet, kind: str, value: str | float, is_bold: bool = False) -> _TypedCell:
        """`kind` is a column's, "line" for text that never wraps, or "tenths" for a number with one decimal."""
        style: Style = RIGHT
        if isinstance(value, str):
            if kind in ("text", "line"):
                style = WRAPPED if len(value) > _WIDEST and kind == "text" else {}
        elif not math.isfinite(value):
            value = MISSING
        elif kind == "tenths":
            style = RIGHT | {"num_format": "0.0"}
        elif kind == "clock":
            # A spreadsheet cannot show a negative time.
            value = write_clock(int(value)) if value < 0 else value / DAY
            style = RIGHT | {"num_format": "[hh]:mm:ss", "bold": is_bold}
        return sheet.write_string if isinstance(value, str) else sheet.write_number, *self.typed(value, style)


def _width(text: str) -> int:
    """Chinese, Japanese and Korean characters are twice as wide as others."""
    return len(text) + (0 if text.isascii() else sum(letter >= "\u2e80" for letter in text))
