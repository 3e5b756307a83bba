"""Fits a table to the width of a page. Nothing is cut: text wraps, and columns that are left over go below."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from railplanner.analysis.figures import Table
from railplanner.drawing.canvas import pen
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.report_pages.pieces import Piece, exact_font, text_height, write

_SIZE = 10
_SIDE, _ABOVE = 5, 2.5
_WRAPPED_TEXT = 150
"""How narrow a column of long text may get."""
_MOST_CHARACTERS = 600
"""Keeps one row within one page."""


def table_pieces(table: Table, width: float) -> list[Piece]:
    if not table.columns:
        return []
    rows = [[_shortened(text) for text in row] for row in table.shown_rows()]
    needs = [_needed_widths(table, rows, column) for column in range(len(table.columns))]
    pieces: list[Piece] = []
    for columns in _column_groups([least for least, _ in needs], width):
        widths = _shared_out([needs[column] for column in columns], width)
        layout = _Layout(table, columns, widths)
        header = layout.row([_shortened(measure.heading) for measure in table.columns], None, None, kept=True)
        pieces.append(header)
        for place, row in enumerate(rows):
            pieces.append(layout.row(row, place, header, kept=len(rows) > 1 and place in (0, len(rows) - 2)))
    return pieces


def _shortened(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "…"


def _needed_widths(table: Table, rows: list[list[str]], column: int) -> tuple[float, float]:
    """With wrapping, and without."""
    plain, bold = (QFontMetricsF(exact_font(_SIZE, bold=bold)).horizontalAdvance for bold in (False, True))
    cells = [(bold if (place, column) in table.emphasised else plain)(row[column]) for place, row in enumerate(rows)]
    body, heading = max(cells, default=0), table.columns[column].heading
    least = min(max([body, *map(bold, heading.split())]), _WRAPPED_TEXT)
    return least + 2 * _SIDE + 1, max(body, least, min(bold(heading), 80)) + 2 * _SIDE + 1


def _column_groups(widths: list[float], page: float) -> list[list[int]]:
    """Each begins with the first column, which names the rows."""
    groups = [[0]]
    for column in range(1, len(widths)):
        if sum(widths[other] for other in groups[-1]) + widths[column] > page:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _shared_out(needs: list[tuple[float, float]], page: float) -> list[float]:
    least, most = (sum(widths) for widths in zip(*needs, strict=True))
    if most <= page:
        return [full + (page - most) / len(needs) for _, full in needs]
    return [narrow + (full - narrow) * (page - least) / (most - least) for narrow, full in needs]


class _Layout:
    def __init__(self, table: Table, columns: list[int], widths: list[float]) -> None:
        self._table, self._columns, self._widths = table, columns, widths
        self._fonts = exact_font(_SIZE), exact_font(_SIZE, bold=True)

    def row(self, texts: Sequence[str], place: int | None, header: Piece | None, *, kept: bool) -> Piece:
        """The header has no place."""
        cells = [
            (column, self._fonts[place is None or (place, column) in self._table.emphasised], width - 2 * _SIDE)
            for column, width in zip(self._columns, self._widths, strict=True)
        ]
        height = max(text_height(texts[column] or " ", style, width) for column, style, width in cells) + 2 * _ABOVE

        def paint(painter: QPainter, area: QRectF) -> None:
            if place is None:
                painter.fillRect(area, QColor(LIGHT.panel))
            painter.setPen(pen(LIGHT.grid_strong, 0.8 if place is None else 0.3))
            painter.drawLine(QLineF(area.bottomLeft(), area.bottomRight()))
            left = area.left() + _SIDE
            for column, style, width in cells:
                cell = QRectF(left, area.top() + _ABOVE, width, height)
                write(painter, cell, texts[column], style, LIGHT.text, right=not self._table.is_text(column))
                left += width + 2 * _SIDE

        return Piece(height, paint, 6 if place is None else 0, kept, header)
