"""Flows a report's blocks over pages and paints them as a PDF."""

from collections.abc import Iterator

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPageSize, QPainter, QPdfWriter, Qt

from railplanner.analysis.figures import Block, KeyFigures, Report, Table, Text
from railplanner.drawing.canvas import ensure_application, pen, saved
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.plots.painting import height_for, paint_plot
from railplanner.drawing.report_pages.pieces import Piece, exact_font, figure_pieces, text_pieces, write
from railplanner.drawing.report_pages.tables import table_pieces

_DOTS_PER_INCH = 96
_BODY = QRectF(62, 58, 670, 995)
"""Of an A4 page."""
_TALLEST_PLOT = 860

Page = list[tuple[float, Piece]]


def report_pdf(report: Report) -> bytes:
    ensure_application()
    pages = _paginate(list(_pieces(report)))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator("RailPlanner")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_DOTS_PER_INCH)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            for top, piece in page:
                with saved(painter):
                    piece.paint(painter, QRectF(_BODY.left(), _BODY.top() + top, _BODY.width(), piece.height))
            _paint_footer(painter, report.title, f"Page {number} of {len(pages)}")
    return bytes(buffer.data().data())


def _pieces(report: Report) -> Iterator[Piece]:
    yield Piece(5, lambda painter, area: painter.fillRect(QRectF(area.x(), area.y(), 56, 5), QColor(LIGHT.series[0])))
    yield from text_pieces(report.title, exact_font(25, bold=True), LIGHT.text, _BODY.width(), 12)
    yield from text_pieces(report.subtitle, exact_font(12), LIGHT.muted, _BODY.width(), 2)
    for section in report.sections:
        style = exact_font(16, bold=True)
        yield from text_pieces(section.title, style, LIGHT.series[0], _BODY.width(), 24, keeps_with_next=True)
        for block in section.blocks:
            yield from _block_pieces(block)


def _block_pieces(block: Block) -> Iterator[Piece]:
    width = _BODY.width()
    if isinstance(block, Text):
        size, colour = (10, LIGHT.muted) if block.is_aside else (12, LIGHT.text)
        yield from text_pieces(block.text, exact_font(size), colour, width, 8)
        return
    if isinstance(block, KeyFigures):
        yield from figure_pieces(block.figures, width)
        return
    if isinstance(block, Table):
        yield from text_pieces(block.title, exact_font(12, bold=True), LIGHT.text, width, 16, keeps_with_next=True)
        yield from table_pieces(block, width)
    else:
        height = min(height_for(block, width), _TALLEST_PLOT)
        yield Piece(height, lambda painter, area: paint_plot(painter, area, block, LIGHT), 14, bool(block.caption))
    yield from text_pieces(block.caption, exact_font(10), LIGHT.muted, width, 5)


def _paginate(pieces: list[Piece]) -> list[Page]:
    pages: list[Page] = [[]]
    used = 0.0
    for place, piece in enumerate(pieces):
        starts_group = place == 0 or not pieces[place - 1].keeps_with_next
        needed = _group_height(pieces, place) if starts_group else piece.space_before + piece.height
        if pages[-1] and used + needed > _BODY.height():
            pages.append([(0, piece.header)] if piece.header else [])
            used = piece.header.height if piece.header else 0
        top = used + piece.space_before if pages[-1] else 0
        pages[-1].append((top, piece))
        used = top + piece.height
    return pages


def _group_height(pieces: list[Piece], first: int) -> float:
    """Of that piece and those that it must share a page with."""
    last = first
    while pieces[last].keeps_with_next and last + 1 < len(pieces):
        last += 1
    return sum(piece.space_before + piece.height for piece in pieces[first : last + 1])


def _paint_footer(painter: QPainter, title: str, page: str) -> None:
    style, area = exact_font(9), QRectF(_BODY.left(), _BODY.bottom() + 22, _BODY.width(), 14)
    painter.setPen(pen(LIGHT.grid_strong, 0.5))
    painter.drawLine(QLineF(area.left(), area.top() - 4, area.right(), area.top() - 4))
    title = QFontMetricsF(style).elidedText(" ".join(title.split()), Qt.TextElideMode.ElideRight, area.width() - 120)
    write(painter, area, title, style, LIGHT.muted)
    write(painter, area, page, style, LIGHT.muted, right=True)
