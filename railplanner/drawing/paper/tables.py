"""Fits a table to the width of a page: text wraps, and columns that still find no room go into further bands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from railplanner.analysis.report_items import Table
from railplanner.drawing.canvas import pen
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.text_layout import TextStyle
from railplanner.model.stop_criteria import until_stopped

_PADDING, _LEADING = 6, 3
_WRAPPED_WIDTH = 130
"""Headings wrap at this width, and text is never squeezed below it."""
_MOST_LINES = 12
"""A taller row is cut into several, so that a page can break inside it."""

Cells = list[tuple[list[str], TextStyle]]


@dataclass(frozen=True)
class PrintedRow:
    cells: Cells
    height: float
    starts_group: bool = True


@dataclass(frozen=True)
class ColumnBand:
    """As many columns as fit side by side."""

    widths: list[float]
    flush_left: list[bool]
    head: PrintedRow
    rows: list[PrintedRow]

    def paint(self, painter: QPainter, box: QRectF, rows: Sequence[PrintedRow]) -> None:
        left, top, right = box.left(), box.top(), box.left() + sum(self.widths)
        painter.fillRect(QRectF(left, top, right - left, self.head.height), QColor(LIGHT.grid))
        rules = []
        for row in (self.head, *rows):
            if row.starts_group:
                rules.append(QLineF(left, top, right, top))
            x = left
            for (lines, style), width, flush_left in zip(row.cells, self.widths, self.flush_left, strict=True):
                anchor, align = (x + _PADDING, 0) if flush_left else (x + width - _PADDING, 1)
                for index, line in enumerate(lines):
                    style.draw(painter, anchor, top + _LEADING / 2 + index * style.line_height, line, align)
                x += width
            top += row.height
        edges = [left + sum(self.widths[:count]) for count in range(len(self.widths) + 1)]
        painter.setPen(pen(LIGHT.grid_strong, 0.6))
        painter.drawLines([*rules, QLineF(left, top, right, top), *(QLineF(x, box.top(), x, top) for x in edges)])


def column_bands(table: Table, room: float, repeated: int, size: int) -> list[ColumnBand]:
    """Every band starts with the first `repeated` columns. A row whose first cell is empty continues the one above."""
    plain, bold = TextStyle(size), TextStyle(size, bold=True)
    shown = table.shown_rows()
    cell_styles = [
        [bold if (row, column) in table.emphasised else plain for column in range(len(table.columns))]
        for row in range(len(shown))
    ]
    natural = [
        2 * _PADDING
        + max(
            min(_widest(measure.heading, bold), max(_WRAPPED_WIDTH / 2, _longest_word(measure.heading, bold))),
            max((_widest(row[column], used[column]) for row, used in zip(shown, cell_styles, strict=True)), default=0),
        )
        for column, measure in enumerate(table.columns)
    ]
    widths = _squeezed(natural, room)
    bands = []
    for columns in until_stopped(_side_by_side(widths, room, repeated)):
        # Spare room goes first to headings that would wrap, then evenly, within reason.
        wanted = [
            max(widths[c], min(_widest(table.columns[c].heading, bold) + 2 * _PADDING, room / 4)) for c in columns
        ]
        used = wanted if sum(wanted) <= room else [widths[column] for column in columns]
        spare = min(16.0, (room - sum(used)) / len(columns))
        fitted = {column: width + spare - 2 * _PADDING for column, width in zip(columns, used, strict=True)}
        head = [(bold.wrap(table.columns[c].heading, width)[:_MOST_LINES], bold) for c, width in fitted.items()]
        rows = [
            part
            for row, styles in zip(shown, cell_styles, strict=True)
            for part in _rows([(styles[c].wrap(row[c], width), styles[c]) for c, width in fitted.items()], bool(row[0]))
        ]
        # Only some clock times show seconds, so their hours line up on the left.
        flush_left = [table.columns[column].kind in ("text", "clock") for column in columns]
        bands.append(ColumnBand([width + spare for width in used], flush_left, next(_rows(head, True)), rows))
    return bands


def _widest(text: str, style: TextStyle) -> float:
    return max(map(style.width, text.splitlines()), default=0)


def _longest_word(text: str, style: TextStyle) -> float:
    return min(_WRAPPED_WIDTH, max(map(style.width, text.split()), default=0))


def _squeezed(widths: list[float], room: float) -> list[float]:
    """Narrow the widest columns until all fit. If they never would, only keep any one from filling a band."""
    limit, can_fit = room, sum(min(width, _WRAPPED_WIDTH) for width in widths) <= room
    while can_fit and limit >= _WRAPPED_WIDTH:
        if sum(min(width, limit) for width in widths) <= room:
            return [min(width, limit) for width in widths]
        limit -= 5
    return [min(width, room / 4) for width in widths]


def _side_by_side(widths: list[float], room: float, repeated: int) -> Iterator[list[int]]:
    start = list(range(min(repeated, len(widths))))
    columns = list(start)
    for column in range(len(start), len(widths)):
        if len(columns) > len(start) and sum(widths[taken] for taken in columns) + widths[column] > room:
            yield columns
            columns = list(start)
        columns.append(column)
    if columns:
        yield columns


def _rows(cells: Cells, starts_group: bool) -> Iterator[PrintedRow]:
    most = max(len(lines) for lines, _ in cells)
    for first in range(0, most, _MOST_LINES):
        part = [(lines[first : first + _MOST_LINES], style) for lines, style in cells]
        height = min(_MOST_LINES, most - first) * cells[0][1].line_height + _LEADING
        yield PrintedRow(part, height, starts_group and not first)
