"""Train names along their paths. A name is left off rather than put over another, or beside the wrong path."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPolygonF, QTransform

from railplanner.drawing.canvas import draw_text, font, saved
from railplanner.drawing.graph.conflict_marks import MANY_MARKS
from railplanner.drawing.graph.strokes import Drawn
from railplanner.rules.rulebook import Flags, Floats, Ints

_CELL = 3.0
_BORDER = 16
"""Spare cells around the plot, so that no index needs a check."""
_SAMPLES = np.linspace(0, 1, 17)
_PLACES = np.array([0.12, 0.3, 0.04, 0.5, 0.7, 0.88, 0.2, 0.4, 0.6, 0.8, 0.96])
"""Shares of the visible path at which a name is tried; the first is best."""
_MOST_INK = 0.25
"""Length of path to the area of the plot. Beyond it, paths are too close for any name to be told apart."""
_MOST_COVERED = 0.36
_AREA_PER_LABEL = 3000


class Label(NamedTuple):
    train: int
    text: str
    centre: QPointF
    angle: float
    width: float
    height: float

    @property
    def transform(self) -> QTransform:
        return QTransform().translate(self.centre.x(), self.centre.y()).rotate(self.angle)

    @property
    def outline(self) -> QPolygonF:
        return self.transform.map(QPolygonF(QRectF(-self.width / 2, -self.height / 2, self.width, self.height)))


def place_labels(
    drawn: Drawn, train: Ints, name_of: Callable[[int], str], rect: QRectF, text_size: int, urgent: Flags, spots: Floats
) -> list[Label]:
    """`train` has an entry for each stroke. The `urgent` trains come first, and get a name even in a crowd.

    The others keep off the `spots` (x and y) of marks, unless those are so many that they are drawn small.
    """
    on_line = ~drawn.is_stub
    if drawn.length > _MOST_INK * rect.width() * rect.height():
        on_line &= urgent[train]
    lines, inside = clipped(drawn.lines[on_line], rect)
    lines, train = lines[inside], train[on_line][inside]
    if not len(lines):
        return []
    paths = _Paths(lines, train)
    names = [name_of(index) for index in paths.train.tolist()]
    face = font(text_size, bold=True).toString()
    widths = np.array([_width(name, face) for name in names])
    first = urgent[paths.train]
    x, y, fits = paths.baselines(widths, text_size / 2 + 2.5 + 1.5 * first[:, None, None])
    margin = text_size / 2
    fits &= ((x > rect.left() + margin) & (x < rect.right() - margin)).all(axis=2)
    fits &= ((y > rect.top() + margin) & (y < rect.bottom() - margin)).all(axis=2)
    grid = _Grid(rect)
    cells = grid.cells(x, y)
    covered = grid.inked(*paths.points())[cells].mean(axis=2)
    fits &= (covered <= _MOST_COVERED) | first[:, None]
    marked = grid.blank()
    marked.put(grid.cells(*spots)[:, None] + grid.disc(text_size), True, mode="clip")
    is_marked = marked[cells].any(axis=2)
    covered += 0.3 * is_marked
    fits &= ~is_marked | first[:, None] | (spots.shape[1] >= MANY_MARKS)
    choices = np.argsort(np.where(fits, covered + 0.012 * np.arange(fits.shape[1]), np.inf), axis=1)
    counts = fits.sum(axis=1)
    # Between two samples of a long name there is a gap, which the clearance must bridge.
    taken, around = grid.blank(), grid.disc(math.hypot(text_size, widths.max() / len(_SAMPLES)) + _CELL)
    labels, most = list[Label](), rect.width() * rect.height() / _AREA_PER_LABEL
    for piece in np.lexsort((-paths.length, ~first)).tolist():
        for choice in choices[piece, : counts[piece]].tolist():
            if len(labels) < most and not taken[cells[piece, choice]].any():
                taken.put(cells[piece, choice][:, None] + around, True, mode="clip")
                (x1, x2), (y1, y2) = x[piece, choice, [0, -1]].tolist(), y[piece, choice, [0, -1]].tolist()
                centre, angle = QPointF((x1 + x2) / 2, (y1 + y2) / 2), math.degrees(math.atan2(y2 - y1, x2 - x1))
                labels.append(Label(int(paths.train[piece]), names[piece], centre, angle, widths[piece], text_size))
                break
    return labels


def paint_labels(painter: QPainter, labels: list[Label], colour_of: Callable[[int], str], text_size: int) -> None:
    with saved(painter):
        painter.setFont(font(text_size, bold=True))
        base, rise = painter.transform(), QFontMetricsF(painter.font()).capHeight() / 2
        for label in labels:
            painter.setTransform(label.transform * base)
            draw_text(painter, QPointF(-label.width / 2, rise), label.text, colour_of(label.train))


class _Paths:
    """The unbroken pieces of path in view, laid end to end along one measure of length."""

    def __init__(self, lines: Floats, train: Ints) -> None:
        lengths = np.hypot(lines[:, 2] - lines[:, 0], lines[:, 3] - lines[:, 1]) + 1e-6
        jumps = np.abs(lines[1:, :2] - lines[:-1, 2:]).sum(axis=1) > 2
        starts = np.flatnonzero(np.concatenate([[True], jumps | (train[1:] != train[:-1])]))
        ends = np.cumsum(lengths + 1e-6)
        self._along = np.column_stack([ends - lengths, ends]).ravel()
        self._x, self._y = lines[:, ::2].ravel(), lines[:, 1::2].ravel()
        self._start = self._along[2 * starts]
        self.train, self.length = train[starts], np.add.reduceat(lengths, starts)

    def _at(self, along: Floats) -> tuple[Floats, Floats]:
        return np.interp(along, self._along, self._x), np.interp(along, self._along, self._y)

    def points(self) -> tuple[Floats, Floats]:
        return self._at(np.arange(0, self._along[-1], _CELL))

    def baselines(self, widths: Floats, offset: Floats) -> tuple[Floats, Floats, Flags]:
        """By piece and place: points along the middle of the name, and whether the path is straight enough there."""
        room = self.length - widths
        begin = self._start[:, None] + np.maximum(room, 0)[:, None] * _PLACES
        x, y = self._at(begin[..., None] + widths[:, None, None] * _SAMPLES[::2])
        dx, dy = x[..., -1:] - x[..., :1], y[..., -1:] - y[..., :1]
        chord = np.maximum(np.hypot(dx, dy), 1e-6)
        dx, dy = dx / chord, dy / chord
        above = (x - x[..., :1]) * dy - (y - y[..., :1]) * dx
        lift = above.max(axis=2, keepdims=True) + offset
        along = (_SAMPLES - 0.5) * widths[:, None, None] + chord / 2
        fits = (room > 0)[:, None] & (np.ptp(above, axis=2) < 4.5)
        return x[..., :1] + along * dx + lift * dy, y[..., :1] + along * dy - lift * dx, fits


class _Grid:
    """The plot in coarse cells."""

    def __init__(self, rect: QRectF) -> None:
        self._rect = rect
        self._columns = int(rect.width() / _CELL) + 2 * _BORDER
        self._size = self._columns * (int(rect.height() / _CELL) + 2 * _BORDER)

    def blank(self) -> Flags:
        return np.zeros(self._size, bool)

    def cells(self, x: Floats, y: Floats) -> Ints:
        column = ((x - self._rect.left()) / _CELL + _BORDER).astype(np.int64)
        row = ((y - self._rect.top()) / _CELL + _BORDER).astype(np.int64)
        cells: Ints = (row * self._columns + column).clip(0, self._size - 1)
        return cells

    def inked(self, x: Floats, y: Floats) -> Flags:
        ink = self.blank()
        ink[self.cells(x, y)] = True
        ink[1:-1] |= ink[:-2] | ink[2:]
        return ink

    def disc(self, radius: float) -> Ints:
        reach = math.ceil(radius / _CELL)
        rows, columns = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        offsets: Ints = (rows * self._columns + columns)[np.hypot(rows, columns) * _CELL <= radius]
        return offsets


def clipped(lines: Floats, rect: QRectF) -> tuple[Floats, Flags]:
    """The part of each line inside `rect`, and whether there is any."""
    start, run = lines[:, :2], lines[:, 2:] - lines[:, :2]
    run = np.where(run == 0, 1e-9, run)
    one, other = (np.array(corner.toTuple()) - start for corner in (rect.topLeft(), rect.bottomRight()))
    enter = np.maximum(np.minimum(one / run, other / run).max(axis=1, keepdims=True), 0)
    leave = np.minimum(np.maximum(one / run, other / run).min(axis=1, keepdims=True), 1)
    return np.hstack([start + enter * run, start + leave * run]), (enter < leave)[:, 0]


@lru_cache(maxsize=1 << 15)
def _width(text: str, face: str) -> float:
    measured = QFont()
    measured.fromString(face)
    return QFontMetricsF(measured).horizontalAdvance(text)
