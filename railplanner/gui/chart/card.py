"""The small card beside the mouse. It is painted, so it comes at once and its text is never taken for markup."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from railplanner.drawing.canvas import font, pen, saved
from railplanner.drawing.palette import Palette, faded

_WIDEST = 340.0
_PADDING = 8.0
_CLEARANCE = 20.0


class Line(NamedTuple):
    text: str
    colour: str
    size: int = 12
    bold: bool = False


def paint_card(
    painter: QPainter, lines: Sequence[Line], pointer: QPointF, bounds: QRectF, palette: Palette, *, above: bool = False
) -> None:
    """Right of the pointer and below or above it, or on whichever side has room."""
    wrap = int(Qt.TextFlag.TextWordWrap)
    fonts = [font(line.size, bold=line.bold) for line in lines]
    room = QRectF(0, 0, _WIDEST, 1000)
    sizes = [QFontMetricsF(face).boundingRect(room, wrap, line.text) for face, line in zip(fonts, lines, strict=True)]
    width = min(max(size.width() for size in sizes), _WIDEST) + 2 * _PADDING + 1
    height = sum(size.height() + 2 for size in sizes) + 2 * _PADDING - 4
    left, top = pointer.x() + _CLEARANCE, pointer.y() + _CLEARANCE
    if left + width > bounds.right():
        left = pointer.x() - _CLEARANCE - width
    if top + height > bounds.bottom() or (above and pointer.y() - _CLEARANCE - height >= bounds.top()):
        top = pointer.y() - _CLEARANCE - height
    left, top = (
        max(min(left, bounds.right() - width), bounds.left()),
        max(min(top, bounds.bottom() - height), bounds.top()),
    )
    card = QRectF(round(left) + 0.5, round(top) + 0.5, round(width), round(height))
    with saved(painter):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded("#000000", 0.25 if palette.is_dark else 0.07))
        painter.drawRoundedRect(card.adjusted(-1, 1, 1, 3), 7, 7)
        painter.setPen(pen(palette.grid_strong))
        painter.setBrush(faded(palette.panel if palette.is_dark else palette.background, 0.96))
        painter.drawRoundedRect(card, 6, 6)
        y = card.top() + _PADDING - 1
        for line, face, size in zip(lines, fonts, sizes, strict=True):
            painter.setFont(face)
            painter.setPen(line.colour)
            painter.drawText(QRectF(card.left() + _PADDING, y, width - 2 * _PADDING, size.height()), wrap, line.text)
            y += size.height() + 2


def paint_tag(painter: QPainter, text: str, centre: QPointF, bounds: QRectF, colour: str, palette: Palette) -> None:
    """A word or a time on a solid pill."""
    with saved(painter):
        painter.setFont(font(11, bold=True))
        tag = QRectF(0, centre.y() - 9, QFontMetricsF(painter.font()).horizontalAdvance(text) + 14, 18)
        tag.moveLeft(max(min(centre.x() - tag.width() / 2, bounds.right() - tag.width()), bounds.left()))
        painter.setPen(pen(palette.panel, 2))
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(tag, 6, 6)
        painter.setPen(palette.background)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
