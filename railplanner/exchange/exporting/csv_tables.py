"""CSV: the timetable with one row a call, or one of the other tables."""

from collections.abc import Iterable, Iterator, Sequence

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.formats import ExportOptions, Written
from railplanner.exchange.exporting.working_timetable import working_timetables
from railplanner.exchange.safe_cells import guarded_csv
from railplanner.model.clock import write_clock


def write_csv(edition: Edition, options: ExportOptions) -> Written:
    match options.table:
        case "calls":
            return Written(guarded_csv([tables.CALL_COLUMNS, *tables.call_rows(edition)]).encode(), [])
        case "working":
            grids = working_timetables(edition, options.corridors)
            blocks = (row for grid in grids for row in ([], [grid.title], *_rows(grid)))
            rows: Iterable[Sequence[str]] = [[edition.title], [edition.status], *blocks]
        case "stations" | "scores":
            header, *body = _rows((tables.score_table if options.table == "scores" else tables.station_events)(edition))
            rows = [[*header, "Status"], *([*row, edition.status] for row in body)]
    # These are for people, and Excel reads UTF-8 as such only after a byte-order mark.
    return Written(guarded_csv(rows).encode("utf-8-sig"), edition.off_route_notes())


def _rows(table: Table) -> Iterator[list[str]]:
    yield [column.heading for column in table.columns]
    for row in table.rows:
        yield [_text(cell, column) for cell, column in zip(row, table.columns, strict=True)]


def _text(cell: Cell, column: Measure) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return write_clock(int(cell)) if column.kind == "clock" else str(cell)
