"""Sets a report on numbered A4 pages."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from railplanner.analysis.report_items import KeyFigure, KeyFigures, Plot, Report, Table, Text
from railplanner.drawing.canvas import ensure_application
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.booklet import Booklet, TitleBlock
from railplanner.drawing.paper.devices import pdf_bytes
from railplanner.drawing.paper.page_flow import PageFlow
from railplanner.drawing.paper.sizes import Paper
from railplanner.drawing.paper.text_layout import TextStyle
from railplanner.drawing.plots.marks import height_for
from railplanner.drawing.plots.matplotlib_figure import paint_plot
from railplanner.version import __version__

_PLOT_SCALE = 1.15
"""Brings a plot's text to the size of the text around it."""
_MOST_CARDS_ABREAST = 4
_PADDING = 12

CardLines = list[tuple[TextStyle, str]]


def report_pdf(report: Report) -> bytes:
    ensure_application()
    paper = Paper("A4", landscape=False)
    flow = PageFlow(paper, report.subtitle)
    for section in report.sections:
        flow.heading(section.title, 19)
        for block in section.blocks:
            match block:
                case Text():
                    flow.paragraph(block.text, is_aside=block.is_aside)
                case Table():
                    flow.table(block)
                case KeyFigures():
                    _add_cards(flow, block.figures)
                case _:
                    _add_plot(flow, block)
    if not flow.pages:
        flow.paragraph("There is nothing to report.")
    return pdf_bytes(Booklet(paper, TitleBlock(report.title, footer=f"RailPlanner {__version__}"), flow.pages))


def _add_plot(flow: PageFlow, plot: Plot) -> None:
    """With its caption, so that no page break parts the two."""
    small = TextStyle(11, colour=LIGHT.muted)
    lines = small.wrap(plot.caption, flow.width) if plot.caption else []
    below = len(lines) * small.line_height

    def paint(painter: QPainter, box: QRectF) -> None:
        for place, line in enumerate(lines):
            small.draw(painter, box.left(), box.bottom() - below + place * small.line_height, line)
        painter.translate(box.topLeft())
        painter.scale(_PLOT_SCALE, _PLOT_SCALE)
        paint_plot(painter, QRectF(0, 0, box.width() / _PLOT_SCALE, (box.height() - below) / _PLOT_SCALE), plot)

    flow.figure(height_for(plot, flow.width / _PLOT_SCALE) * _PLOT_SCALE + below, paint)


def _add_cards(flow: PageFlow, figures: tuple[KeyFigure, ...]) -> None:
    if not figures:
        return
    row_count = -(-len(figures) // _MOST_CARDS_ABREAST)
    abreast = max(-(-len(figures) // row_count), 2)
    width = (flow.width + _PADDING) / abreast - _PADDING
    for first in range(0, len(figures), abreast):
        cards = [_card_lines(figure, width - 2 * _PADDING) for figure in figures[first : first + abreast]]
        height = max(sum(style.line_height for style, _ in lines) for lines in cards)
        flow.figure(height + 2 * _PADDING, partial(_paint_cards, cards, width))


def _card_lines(figure: KeyFigure, width: float) -> CardLines:
    large, small = TextStyle(24, bold=True), TextStyle(11, colour=LIGHT.muted)
    if large.width(figure.text) > width:
        large = TextStyle(15, bold=True)
    parts = ((large, figure.text), (TextStyle(12), figure.label), (small, figure.note))
    return [(style, line) for style, text in parts if text for line in style.wrap(text, width)]


def _paint_cards(cards: list[CardLines], width: float, painter: QPainter, box: QRectF) -> None:
    for place, lines in enumerate(cards):
        left, top = box.left() + place * (width + _PADDING), box.top() + _PADDING
        painter.fillRect(QRectF(left, box.top(), width, box.height()), QColor(LIGHT.panel))
        for style, line in lines:
            style.draw(painter, left + _PADDING, top, line)
            top += style.line_height
