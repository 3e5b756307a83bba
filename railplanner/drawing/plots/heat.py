"""Heat maps."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPolygonF

from railplanner.analysis.report_items import HeatMap
from railplanner.drawing.plots.axes import column_names, row_names
from railplanner.drawing.plots.ink import HeatScale
from railplanner.drawing.plots.sheet import LEFT, LINE, Hit, Sheet, plot_font

_KEY_STEPS = 5
_TALL = 22


def paint_heat_map(sheet: Sheet, area: QRectF, plot: HeatMap) -> None:
    known = [value for row in plot.values for value in row if value is not None and math.isfinite(value)]
    known += [value for value in (plot.measure.low, plot.measure.high) if value is not None]
    scale = HeatScale(sheet.ink, min(known, default=0), max(known, default=1), plot.threshold, plot.marks_below)
    _paint_key(sheet, QRectF(area.left(), area.top(), area.width(), LINE), plot, scale)
    is_tall = len(plot.rows) > _TALL
    above, below = LINE + 8 + (is_tall + bool(plot.row_title)) * LINE, (2 if plot.column_title else 1) * LINE + 4
    field = row_names(sheet, area.adjusted(0, above, -8, -below), plot.rows)
    column_names(sheet, field, plot.columns)
    sheet.text(QRectF(area.left(), area.top() + LINE + 6, area.width(), LINE), plot.row_title, LEFT)
    if is_tall:
        # The foot of a tall map is out of sight while its head is read.
        column_names(sheet, field.adjusted(0, 0, 0, -field.height() - LINE - 6), plot.columns)
    sheet.text(QRectF(field.left(), field.bottom() + LINE + 4, field.width(), LINE), plot.column_title)
    width, height = field.width() / max(len(plot.columns), 1), field.height() / max(len(plot.rows), 1)
    joint, small = 0.5 * (min(width, height) > 6), plot_font(10)
    shows_values = height >= 13 and 0.92 * sheet.width_of(*map(plot.measure.show, known)) <= width - 1
    for row, values in enumerate(plot.values):
        for column, value in enumerate(values):
            if value is None or not math.isfinite(value):
                continue
            cell = QRectF(field.left() + column * width, field.top() + row * height, width, height)
            face, colour = cell.adjusted(joint, joint, -joint, -joint), scale.colour(value)
            sheet.painter.fillRect(face, colour)
            if scale.is_marked(value):
                _notch(sheet, face, colour)
            if shows_values and value:
                sheet.text(cell, plot.measure.show(value), colour=_ink_on(colour), font=small)
            key = plot.keys[row][column] if plot.keys else None
            if sheet.is_selected(key):
                sheet.outline(face.adjusted(0.5, 0.5, -0.5, -0.5), sheet.ink.text)
            tip = f"{plot.rows[row]}\n{plot.columns[column]}\n{plot.measure.show_with_unit(value)}"
            sheet.hits.append(Hit(cell, tip, key))


def _paint_key(sheet: Sheet, area: QRectF, plot: HeatMap, scale: HeatScale) -> None:
    x = area.left()

    def write(text: str) -> float:
        sheet.text(QRectF(x, area.top(), min(sheet.width_of(text), area.right() - x), LINE), text, LEFT)
        return x + sheet.width_of(text) + 5

    x = write(plot.measure.heading) + 4
    if not plot.marks_below:
        x = write(plot.measure.show(scale.low))
        for step in range(_KEY_STEPS):
            value = scale.low + (scale.top - scale.low) * step / (_KEY_STEPS - 1)
            sheet.painter.fillRect(QRectF(x + 16 * step, area.top() + 3, 16, 10), scale.colour(min(value, scale.top)))
        x += 16 * _KEY_STEPS + 5
        x = write(plot.measure.show(scale.top)) + 12
    if plot.threshold is not None:
        swatch = QRectF(x, area.top() + 3, 16, 10)
        sheet.painter.fillRect(swatch, scale.marked_colour)
        _notch(sheet, swatch, scale.marked_colour)
        x += 21
        write(f"{'<' if plot.marks_below else '>'} {plot.measure.show(plot.threshold)}")


def _notch(sheet: Sheet, cell: QRectF, colour: QColor) -> None:
    size, corner = min(5.0, cell.height() / 2, cell.width() / 2), cell.topRight()
    sheet.painter.setPen(Qt.PenStyle.NoPen)
    sheet.painter.setBrush(_ink_on(colour))
    sheet.painter.drawPolygon(QPolygonF([corner, corner - QPointF(size, 0), corner + QPointF(0, size)]))


def _ink_on(colour: QColor) -> QColor:
    is_light = 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF() > 0.55
    return QColor(Qt.GlobalColor.black if is_light else Qt.GlobalColor.white)
