"""Lines, steps, scatter and fronts."""

import math
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from railplanner.analysis.report_items import Point, Series, XYPlot
from railplanner.drawing.canvas import pen
from railplanner.drawing.plots.axes import guide_entries, level_axis, level_axis_height, paint_guides, upright_axis
from railplanner.drawing.plots.sheet import LINE, MARKERS, Entry, Hit, Shape, Sheet, dash_style

_MOST_MARKED_CORNERS = 30
_MOST_LABELS = 60


def paint_xy(sheet: Sheet, area: QRectF, plot: XYPlot) -> None:
    looks = [(series, *_look(sheet, series, index)) for index, series in enumerate(plot.series)]
    entries = [
        Entry(s.name, colour, None if _is_curve(s) else shape, None if s.style == "points" else s.dash or 0)
        for s, shape, colour in looks
        if s.name
    ]
    area = sheet.legend(area, entries * (len(plot.series) > 1) + guide_entries(sheet, plot.guides))
    points = [point for series in plot.series for point in _known(series)]
    only_curves = all(map(_is_curve, plot.series))
    heights = [*(point.y for point in points), *(guide.value for guide in plot.guides)]
    y = upright_axis(sheet, area, plot.y, heights, level_axis_height(plot.x), pad=0.04)
    x = level_axis(sheet, y.area, plot.x, [p.x for p in points], pad=0 if only_curves else 0.04, fit=only_curves)
    paint_guides(sheet, y, plot.guides)
    placed: list[tuple[Point, QPointF]] = []
    strokes: list[QLineF] = []
    for series, shape, colour in sorted(looks, key=lambda look: not look[0].faint):
        here = [(point, QPointF(x.at(point.x), y.at(point.y))) for point in _known(series)]
        strokes += _join(sheet, series, [centre for _, centre in here], colour)
        is_sparse = series.style == "line" and not series.is_bare and len(here) <= _MOST_MARKED_CORNERS
        for point, centre in here:
            if point.conflict:
                sheet.marker(centre, "cross", sheet.ink.conflict, 4)
            elif not _is_curve(series) or is_sparse or len(here) == 1:
                sheet.marker(centre, shape, colour, 3.2 if series.faint or _is_curve(series) else 5)
            reach = QRectF(centre.x() - 8, centre.y() - 8, 16, 16)
            sheet.hits.append(Hit(reach, _tip(plot, series, point), point.key, is_round=True))
        placed += here
    for point, centre in placed:
        if sheet.is_selected(point.key):
            sheet.ring(centre, 10, sheet.ink.accent, 2.5)
        elif point.marked:
            sheet.ring(centre, 9, sheet.ink.text, 1.3)
    _label(sheet, y.area, placed, strokes)


def _known(series: Series) -> list[Point]:
    return [point for point in series.points if math.isfinite(point.x) and math.isfinite(point.y)]


def _is_curve(series: Series) -> bool:
    return series.style in ("line", "steps")


def _look(sheet: Sheet, series: Series, index: int) -> tuple[Shape, QColor]:
    place = index if series.colour is None else series.colour
    colour = sheet.ink.series(place)
    if series.faint:
        colour.setAlphaF(0.35)
    return MARKERS[(place if series.dash is None else series.dash) % len(MARKERS)], colour


def _join(sheet: Sheet, series: Series, corners: list[QPointF], colour: QColor) -> list[QLineF]:
    if series.style == "points":
        return []
    if series.style == "front":
        corners = sorted(corners, key=lambda corner: (corner.x(), corner.y()))
    elif series.style == "steps":
        corners = corners[:1] + [c for a, b in pairwise(corners) for c in (QPointF(b.x(), a.y()), b)]
    width = 2 if _is_curve(series) and not series.faint else 1.4
    sheet.painter.setPen(pen(colour, width, dash_style(series.dash or 0)))
    sheet.painter.drawPolyline(QPolygonF(corners))
    return [QLineF(a, b) for a, b in pairwise(corners)]


def _tip(plot: XYPlot, series: Series, point: Point) -> str:
    values = [f"{m.title}: {m.show_with_unit(v)}".removeprefix(": ") for m, v in ((plot.x, point.x), (plot.y, point.y))]
    return "\n".join(filter(None, [point.tip or point.label or series.name, *values]))


def _label(sheet: Sheet, area: QRectF, placed: list[tuple[Point, QPointF]], strokes: list[QLineF]) -> None:
    """Each label takes a free place around its point, clear of lines if it can. With none, it is left out."""
    labelled = sorted([pair for pair in placed if pair[0].label], key=lambda pair: not pair[0].marked)
    taken = [QRectF(centre.x() - 6, centre.y() - 6, 12, 12) for _, centre in placed] if labelled else []
    for point, centre in labelled[:_MOST_LABELS]:
        width = sheet.width_of(point.label)
        right, left, above, below, middle = 8, -8 - width, -LINE - 6, 6, -width / 2
        corners = ((right, above), (right, below), (left, above), (left, below))
        sides = ((right + 4, -LINE / 2), (left - 4, -LINE / 2), (middle, above - 4), (middle, below + 4))
        around = [QRectF(centre.x() + dx, centre.y() + dy, width, LINE) for dx, dy in corners + sides]
        free = [p for p in around if area.adjusted(0, -8, 16, 0).contains(p) and not any(map(p.intersects, taken))]
        if free:
            taken.append(next((place for place in free if not _is_crossed(place, strokes)), free[0]))
            sheet.text(taken[-1], point.label, colour=sheet.ink.text)


def _is_crossed(place: QRectF, strokes: list[QLineF]) -> bool:
    diagonals = QLineF(place.topLeft(), place.bottomRight()), QLineF(place.bottomLeft(), place.topRight())
    crossing = QLineF.IntersectionType.BoundedIntersection
    return any(stroke.intersects(diagonal)[0] == crossing for stroke in strokes for diagonal in diagonals)
