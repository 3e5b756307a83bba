"""Writes values and names at the marks where there is room, which neither plotting library can judge."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from railplanner.drawing.canvas import draw_text
from railplanner.drawing.plots.fonts import LINE_HEIGHT, TEXT_SIZE, plot_font, shortened, text_width
from railplanner.drawing.plots.marks import Marker, PlotMarks, Rectangle

_MOST_POINT_LABELS = 60


class MarkLabel(NamedTuple):
    place: QRectF
    text: str
    colour: QColor
    size: int = TEXT_SIZE


def bounds_of(mark: Marker | Rectangle, to_pixels: QTransform) -> QRectF:
    if isinstance(mark, Marker):
        return QRectF(-8, -8, 16, 16).translated(to_pixels.map(QPointF(mark.x, mark.y)))
    (x0, x1), (y0, y1) = mark.x, mark.y
    return to_pixels.mapRect(QRectF(x0, y0, x1 - x0, y1 - y0))


def place_labels(marks: PlotMarks, to_pixels: QTransform) -> list[MarkLabel]:
    return [*_rectangle_labels(marks, to_pixels), *_point_labels(marks, to_pixels)]


def paint_labels(painter: QPainter, labels: Iterable[MarkLabel]) -> None:
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
    for label in labels:
        draw_text(painter, label.place, label.text, label.colour, plot_font(label.size), flags)


def _rectangle_labels(marks: PlotMarks, to_pixels: QTransform) -> Iterator[MarkLabel]:
    widest, ink = text_width(*{each.label for each in marks.rectangles}), QColor(marks.palette.text)
    pitch = _pitch(marks.rectangles) if marks.rectangles else 0
    for each in (each for each in marks.rectangles if each.label):
        box = bounds_of(each, to_pixels)
        if each.label_side == "inside" and box.height() >= 13 and 0.92 * widest <= box.width() - 1:
            fill = QColor(each.colour)
            is_light = 0.299 * fill.redF() + 0.587 * fill.greenF() + 0.114 * fill.blueF() > 0.55
            yield MarkLabel(box, each.label, QColor("black" if is_light else "white"), TEXT_SIZE - 1)
        elif each.label_side == "right" and box.height() >= 8:
            yield MarkLabel(QRectF(box.right() + 4, box.top(), text_width(each.label), box.height()), each.label, ink)
        elif each.label_side in ("above", "below") and widest <= box.width() * pitch:
            top = box.bottom() if each.label_side == "below" else box.top() - LINE_HEIGHT
            yield MarkLabel(QRectF(box.center().x() - widest / 2, top, widest, LINE_HEIGHT), each.label, ink)


def _pitch(bars: list[Rectangle]) -> float:
    """From one standing bar to the next, in widths of a bar."""
    left, right = bars[0].x
    step = next((abs(each.x[0] - left) for each in bars if each.x != (left, right)), 1)
    return min(step, 1) / (right - left or 1)


def _point_labels(marks: PlotMarks, to_pixels: QTransform) -> Iterator[MarkLabel]:
    """Each takes a free place around its point, clear of curves if it can."""
    if not (labelled := sorted((each for each in marks.markers if each.label), key=lambda each: not each.is_ringed)):
        return
    area = to_pixels.mapRect(QRectF(QPointF(marks.x.low, marks.y.low), QPointF(marks.x.high, marks.y.high)))
    taken = [bounds_of(each, to_pixels).adjusted(2, 2, -2, -2) for each in marks.markers]
    strokes = [to_pixels.map(QLineF(*a, *b)) for curve in marks.curves for a, b in pairwise(curve.points)]
    for marker in labelled[:_MOST_POINT_LABELS]:
        text = shortened(marker.label, area.width() / 2)
        width, centre = text_width(text), to_pixels.map(QPointF(marker.x, marker.y))
        right, left, above, below = 8, -8 - width, -LINE_HEIGHT - 6, 6
        corners = ((right, above), (right, below), (left, above), (left, below))
        sides = ((right + 4, -8), (left - 4, -8), (-width / 2, above - 4), (-width / 2, below + 4))
        around = [QRectF(x, y, width, LINE_HEIGHT).translated(centre) for x, y in corners + sides]
        if free := [p for p in around if area.adjusted(0, -8, 16, 0).contains(p) and not any(map(p.intersects, taken))]:
            taken.append(next((place for place in free if not _is_crossed(place, strokes)), free[0]))
            yield MarkLabel(taken[-1], text, QColor(marks.palette.text))


def _is_crossed(place: QRectF, strokes: list[QLineF]) -> bool:
    diagonals = QLineF(place.topLeft(), place.bottomRight()), QLineF(place.bottomLeft(), place.topRight())
    crossing = QLineF.IntersectionType.BoundedIntersection
    return any(stroke.intersects(diagonal)[0] == crossing for stroke in strokes for diagonal in diagonals)
