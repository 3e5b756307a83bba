"""The timetable as a workbook."""

import io
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import repeat

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.options import ExportOptions, Written
from railplanner.exchange.exporting.sheet_pages import set_up_pages
from railplanner.exchange.exporting.sheet_rows import SheetRows, with_rows
from railplanner.exchange.exporting.working_timetable import LABEL_COLUMNS, working_timetables
from railplanner.exchange.safe_cells import SHEET_NAME_LENGTH, sheet_name, xml_text
from railplanner.model.clock import DAY, write_clock
from railplanner.model.errors import InputError

_MOST_ROWS, _MOST_COLUMNS = 1_048_000, 16_384
_NARROWEST, _WIDEST = 6, 70
_FIXED_SHEETS = ("Status", "Departures", "Arrivals", "Scores", "Calls", "Stations")


def write_xlsx(edition: Edition, options: ExportOptions) -> Written:
    grids, stations = working_timetables(edition, options.corridors), tables.station_sheets(edition)
    calls = tuple(map(_with_numbers, tables.call_rows(edition)))
    if len(calls) > _MOST_ROWS or any(len(grid.columns) > _MOST_COLUMNS for grid in grids):
        raise InputError("The timetable has more calls or trains than a worksheet holds; export it as CSV.")
    book = _Book(edition)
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
    return Written(book.content(), edition.stray_notes())


def _with_both_ends(title: str) -> str:
    """A sheet's name is short, and a long origin must leave room for the destination."""
    origin, arrow, destination = title.partition(" → ")
    room = SHEET_NAME_LENGTH - len(arrow)
    origin = origin[: max(room // 2, room - len(destination))].rstrip()
    return f"{origin}{arrow}{destination}"[:SHEET_NAME_LENGTH]


def _with_numbers(call: list[str]) -> tuple[Cell, ...]:
    service, number, *texts, km, status = call
    return service, int(number), *texts, float(km), status


def _styles() -> list[NamedStyle]:
    # The indent keeps a number clear of the text in the next column.
    bold, left, right = Font("Calibri", 11, b=True), Alignment("left"), Alignment("right", indent=1)
    fill, time = PatternFill("solid", fgColor="E8EDF3"), "[hh]:mm:ss"
    return [
        NamedStyle("Sheet title", Font("Calibri", 14, b=True)),
        NamedStyle("Head", bold, fill, alignment=left),
        NamedStyle("Head right", bold, fill, alignment=right),
        NamedStyle("Right", DEFAULT_FONT, alignment=right),
        NamedStyle("Text wrapped", DEFAULT_FONT, alignment=Alignment("left", "top", wrap_text=True)),
        NamedStyle("Tenths", DEFAULT_FONT, alignment=right, number_format="0.0"),
        NamedStyle("Time", DEFAULT_FONT, alignment=right, number_format=time),
        NamedStyle("Time of a stop", bold, alignment=right, number_format=time),
    ]


class _Book:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._book = Workbook(write_only=True)
        self._sheets: list[SheetRows] = []
        properties = self._book.properties
        properties.creator, properties.title = "RailPlanner", xml_text(edition.title)
        properties.contentStatus = xml_text(edition.status)[:250]
        for style in _styles():
            self._book.add_named_style(style)

    def add_list(self, table: Table) -> None:
        """With its header in the first row, for filters and for other programs."""
        sheet = self._sheet(table.title, [table])
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
        _append_table(self._rows_of(sheet), table)

    def add_titled(self, name: str, listed: Sequence[Table], frozen_columns: int = 0) -> None:
        sheet = self._sheet(name, listed, one_page_wide=not frozen_columns)
        if frozen_columns:
            sheet.freeze_panes = f"{get_column_letter(frozen_columns + 1)}5"
            sheet.print_title_cols, sheet.print_title_rows = f"A:{get_column_letter(frozen_columns)}", "4:4"
        rows = self._rows_of(sheet)
        for place, table in enumerate(listed):
            rows.append(rows.text(table.title, "Sheet title"))
            if not place:
                rows.append(rows.text(f"{self._edition.title} · {self._edition.status}"))
                rows.append()
            _append_table(rows, table)
            rows.append()
            if table.caption:
                rows.append(rows.text(table.caption))

    def content(self) -> bytes:
        stream = io.BytesIO()
        self._book.save(stream)
        return with_rows(stream.getvalue(), self._sheets)

    def _rows_of(self, sheet: Worksheet) -> SheetRows:
        self._sheets.append(SheetRows(sheet))
        return self._sheets[-1]

    def _sheet(self, name: str, listed: Iterable[Table], *, one_page_wide: bool = True) -> Worksheet:
        sheet: Worksheet = self._book.create_sheet(name)
        set_up_pages(sheet, one_page_wide=one_page_wide, mark=self._edition.stamp)
        widths: dict[int, int] = {}
        for table in listed:
            for index, column in enumerate(table.columns):
                texts = {cell for row in table.rows if isinstance(cell := row[index], str)} | {column.heading + "  "}
                needed = max(*map(_width, texts), _NARROWEST if column.kind == "text" else 10)
                widths[index] = max(widths.get(index, 0), needed)
        for index, width in widths.items():
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(width + 2, _WIDEST)
        return sheet


def _width(text: str) -> int:
    """Chinese, Japanese and Korean characters are twice as wide as others."""
    return len(text) + sum(letter >= "\u2e80" for letter in text)


def _append_table(rows: SheetRows, table: Table) -> None:
    rows.append(*(rows.text(c.heading, "Head" if c.kind == "text" else "Head right") for c in table.columns))
    # Names and times come again and again, so each is spelt out once for its kind of column.
    cell = cache(partial(_cell, rows))
    kinds = ["line" if c.title == "status" else "tenths" if c.decimals == 1 else c.kind for c in table.columns]
    for place, row in enumerate(table.rows):
        bold = [(place, index) in table.emphasised for index in range(len(row))] if table.emphasised else repeat(False)
        rows.append(*map(cell, row, kinds, bold))


def _cell(rows: SheetRows, value: Cell, kind: str, is_bold: bool) -> str:
    """`kind` is a column's, "line" for text that never wraps, or "tenths" for a number with one decimal."""
    if value is None or value == "":
        return ""
    if isinstance(value, str):
        if kind not in ("text", "line"):
            return rows.text(value, "Right")
        return rows.text(value, "Text wrapped" if len(value) > _WIDEST and kind == "text" else "Normal")
    if kind != "clock":
        return rows.number(value, "Tenths" if kind == "tenths" else "Right")
    style = "Time of a stop" if is_bold else "Time"
    # A spreadsheet cannot show a negative time.
    return rows.text(write_clock(int(value)), style) if value < 0 else rows.number(value / DAY, style)
