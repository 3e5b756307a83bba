"""CSV: the timetable with one row a call, or one of the other tables."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.options import ExportOptions, Written
from railplanner.exchange.exporting.working_timetable import working_timetables
from railplanner.exchange.safe_cells import guard_text
from railplanner.model.clock import write_clock


def write_csv(edition: Edition, options: ExportOptions) -> Written:
    match options.table:
        case "calls":
            return Written(_encoded([tables.CALL_COLUMNS, *tables.call_rows(edition)]), [])
        case "working":
            grids = working_timetables(edition, options.corridors)
            blocks = (row for grid in grids for row in ([], [grid.title], *_rows(grid)))
            rows: Iterable[Sequence[str]] = [[edition.title], [edition.status], *blocks]
        case "stations":
            rows = _with_status(tables.station_events(edition), edition)
        case "scores":
            rows = _with_status(tables.score_table(edition), edition)
    # These are for people, and Excel reads UTF-8 as such only after a byte-order mark.
    return Written(_encoded(rows, "utf-8-sig"), edition.off_route_notes())


def _with_status(table: Table, edition: Edition) -> list[list[str]]:
    header, *rows = _rows(table)
    return [[*header, "Status"], *([*row, edition.status] for row in rows)]


def _rows(table: Table) -> Iterator[list[str]]:
    yield [column.heading for column in table.columns]
    for row in table.rows:
        yield [_text(cell, column) for cell, column in zip(row, table.columns, strict=True)]


def _text(cell: Cell, column: Measure) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return write_clock(int(cell)) if column.kind == "clock" else str(cell)


def _encoded(rows: Iterable[Sequence[str]], encoding: str = "utf-8") -> bytes:
    text = io.StringIO()
    # With this line ending, the writer quotes a cell that holds either of its two characters.
    csv.writer(text, lineterminator="\r\n").writerows(map(guard_text, row) for row in rows)
    return text.getvalue().encode(encoding)
