"""Lays out and paints the axes of a plot, and maps values into the area between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF

from railplanner.analysis.report_items import Guide, Measure
from railplanner.drawing.plots.sheet import CENTRE, LEFT, LINE, RIGHT, Entry, Sheet
from railplanner.drawing.plots.ticks import Ticks, ticks_for

Values = Sequence[float | None]
_GAP = 6


@dataclass(frozen=True)
class Axis:
    ticks: Ticks
    area: QRectF
    is_level: bool
    """Runs from left to right, rather than upwards."""

    def at(self, value: float) -> float:
        share, area = self.ticks.share(value), self.area
        return area.left() + share * area.width() if self.is_level else area.bottom() - share * area.height()

    def across(self, value: float) -> QLineF:
        at, area = self.at(value), self.area
        return QLineF(at, area.top(), at, area.bottom()) if self.is_level else QLineF(area.left(), at, area.right(), at)


def upright_axis(sheet: Sheet, area: QRectF, measure: Measure, values: Values, below: float, pad: float = 0) -> Axis:
    """Paints the y axis with its grid, keeping `below` free for the x axis. Its heading stands level, above it."""
    top = area.top() + (LINE + 10 if measure.heading else 8)
    height = area.bottom() - below - top
    ticks = ticks_for(measure, values, int(height / 28), pad=pad)
    left = area.left() + sheet.width_of(*ticks.labels) + _GAP
    axis = Axis(ticks, QRectF(left, top, area.right() - left - 18, height), is_level=False)
    sheet.text(QRectF(area.left(), area.top(), area.width(), LINE), ticks.heading, LEFT)
    for value, label in zip(ticks.values, ticks.labels, strict=True):
        sheet.line(axis.across(value), sheet.ink.axis if value in (0, ticks.low) else sheet.ink.grid)
        sheet.text(QRectF(area.left(), axis.at(value) - LINE / 2, left - area.left() - _GAP, LINE), label, RIGHT)
    return axis


def level_axis_height(measure: Measure) -> float:
    return 2 * LINE + _GAP if measure.heading else LINE + _GAP


def level_axis(
    sheet: Sheet,
    area: QRectF,
    measure: Measure,
    values: Values,
    *,
    pad: float = 0,
    fit: bool = False,
    grid: bool = True,
) -> Axis:
    """Paints the x axis under `area`, with as many ticks as their labels allow."""
    for most in range(max(int(area.width() / 56), 2), 1, -1):
        ticks = ticks_for(measure, values, most, pad=pad, fit=fit)
        if len(ticks.values) * (sheet.width_of(*ticks.labels) + 10) <= area.width():
            break
    axis, foot = Axis(ticks, area, is_level=True), area.bottom()
    for value, label in zip(ticks.values, ticks.labels, strict=True):
        x, width = axis.at(value), sheet.width_of(label)
        if grid:
            sheet.line(axis.across(value), sheet.ink.axis if value == 0 else sheet.ink.grid)
        sheet.line(QLineF(x, foot, x, foot + 3), sheet.ink.axis)
        sheet.text(QRectF(min(x - width / 2, area.right() + 20 - width), foot + 4, width, LINE), label)
    sheet.line(QLineF(area.bottomLeft(), area.bottomRight()), sheet.ink.axis)
    sheet.text(QRectF(area.left(), foot + LINE + _GAP, area.width(), LINE), ticks.heading)
    return axis


def row_names(sheet: Sheet, area: QRectF, names: Sequence[str]) -> QRectF:
    """Paints a name beside each of so many equal rows, and gives the area to the right of them."""
    width = min(sheet.width_of(*names), 0.4 * area.width())
    pitch = area.height() / max(len(names), 1)
    for row in range(0, len(names), math.ceil(11.5 / pitch)):
        place = QRectF(area.left(), area.top() + row * pitch, width, pitch)
        sheet.text(place, names[row], RIGHT, sheet.ink.text)
    return area.adjusted(width + 8, 0, 0, 0)


def column_names(sheet: Sheet, area: QRectF, names: Sequence[str]) -> None:
    """Under each of so many equal columns; only every nth, where they would touch."""
    pitch = area.width() / max(len(names), 1)
    every = max(math.ceil((sheet.width_of(*names) + 6) / pitch), 1)
    for column in range(0, len(names), every):
        left = area.left() + (column + 0.5 - every / 2) * pitch
        sheet.text(QRectF(left, area.bottom() + 4, every * pitch, LINE), names[column], CENTRE, sheet.ink.text)


def guide_entries(sheet: Sheet, guides: Sequence[Guide]) -> list[Entry]:
    """Guides are named in the legend, where their labels cannot cover data."""
    return [Entry(guide.label, sheet.ink.text, dash=1) for guide in guides if guide.label]


def paint_guides(sheet: Sheet, axis: Axis, guides: Sequence[Guide]) -> None:
    for guide in guides:
        sheet.line(axis.across(guide.value), sheet.ink.text, 1.1, dash=1)
