"""The small card beside the mouse. It is painted, so it comes at once and its text is never taken for markup."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, pen, saved, set_ink
from railplanner.drawing.graph.labels import clipped
from railplanner.drawing.palette import current_palette, faded
from railplanner.rules.rulebook import Floats

_WIDEST = 340.0
_PADDING = 8.0
_TAG_SIZE = 11
_CLEARANCE = 20.0
_CORNERS = ((1, 0), (0, 0), (1, 1), (0, 1))
"""Right and down, in order of preference."""
_CORNER_ROOM = QSizeF(_WIDEST + 30, 120)
"""The same whatever the card says, or it would hop about as lines come and go."""


class Line(NamedTuple):
    text: str
    colour: str
    size: int = 12
    bold: bool = False


def paint_card(
    painter: QPainter, lines: list[Line], pointer: QPointF, bounds: QRectF, above: bool = False, widest: float = _WIDEST
) -> None:
    """Right of the pointer and below or above it, or on whichever side has room."""
    palette, wrap = current_palette(), int(Qt.TextFlag.TextWordWrap)
    fonts = [font(line.size, bold=line.bold) for line in lines]
    room = QRectF(0, 0, widest, 1000)
    sizes = [QFontMetricsF(face).boundingRect(room, wrap, line.text) for face, line in zip(fonts, lines, strict=True)]
    width = min(max(size.width() for size in sizes), widest) + 2 * _PADDING + 1
    height = sum(size.height() + 2 for size in sizes) + 2 * _PADDING - 4
    left, top = pointer.x() + _CLEARANCE, pointer.y() + _CLEARANCE
    if left + width > bounds.right():
        left = pointer.x() - _CLEARANCE - width
    if top + height > bounds.bottom() or (above and pointer.y() - _CLEARANCE - height >= bounds.top()):
        top = pointer.y() - _CLEARANCE - height
    corner = _inside(QRectF(left, top, width, height), bounds).topLeft()
    card = QRectF(round(corner.x()) + 0.5, round(corner.y()) + 0.5, round(width), round(height))
    with saved(painter):
        set_ink(painter, None, faded("#000000", 0.25 if palette.is_dark else 0.07))
        painter.drawRoundedRect(card.adjusted(-1, 1, 1, 3), 7, 7)
        fill = faded(palette.panel if palette.is_dark else palette.background, 0.96)
        set_ink(painter, pen(palette.grid_strong), fill)
        painter.drawRoundedRect(card, 6, 6)
        y = card.top() + _PADDING - 1
        for line, face, size in zip(lines, fonts, sizes, strict=True):
            box = QRectF(card.left() + _PADDING, y, width - 2 * _PADDING, size.height())
            draw_text(painter, box, line.text, line.colour, face, wrap)
            y += size.height() + 2


class CornerCard:
    """The card of a drag. It keeps to its corner until the train or the mouse comes there and another is emptier."""

    def __init__(self) -> None:
        self.corner = _CORNERS[0]

    def paint(self, painter: QPainter, lines: list[Line], plot: QRectF, path: Floats, pointer: QPointF | None) -> None:
        """`path` holds the strokes of the dragged train."""

        def hidden(corner: tuple[int, int]) -> float:
            area = QRectF(plot.topLeft(), _CORNER_ROOM.boundedTo(plot.size()))
            area.translate((plot.width() - area.width()) * corner[0], (plot.height() - area.height()) * corner[1])
            strokes, inside = clipped(path, area)
            length = float(np.abs(strokes[inside, 2:] - strokes[inside, :2]).sum())
            return length + area.width() * (pointer is not None and area.contains(pointer))

        cover = {corner: hidden(corner) for corner in _CORNERS}
        if cover[best := min(cover, key=cover.__getitem__)] < cover[self.corner] / 2:
            self.corner = best
        far_out = plot.center() + QPointF(self.corner[0] - 0.5, self.corner[1] - 0.5) * 1e5
        paint_card(painter, lines, far_out, plot.adjusted(6, 6, -6, -6))


def tag_rect(text: str, centre: QPointF, bounds: QRectF) -> QRectF:
    tag = QRectF(0, 0, QFontMetricsF(font(_TAG_SIZE, bold=True)).horizontalAdvance(text) + 14, 18)
    tag.moveCenter(centre)
    return _inside(tag, bounds)


def _inside(rect: QRectF, bounds: QRectF) -> QRectF:
    left = max(min(rect.left(), bounds.right() - rect.width()), bounds.left())
    top = max(min(rect.top(), bounds.bottom() - rect.height()), bounds.top())
    return QRectF(left, top, rect.width(), rect.height())


def paint_tag(painter: QPainter, text: str, centre: QPointF, bounds: QRectF, colour: str) -> None:
    """A word or a time on a solid pill."""
    palette, tag = current_palette(), tag_rect(text, centre, bounds)
    with saved(painter):
        set_ink(painter, pen(palette.panel, 2), colour)
        painter.drawRoundedRect(tag, 6, 6)
        draw_text(painter, tag, text, palette.background, font(_TAG_SIZE, bold=True), Qt.AlignmentFlag.AlignCenter)
