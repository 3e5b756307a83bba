"""Draws arrays of lines in one call each."""

from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen, QPolygonF
from shiboken6 import Shiboken

from railplanner.drawing.canvas import pen
from railplanner.rules.rulebook import Floats


def draw_lines(
    painter: QPainter, lines: Floats, colour: str | QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> None:
    """`lines` has the columns x1, y1, x2, y2."""
    if not len(lines):
        return
    stroke = pen(colour, width, style)
    if width > 1 and style == Qt.PenStyle.SolidLine:
        stroke.setCapStyle(Qt.PenCapStyle.RoundCap if width > 2 else Qt.PenCapStyle.SquareCap)
    _draw(painter, lines, stroke)


def draw_bars(painter: QPainter, left: Floats, right: Floats, y: Floats, colour: str | QColor, height: float) -> None:
    """Level bars, centred on `y`."""
    if len(y):
        _draw(painter, np.column_stack([left, y, right, y]), pen(colour, height))


def _draw(painter: QPainter, lines: Floats, stroke: QPen) -> None:
    painter.setPen(stroke)
    # Four doubles in a row are a QLineF, so Qt can read the array as it lies in memory.
    packed = np.ascontiguousarray(lines, dtype=np.float64)
    first = Shiboken.wrapInstance(packed.ctypes.data, QLineF)
    painter.drawLines(first, len(packed))  # type: ignore[call-overload]


def polygon(corners: Floats) -> QPolygonF:
    """From x, y, x, y and so on, copied at once: a QPointF for each corner costs more than the painting."""
    shape = QPolygonF()
    shape.resize(corners.size // 2)
    memory: Any = Shiboken.VoidPtr(shape.data(), 8 * corners.size, True)  # type: ignore[call-arg, arg-type]
    np.frombuffer(memory, np.float64)[:] = corners.ravel()
    return shape


def level_lines(painter: QPainter, y: Floats, rect: QRectF) -> Floats:
    """Crisp, and right across `rect`."""
    y = crisp(painter, y)
    return np.column_stack(np.broadcast_arrays(rect.left(), y, rect.right(), y))


def is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster


def crisp(painter: QPainter, coordinates: Floats) -> Floats:
    """Moved so that an upright or level line of width 1 covers whole pixels."""
    return np.floor(coordinates) + 0.5 if is_raster(painter) else coordinates
