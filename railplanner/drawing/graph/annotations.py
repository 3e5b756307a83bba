"""What lies around the paths: closures, headway bands, minute figures and pins."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, pen, saved, set_ink
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.labels import Label
from railplanner.drawing.graph.lines import polygon
from railplanner.drawing.graph.strokes import Drawn, Kind
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, faded
from railplanner.model.infrastructure import Closure
from railplanner.rules.call_table import CallTable
from railplanner.rules.claims import leg_claims, legs_of, separations

_MOST_BANDS = 3000
_AREA_PER_FIGURE = 150


def closure_areas(view: Viewport, axis: DistanceAxis) -> list[tuple[Closure, QRectF, bool]]:
    """Each closure in view with its area, and whether it leaves no other track open."""
    ys, areas = view.y(axis.positions).tolist(), []
    for closure in axis.plan.closures:
        bands = [
            (y - 4, y + 4, not closure.track)
            for y, at in zip(ys, axis.locations, strict=True)
            if at == closure.location
        ]
        for section, links in enumerate(axis.sections):
            if any(link.id == closure.link for link in links):
                bands.append((ys[section], ys[section + 1], len(links) == 1))
        for lag in view.lags(closure.start, closure.end, axis.plan.cycle):
            left, right = view.x(max(closure.start + lag, view.start)), view.x(min(closure.end + lag, view.end))
            areas += [(closure, QRectF(left, top, right - left, bottom - top), whole) for top, bottom, whole in bands]
    return areas


def shade_closed(painter: QPainter, area: QRectF, palette: Palette, *, whole: bool = True) -> None:
    painter.fillRect(area, faded(palette.closure, 0.22 if whole else 0.1))
    with saved(painter):
        hatching = QBrush(faded(palette.closure, 0.55 if whole else 0.3), Qt.BrushStyle.BDiagPattern)
        set_ink(painter, pen(faded(palette.closure, 0.6)), hatching)
        painter.drawRect(area)


def paint_headway_bands(painter: QPainter, view: Viewport, drawn: Drawn, table: CallTable, colours: list[str]) -> None:
    """Half the link's headway on either side, so that the bands of two trains overlap where they are too close."""
    legs = drawn.where((drawn.kind == Kind.RUN) & (table.run[drawn.row] >= 0))
    if len(legs.row) > _MOST_BANDS:
        return
    claims = leg_claims(table.resources, legs_of(table, legs.row), links_only=True)
    entry, leave, _ = table.resources.gaps[:, separations(table.resources, claims, claims)] * view.per_second / 2
    stretch = np.maximum(claims.stretch, 0) * view.per_second
    x1, y1, x2, y2 = legs.lines.T
    corners = np.column_stack([x1 - entry, y1, x1 + entry + stretch, y1, x2 + leave, y2, x2 - leave, y2])
    with saved(painter):
        for index, colour in enumerate(colours):
            set_ink(painter, None, faded(colour, 0.15))
            for band in corners[table.type[legs.row] == index]:
                painter.drawConvexPolygon(polygon(band))


def paint_minute_figures(
    painter: QPainter, rect: QRectF, drawn: Drawn, table: CallTable, colours: list[str], size: int, labels: list[Label]
) -> None:
    """The minute of each arrival and departure at a stop, in the angle between the path and the station's line."""
    legs = drawn.where(drawn.kind == Kind.RUN)
    if len(legs.row) * _AREA_PER_FIGURE > rect.width() * rect.height():
        return
    painter.setFont(font(size))
    metrics = QFontMetricsF(painter.font())
    width, height = metrics.horizontalAdvance("00") + 1, metrics.capHeight() + 2
    outlines = [label.outline for label in labels]
    bounds = np.array([outline.boundingRect().getCoords() for outline in outlines]).reshape(-1, 4)
    taken: dict[tuple[int, int], QRectF] = {}
    for departs in (True, False):
        for (x1, y1, x2, y2), row, lag in zip(legs.lines.tolist(), legs.row.tolist(), legs.lag.tolist(), strict=True):
            if not table.stop[row if departs else row + 1] or abs(y2 - y1) < height + 2:
                continue
            clear = min((x2 - x1) / abs(y2 - y1) * height, width) + 2
            left, y = (x1 + clear, y1) if departs else (x2 - clear - width, y2)
            box = QRectF(left, y + 1 if (y2 > y1) == departs else y - height - 1, width, height)
            column, line = int(box.left() // width), int(box.top() // height)
            around = (taken.get((column + i, line + j)) for i in (-1, 0, 1) for j in (-1, 0, 1))
            if any(other is not None and other.intersects(box) for other in around):
                continue
            close = (bounds[:, :2] < (box.right(), box.bottom())) & (bounds[:, 2:] > (box.left(), box.top()))
            if any(outlines[index].intersects(box) for index in np.flatnonzero(close.all(axis=1))):
                continue
            taken[column, line] = box
            time = int(table.dep[row] if departs else table.arr[row + 1]) + lag
            baseline = QPointF(box.left(), box.bottom() - 1)
            draw_text(painter, baseline, f"{time // 60 % 60:02d}", colours[table.type[row]])


def paint_pin(painter: QPainter, tip: QPointF, colour: str, palette: Palette) -> None:
    head = tip + QPointF(-5, -7)
    with saved(painter):
        set_ink(painter, pen(palette.text, 1.2), colour)
        painter.drawLine(tip, head)
        painter.drawEllipse(head, 3, 3)
