"""A report for a terminal: its text, key figures and the heads of its tables."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import fill

from railplanner.analysis.report_items import KeyFigures, Report, Table, Text

_WIDTH = 100
_WIDEST_CELL = 48


def report_text(report: Report, most_rows: int | None = None) -> str:
    lines = [report.title, report.subtitle]
    for section in report.sections:
        lines += ["", section.title, "=" * len(section.title)]
        for block in section.blocks:
            if isinstance(block, Text):
                lines.append(fill(block.text, _WIDTH))
            elif isinstance(block, KeyFigures):
                lines += [f"  {f.label:<29}{f.text}{f' ({f.note})' if f.note else ''}" for f in block.figures]
            elif isinstance(block, Table):
                lines += ["", *_table_lines(block, most_rows)]
    return "\n".join(lines)


def _table_lines(table: Table, most_rows: int | None) -> Iterator[str]:
    rows = [[column.heading for column in table.columns], *replace(table, rows=table.rows[:most_rows]).shown_rows()]
    rows = [[_one_line(cell, is_cut=most_rows is not None) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if table.title:
        yield table.title
    for row in rows:
        cells = (cell.ljust(widths[n]) if table.is_text(n) else cell.rjust(widths[n]) for n, cell in enumerate(row))
        yield "  " + "  ".join(cells).rstrip()
    if left_out := len(table.rows) - len(rows) + 1:
        yield f"  … and {left_out} more"
    if table.caption:
        yield fill(table.caption, _WIDTH)


def _one_line(cell: str, *, is_cut: bool) -> str:
    line = " ".join(cell.split())
    return line[: _WIDEST_CELL - 1] + "…" if is_cut and len(line) > _WIDEST_CELL else line
