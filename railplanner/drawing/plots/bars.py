"""Bars and histograms."""

import math
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF

from railplanner.analysis.report_items import BarPlot, Bars, Guide, Histogram
from railplanner.drawing.plots.axes import (
    Axis,
    column_names,
    guide_entries,
    level_axis,
    level_axis_height,
    paint_guides,
    row_names,
    upright_axis,
)
from railplanner.drawing.plots.sheet import LEFT, LINE, Entry, Hit, Sheet, plot_font

_THICKEST = 56
_SHORT_NAME = 8


def lies_level(plot: BarPlot, width: float) -> bool:
    """Bars lie down when asked to, and when their names would not fit under them."""
    metrics = QFontMetricsF(plot_font())
    widest = max((metrics.horizontalAdvance(name) for name in plot.categories if len(name) > _SHORT_NAME), default=0)
    return plot.horizontal or (widest > 0 and (widest + 10) * len(plot.categories) > width - 90)


def paint_bars(sheet: Sheet, area: QRectF, plot: BarPlot) -> None:
    is_level = lies_level(plot, area.width())
    area = _legend(sheet, area, plot.series, plot.guides)
    spans = [_spans(plot, category) for category in range(len(plot.categories))]
    ends = [0.0, *(end for group in spans for _, _, end in group), *(guide.value for guide in plot.guides)]
    if is_level:
        room = sheet.width_of(*(plot.measure.show(end) for end in ends)) + 6
        rows = row_names(sheet, area.adjusted(0, 0, -max(room, 18), -level_axis_height(plot.measure)), plot.categories)
        axis = level_axis(sheet, rows, plot.measure, ends)
    else:
        axis = upright_axis(sheet, area, plot.measure, ends, LINE + 6, pad=0.06)
        column_names(sheet, axis.area, plot.categories)
    paint_guides(sheet, axis, plot.guides)
    field = axis.area
    pitch = (field.height() if is_level else field.width()) / max(len(plot.categories), 1)
    abreast = 1 if plot.stacked else max(len(plot.series), 1)
    thickness = min(0.72 * pitch / abreast, _THICKEST / (2 if is_level else 1))
    for category, group in enumerate(spans):
        key = plot.keys[category] if plot.keys else None
        first = (field.top() if is_level else field.left()) + (category + 0.5) * pitch - abreast * thickness / 2
        for index, start, end in group:
            series, side = plot.series[index], first + (0 if plot.stacked else index * thickness)
            bar = _bar(axis, start, end, side, thickness - (abreast > 1 and thickness > 4))
            sheet.painter.fillRect(bar, _colour(sheet, series, index))
            if sheet.is_selected(key):
                sheet.outline(bar, sheet.ink.text)
            lines = (plot.categories[category], series.name, plot.measure.show_with_unit(end - start))
            reach = bar.adjusted(0, 0, 4, 0) if is_level else bar.adjusted(0, -4, 0, 0)
            sheet.hits.append(Hit(reach, "\n".join(filter(None, lines)), key))
            if not plot.stacked or (index == group[-1][0] and all(a <= b for _, a, b in group)):
                _write_value(
                    sheet, bar, plot.measure.show(end), is_level, end < 0, pitch if abreast == 1 else thickness
                )


def paint_histogram(sheet: Sheet, area: QRectF, plot: Histogram) -> None:
    area = _legend(sheet, area, plot.series, plot.guides)
    counts = [0, *(value for series in plot.series for value in series.values)]
    y = upright_axis(sheet, area, plot.y, counts, level_axis_height(plot.x))
    x = level_axis(sheet, y.area, plot.x, [*plot.edges, *(guide.value for guide in plot.guides)], fit=True, grid=False)
    for position, (low, high) in enumerate(pairwise(plot.edges)):
        joint = max(0.18 * (x.at(high) - x.at(low)) * (len(plot.series) > 1), 1.5)
        width = max(x.at(high) - x.at(low) - joint, 0.5) / max(len(plot.series), 1)
        for index, series in enumerate(plot.series):
            if count := series.values[position]:
                bar = _bar(y, 0, count, x.at(low) + joint / 2 + index * width, width)
                sheet.painter.fillRect(bar, _colour(sheet, series, index))
                span = f"{plot.x.show(low)} – {plot.x.show_with_unit(high)}"
                lines = (series.name, span, f"{plot.y.title}: {plot.y.show(count)}")
                sheet.hits.append(Hit(bar.adjusted(0, -4, 0, 0), "\n".join(filter(None, lines))))
    paint_guides(sheet, x, plot.guides)


def _legend(sheet: Sheet, area: QRectF, series: Sequence[Bars], guides: Sequence[Guide]) -> QRectF:
    entries = [Entry(bars.name, _colour(sheet, bars, index), "block") for index, bars in enumerate(series) if bars.name]
    return sheet.legend(area, entries * (len(series) > 1) + guide_entries(sheet, guides))


def _colour(sheet: Sheet, series: Bars, index: int) -> QColor:
    return sheet.ink.series(index if series.colour is None else series.colour)


def _spans(plot: BarPlot, category: int) -> list[tuple[int, float, float]]:
    """The series, the foot and the head of each bar. Negative values stack downwards."""
    spans, reached = [], {False: 0.0, True: 0.0}
    for index, series in enumerate(plot.series):
        if (value := series.values[category]) is not None and math.isfinite(value):
            start = reached[value < 0] if plot.stacked else 0.0
            reached[value < 0] = start + value
            spans.append((index, start, start + value))
    return spans


def _bar(axis: Axis, start: float, end: float, side: float, thickness: float) -> QRectF:
    a, b = sorted((axis.at(start), axis.at(end)))
    if axis.is_level:
        return QRectF(QPointF(a, side), QPointF(b, side + thickness))
    return QRectF(QPointF(side, a), QPointF(side + thickness, b))


def _write_value(sheet: Sheet, bar: QRectF, text: str, is_level: bool, is_negative: bool, room: float) -> None:
    """Right of a lying bar and above a standing one, where it touches no neighbour."""
    width = sheet.width_of(text)
    if is_level and room >= 11:
        sheet.text(QRectF(bar.right() + 4, bar.top(), width, bar.height()), text, LEFT, sheet.ink.text)
    elif not is_level and room >= width + 2:
        top = bar.bottom() if is_negative else bar.top() - LINE
        sheet.text(QRectF(bar.center().x() - width / 2, top, width, LINE), text, colour=sheet.ink.text)
