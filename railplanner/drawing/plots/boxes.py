"""Box plots, lying down so that long names fit. Whiskers reach the last value within 1.5 quartile ranges."""

import math

import numpy as np
from PySide6.QtCore import QCoreApplication, QLineF, QPointF, QRectF
from PySide6.QtGui import QColor

from railplanner.analysis.report_items import BoxPlot
from railplanner.drawing.plots.axes import guide_entries, level_axis, level_axis_height, paint_guides, row_names
from railplanner.drawing.plots.sheet import Hit, Sheet

_MOST_DOTS = 30


def paint_boxes(sheet: Sheet, area: QRectF, plot: BoxPlot) -> None:
    area = sheet.legend(area, guide_entries(sheet, plot.guides))
    samples = [np.sort([value for value in box.values if math.isfinite(value)]) for box in plot.boxes]
    ends = [float(sample[end]) for sample in samples if len(sample) for end in (0, -1)]
    field = row_names(sheet, area.adjusted(0, 0, -18, -level_axis_height(plot.measure)), [b.name for b in plot.boxes])
    axis = level_axis(sheet, field, plot.measure, [*ends, *(guide.value for guide in plot.guides)], pad=0.03)
    paint_guides(sheet, axis, plot.guides)
    pitch = field.height() / max(len(plot.boxes), 1)
    half = min(0.3 * pitch, 13)
    for row, (box, sample) in enumerate(zip(plot.boxes, samples, strict=True)):
        if not len(sample):
            continue
        colour, y = sheet.ink.series(box.colour or 0), field.top() + (row + 0.5) * pitch
        lower, median, upper = np.quantile(sample, [0.25, 0.5, 0.75]).tolist()
        inside = (sample >= lower - 1.5 * (upper - lower)) & (sample <= upper + 1.5 * (upper - lower))
        for quartile, end in ((lower, sample[inside][0]), (upper, sample[inside][-1])):
            sheet.line(QLineF(axis.at(quartile), y, axis.at(end), y), colour, 1.3)
            sheet.line(QLineF(axis.at(end), y - half / 2, axis.at(end), y + half / 2), colour, 1.3)
        body, wash = QRectF(QPointF(axis.at(lower), y - half), QPointF(axis.at(upper), y + half)), QColor(colour)
        wash.setAlphaF(0.25)
        sheet.painter.fillRect(body, wash)
        sheet.outline(body, *((sheet.ink.text, 2) if sheet.is_selected(box.key) else (colour, 1.3)))
        sheet.line(QLineF(axis.at(median), y - half, axis.at(median), y + half), sheet.ink.text, 2)
        for value in np.unique(sample if len(sample) <= _MOST_DOTS else sample[~inside]).tolist():
            sheet.marker(QPointF(axis.at(value), y), "circle", colour, 2.6)
        words = QCoreApplication.translate("plots", "Median {}\nQuartiles {} – {}\nRange {} – {}")
        figures = words.format(*map(plot.measure.show, (median, lower, upper, sample[0], sample[-1])))
        reach = QRectF(QPointF(axis.at(sample[0]) - 4, y - half), QPointF(axis.at(sample[-1]) + 4, y + half))
        sheet.hits.append(Hit(reach, f"{box.name}\n{figures}", box.key))
