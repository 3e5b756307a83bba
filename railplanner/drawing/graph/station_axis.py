"""The locations down the side of a graph: names, kilometres, and the tracks of the line between them."""

import math
from bisect import bisect

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, pen, saved, set_ink
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.lines import crisp, draw_lines, level_lines
from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, blend

_STRIP = 22.0
_MARGIN = 6.0


def axis_width(axis: DistanceAxis, options: GraphOptions) -> float:
    size = options.text_size
    plain, bold = (QFontMetricsF(font(size, bold=bold)).horizontalAdvance for bold in (False, True))
    widths = [*map(plain, axis.names), *map(bold, axis.names[:1] + axis.names[-1:])]
    names = min(max(widths, default=0) + 4, options.longest_name * size)
    return float(np.ceil(_MARGIN + _km_width(axis, size) + names + _STRIP + 2))


def paint_station_lines(painter: QPainter, view: Viewport, axis: DistanceAxis, palette: Palette) -> None:
    """Firm where trains can meet, and faint where there is one track only."""
    lines = level_lines(painter, view.y(axis.positions), view.rect)
    roomy = np.array(axis.has_room, bool)
    draw_lines(painter, lines[~roomy], blend(palette.grid_strong, palette.grid, 0.2), 1)
    draw_lines(painter, lines[roomy], palette.grid_strong, 1)


def paint_station_axis(
    painter: QPainter, view: Viewport, axis: DistanceAxis, rect: QRectF, palette: Palette, size: int, marked: str = ""
) -> None:
    """`rect` lies left of the plot. The `marked` location stands out, and always has its name."""
    ys = view.y(axis.positions).tolist()
    with saved(painter, clip=rect):
        _paint_line(painter, axis, ys, rect.right() - _STRIP / 2, palette)
        km_width, taken = _km_width(axis, size), [-math.inf, math.inf]
        plain, bold, small = font(size), font(size, bold=True), font(size - 2)
        flush = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        names = QRectF(rect.left() + _MARGIN + km_width, 0, rect.width() - _MARGIN - km_width - _STRIP, 2 * size)
        for index in sorted(axis.by_importance(), key=lambda index: axis.locations[index] != marked):
            y, is_marked = ys[index], axis.locations[index] == marked
            inside = rect.top() + size / 2 <= y <= rect.bottom() - size / 2
            place = bisect(taken, y)
            if not inside or min(y - taken[place - 1], taken[place] - y) < size + 2:
                continue
            taken.insert(place, y)
            names.moveTop(y - size)
            painter.setFont(bold if index in (0, len(ys) - 1) else plain)
            painter.setPen(palette.accent if is_marked else palette.text if axis.has_room[index] else palette.muted)
            metrics = QFontMetricsF(painter.font())
            name = metrics.elidedText(axis.names[index], Qt.TextElideMode.ElideRight, names.width())
            if is_marked:
                tag = painter.boundingRect(names, flush, name).adjusted(-4, 0, 3, 0)
                painter.fillRect(tag, blend(palette.accent, palette.background, 0.16))
            painter.drawText(names, flush, name)
            if km_width:
                cell = QRectF(rect.left(), names.top(), km_width, names.height())
                draw_text(painter, cell, f"{axis.km[index]:.1f}", palette.muted, small, flush)


def _paint_line(painter: QPainter, axis: DistanceAxis, ys: list[float], x: float, palette: Palette) -> None:
    """One heavy line for single track, and a fine one for each track otherwise."""
    x = float(crisp(painter, np.array([x]))[0])
    single, multiple = [], []
    for section, links in enumerate(axis.sections):
        if len(links) == 1 and not links[0].one_way:
            single.append((x, ys[section], x, ys[section + 1]))
        else:
            count = min(len(links), 4)
            offsets = [(2 * track - count + 1) * (2 if count == 2 else 1) for track in range(count)]
            multiple += [(x + offset, ys[section], x + offset, ys[section + 1]) for offset in offsets]
    draw_lines(painter, np.array(multiple), palette.muted, 1)
    draw_lines(painter, np.array(single), palette.text, 2.6)
    radius = float(np.clip(np.median(np.diff(ys)) / 3.4, 2, 3.8)) if len(ys) > 1 else 3.8
    set_ink(painter, pen(palette.text, 1.2), palette.background)
    for index, y in enumerate(ys):
        if axis.has_room[index]:
            painter.drawEllipse(QPointF(x, y), radius, radius)
        else:
            painter.drawLine(QPointF(x - 4, y), QPointF(x + 4, y))


def _km_width(axis: DistanceAxis, size: int) -> float:
    if not axis.km.any():
        return 0.0
    return QFontMetricsF(font(size - 2)).horizontalAdvance(f"{axis.km[-1]:.1f}") + _MARGIN
