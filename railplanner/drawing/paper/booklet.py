"""Numbered pages under one title block."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from railplanner.drawing.canvas import pen, saved, set_ink
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.sizes import UNITS_PER_MM, Paper
from railplanner.drawing.paper.text_layout import TextStyle

Paint = Callable[[QPainter, QRectF], object]

_HEAD, _FOOT, _GAP = 52, 18, 10


@dataclass(frozen=True)
class TitleBlock:
    title: str
    stamp: str = ""
    """A word in a frame at the top right, such as DRAFT."""
    stamp_lines: tuple[str, ...] = ()
    """Up to three lines beside the stamp."""
    is_final: bool = False
    """Chooses the stamp's colour."""
    footer: str = ""


@dataclass(frozen=True)
class Page:
    heading: str
    paint: Paint
    """Fills the rectangle that `body_of` gives."""


@dataclass(frozen=True)
class Booklet:
    paper: Paper
    title_block: TitleBlock
    pages: Sequence[Page]

    def paint_page(self, painter: QPainter, index: int) -> None:
        """In paper units, from the corner of the sheet."""
        page, frame = self.pages[index], _frame_of(self.paper)
        with saved(painter, smooth=True):
            painter.fillRect(QRectF(0, 0, self.paper.width, self.paper.height), QColor(LIGHT.background))
            _paint_head(painter, frame, self.title_block, page.heading)
            _paint_foot(painter, frame, self.title_block.footer, f"Page {index + 1} of {len(self.pages)}")
            page.paint(painter, body_of(self.paper))


def body_of(paper: Paper) -> QRectF:
    """What the margins, the title block and the footer leave."""
    return _frame_of(paper).adjusted(0, _HEAD + _GAP, 0, -_FOOT - _GAP / 2)


def _frame_of(paper: Paper) -> QRectF:
    margin = paper.margin_mm * UNITS_PER_MM
    return QRectF(margin, margin, paper.width - 2 * margin, paper.height - 2 * margin)


def _paint_head(painter: QPainter, frame: QRectF, block: TitleBlock, heading: str) -> None:
    right = frame.right()
    if block.stamp:
        style = TextStyle(17, bold=True, colour=LIGHT.good if block.is_final else LIGHT.warning)
        box = QRectF(right - style.width(block.stamp) - 25, frame.top() + 5, style.width(block.stamp) + 24, 34)
        set_ink(painter, pen(style.colour, 1.8))
        painter.drawRoundedRect(box, 4, 4)
        style.draw_fitted(painter, box, block.stamp, 0.5)
        right = box.left() - 12
    small = TextStyle(10, colour=LIGHT.muted)
    width = min(0.36 * frame.width(), max(map(small.width, block.stamp_lines), default=0) + 1)
    for row, line in enumerate(block.stamp_lines):
        top = frame.top() + 22 + 14 * (row - len(block.stamp_lines) / 2)
        small.draw_fitted(painter, QRectF(right - width, top, width, 14), line, 1)
    room = right - width - 20 - frame.left()
    TextStyle(20, bold=True).draw_fitted(painter, QRectF(frame.left(), frame.top(), room, 26), block.title)
    TextStyle(13).draw_fitted(painter, QRectF(frame.left(), frame.top() + 27, room, 18), heading)
    painter.setPen(pen(LIGHT.text, 1.2))
    painter.drawLine(QLineF(frame.left(), frame.top() + _HEAD, frame.right(), frame.top() + _HEAD))


def _paint_foot(painter: QPainter, frame: QRectF, footer: str, number: str) -> None:
    top, small = frame.bottom() - _FOOT, TextStyle(10, colour=LIGHT.muted)
    painter.setPen(pen(LIGHT.grid_strong, 0.8))
    painter.drawLine(QLineF(frame.left(), top, frame.right(), top))
    small.draw_fitted(painter, QRectF(frame.left(), top + 3, frame.width() - small.width(number) - 20, 15), footer)
    small.draw_fitted(painter, QRectF(frame.left(), top + 3, frame.width(), 15), number, 1)
