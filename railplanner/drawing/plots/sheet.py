"""A painter with the few strokes that all plots share, and the list of what the pointer can hit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from railplanner.drawing import canvas
from railplanner.drawing.plots.ink import Ink

Shape = Literal["circle", "square", "diamond", "triangle", "block", "cross"]
MARKERS: tuple[Shape, ...] = ("circle", "square", "diamond", "triangle")
"""Series differ in shape as well as in colour."""
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
LINE = 16
"""The height of a line of text."""
_LEGEND_ROWS = 8
# Line breaks would spill out of the line, and the other controls cannot stand in an SVG.
_CONTROLS = re.compile("[\\x00-\\x1f\\u2028\\u2029\\ufffe\\uffff]")


@dataclass(frozen=True)
class Hit:
    area: QRectF
    tip: str
    key: object = None
    is_round: bool = False


class Entry(NamedTuple):
    """In a legend: a marker, a stroke, or both."""

    name: str
    colour: QColor
    shape: Shape | None = None
    dash: int | None = None


def dash_style(dash: int) -> Qt.PenStyle:
    return _DASHES[dash % len(_DASHES)]


def plot_font(pixels: int = 11, *, bold: bool = False) -> QFont:
    # Unhinted pixel sizes measure the same on a screen and on a scaled page.
    unhinted = canvas.font(pixels, bold=bold)
    unhinted.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return unhinted


class Sheet:
    def __init__(self, painter: QPainter, ink: Ink, selected: Collection[object] = ()) -> None:
        self.painter, self.ink = painter, ink
        self.hits: list[Hit] = []
        self._selected = selected
        self._font = plot_font()
        self._metrics = QFontMetricsF(self._font)

    def is_selected(self, key: object) -> bool:
        return key is not None and key in self._selected

    def width_of(self, *texts: str) -> float:
        """Of the widest."""
        return max((self._metrics.horizontalAdvance(text) + 2 for text in texts), default=0)

    def text(
        self,
        area: QRectF,
        text: str,
        align: Qt.AlignmentFlag = CENTRE,
        colour: QColor | None = None,
        font: QFont | None = None,
    ) -> None:
        """One line, cut short where it does not fit."""
        metrics = QFontMetricsF(font) if font else self._metrics
        self.painter.setFont(font or self._font)
        self.painter.setPen(colour or self.ink.muted)
        line = metrics.elidedText(_CONTROLS.sub(" ", text), Qt.TextElideMode.ElideRight, area.width())
        self.painter.drawText(area, align | Qt.TextFlag.TextDontClip, line)

    def line(self, line: QLineF, colour: QColor, width: float = 1, dash: int = 0) -> None:
        self.painter.setPen(canvas.pen(colour, width, dash_style(dash)))
        self.painter.drawLine(line)

    def outline(self, area: QRectF, colour: QColor, width: float = 2) -> None:
        self.painter.setPen(QPen(colour, width, j=Qt.PenJoinStyle.MiterJoin))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRect(area)

    def ring(self, centre: QPointF, radius: float, colour: QColor, width: float) -> None:
        self.painter.setPen(QPen(colour, width))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawEllipse(centre, radius, radius)

    def marker(self, centre: QPointF, shape: Shape, colour: QColor, radius: float = 4.5) -> None:
        x, y, r = centre.x(), centre.y(), radius
        self.painter.setPen(QPen(self.ink.paper, 0.8))
        self.painter.setBrush(colour)
        if shape == "circle":
            self.painter.drawEllipse(centre, r, r)
        elif shape == "cross":
            self.line(QLineF(x - r, y - r, x + r, y + r), colour, 2)
            self.line(QLineF(x - r, y + r, x + r, y - r), colour, 2)
        else:
            corners = {
                "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
                "block": ((-1.2, -1.2), (1.2, -1.2), (1.2, 1.2), (-1.2, 1.2)),
                "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
                "triangle": ((0, -1.3), (1.2, 0.9), (-1.2, 0.9)),
            }[shape]
            self.painter.drawPolygon(QPolygonF([QPointF(x + dx * r, y + dy * r) for dx, dy in corners]))

    def legend(self, area: QRectF, entries: Sequence[Entry]) -> QRectF:
        """Along the top, where it covers no data. Gives the area that is left."""
        if not entries:
            return area
        x, y = area.left(), area.top()
        rows = min(_LEGEND_ROWS, max(int(area.height() / 3 / LINE), 1))
        for shown, (name, colour, shape, dash) in enumerate(entries):
            sample = 12 if dash is None else 28
            width = min(self.width_of(name), area.width() - sample - 5)
            if x > area.left() and x + sample + 5 + width > area.right():
                x, y = area.left(), y + LINE
            if y >= area.top() + rows * LINE:
                self.text(QRectF(x, y, area.width(), LINE), f"… +{len(entries) - shown}", LEFT)
                break
            if dash is not None:
                self.line(QLineF(x, y + LINE / 2, x + sample, y + LINE / 2), colour, 1.5, dash)
            if shape:
                self.marker(QPointF(x + sample / 2, y + LINE / 2), shape, colour, 4)
            self.text(QRectF(x + sample + 5, y, width, LINE), name, LEFT, self.ink.text)
            x += sample + width + 18
        return area.adjusted(0, y - area.top() + LINE + 4, 0, 0)
