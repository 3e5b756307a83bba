"""Turns each kind of plot into curves, markers and rectangles, in the units of its data."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QCoreApplication

from railplanner.analysis.report_items import BarPlot, Bars, BoxPlot, Guide, HeatMap, Histogram, Plot, XYPlot
from railplanner.drawing.palette import Palette
from railplanner.drawing.plots.fonts import shortened, text_width
from railplanner.drawing.plots.scales import HeatScale, NameScale, Scale, ValueScale

MarkerShape = Literal["circle", "square", "diamond", "triangle", "cross", "corner"]
_SHAPES: tuple[MarkerShape, ...] = ("circle", "square", "diamond", "triangle")
OUTLINES = {"diamond": [(0, 1), (1, 0), (0, -1), (-1, 0), (0, 1)], "corner": [(0, 0), (-1, 0), (0, -1), (0, 0)]}
"""Of the shapes that the libraries lack, with y upwards."""
_MOST_DOTS, _SHORT_NAME, _THICKEST_BAR = 30, 8, 56
_AROUND_ROWS = 112
RIGHT_MARGIN = 28
"""Room for half of the last tick's label."""


class Curve(NamedTuple):
    points: Sequence[tuple[float, float]]
    colour: str
    """As in all marks, "#rrggbb" or "#rrggbbaa"."""
    width: float = 1.3
    dash: int = 0


class Marker(NamedTuple):
    x: float
    y: float
    shape: MarkerShape
    colour: str
    size: float
    """In pixels. One of no size is only there for its tip and label."""
    tip: str = ""
    key: object = None
    label: str = ""
    is_ringed: bool = False


class Rectangle(NamedTuple):
    x: tuple[float, float]
    y: tuple[float, float]
    colour: str
    tip: str
    key: object = None
    label: str = ""
    label_side: Literal["inside", "right", "above", "below"] = "inside"
    edge: str | None = None


class LegendEntry(NamedTuple):
    name: str
    colour: str
    shape: MarkerShape | None = "square"
    dash: int | None = None


def height_for(plot: Plot, width: float) -> float:
    """The height at which that plot reads well. It can be drawn at any other."""
    usual = min(max(0.5 * width, 240), 340)
    match plot:
        case HeatMap():
            rows = len(plot.rows) * min(max(220 / max(len(plot.rows), 1), 16), 40)
        case BoxPlot():
            rows = len(plot.boxes) * 32.0
        case BarPlot() if _lies_level(plot, width):
            rows = len(plot.categories) * (22 if plot.stacked else max(16 * len(plot.series), 22))
        case XYPlot():
            return usual + 14 * min(max(sum(bool(series.name) for series in plot.series) - 6, 0), 12)
        case _:
            return usual
    return _AROUND_ROWS + max(rows, 40)


def _lies_level(plot: BarPlot, width: float) -> bool:
    """Bars lie down when asked to, and when their names would not fit under them."""
    long = [name for name in plot.categories if len(name) > _SHORT_NAME]
    return plot.horizontal or (bool(long) and (text_width(*long) + 8) * len(plot.categories) > width - 100)


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))


class PlotMarks:
    """All that pyqtgraph or matplotlib needs to draw a plot of that size."""

    x: Scale
    y: Scale

    def __init__(self, plot: Plot, palette: Palette, width: float, height: float) -> None:
        self.palette, self._width, self._height = palette, width, height
        self.curves: list[Curve] = []
        self.markers: list[Marker] = []
        self.rectangles: list[Rectangle] = []
        self.legend: list[LegendEntry] = []
        match plot:
            case XYPlot():
                self._add_series(plot)
            case BarPlot():
                self._add_bars(plot)
            case Histogram():
                self._add_histogram(plot)
            case BoxPlot():
                self._add_boxes(plot)
            case HeatMap():
                self._add_heat_map(plot)
        self._fit_legend()

    def rectangles_by_look(self) -> dict[tuple[str, str | None], NDArray[np.float64]]:
        """For each colour and edge, four rows: the first x of its rectangles, the second x, and both y."""
        alike = defaultdict(list)
        for each in self.rectangles:
            alike[each.colour, each.edge].append((*each.x, *each.y))
        return {look: np.array(sides, float).T for look, sides in alike.items()}

    def curves_by_look(self) -> dict[tuple[str, float, int], NDArray[np.float64]]:
        """For each colour, width and dash, a row of x and one of y, in which NaN parts the curves."""
        alike = defaultdict(list)
        for each in self.curves:
            alike[each.colour, each.width, each.dash].extend([*each.points, (math.nan, math.nan)])
        return {look: np.array(points, float).T for look, points in alike.items()}

    def _add_series(self, plot: XYPlot) -> None:
        entries = {}
        for index, series in sorted(enumerate(plot.series), key=lambda pair: not pair[1].faint):
            place = index if series.colour is None else series.colour
            colour = self.palette.series_colour(place) + "59" * series.faint
            shape = _SHAPES[(place if series.dash is None else series.dash) % len(_SHAPES)]
            is_curve, dash = series.style in ("line", "steps"), None if series.style == "points" else series.dash or 0
            entries[index] = LegendEntry(series.name, colour, None if is_curve else shape, dash)
            if dash is not None:
                self.curves.append(Curve(series.corners(), colour, 2 if is_curve and not series.faint else 1.4, dash))
            points = [point for point in series.points if math.isfinite(point.x) and math.isfinite(point.y)]
            is_sparse = series.style == "line" and not series.is_bare and len(points) <= _MOST_DOTS
            size = 0 if is_curve and not is_sparse and len(points) > 1 else 6.4 if is_curve or series.faint else 9
            size *= {"square": 0.85, "circle": 1}.get(shape, 1.25)
            for point in points:
                values = ((plot.x, point.x), (plot.y, point.y))
                readings = (f"{each.title}: {each.show_with_unit(value)}".removeprefix(": ") for each, value in values)
                tip = _lines(point.tip or point.label or series.name, *readings)
                marker = Marker(point.x, point.y, shape, colour, size, tip, point.key, point.label, point.marked)
                crossed = marker._replace(shape="cross", colour=self.palette.conflict, size=10)
                self.markers.append(crossed if point.conflict else marker)
        self.legend = [entry for _, entry in sorted(entries.items()) if entry.name and len(entries) > 1]
        has_points = any(entry.shape for entry in entries.values())
        self.x = ValueScale(plot.x, (marker.x for marker in self.markers), 0.05 * has_points)
        self.y = ValueScale(plot.y, [*(marker.y for marker in self.markers), *(g.value for g in plot.guides)], 0.07)
        self._add_guides(plot.guides, on_x=False)

    def _add_bars(self, plot: BarPlot) -> None:
        is_level, colours = _lies_level(plot, self._width), self._name_bars(plot.series)
        abreast = 1 if plot.stacked else max(len(plot.series), 1)
        length = 2 * (self._height - _AROUND_ROWS) if is_level else self._width - 60
        thickness = min(0.72 / abreast, _THICKEST_BAR * len(plot.categories) / max(length, 1))
        ends = [0.0, *(guide.value for guide in plot.guides)]
        for place, category in enumerate(plot.categories):
            values = [series.values[place] for series in plot.series]
            known = {index: value for index, value in enumerate(values) if value is not None and math.isfinite(value)}
            reached = {False: 0.0, True: 0.0}
            for index, value in known.items():
                # Negative values stack downwards.
                start = reached[value < 0] if plot.stacked else 0.0
                ends.append(end := start + value)
                reached[value < 0] = end
                side = place + ((0 if plot.stacked else index) - abreast / 2) * thickness
                far_side = side + thickness * (0.94 if abreast > 1 else 1)
                x, y = ((start, end), (-side, -far_side)) if is_level else ((side, far_side), (start, end))
                tip = _lines(category, plot.series[index].name, plot.measure.show_with_unit(value))
                is_total = not plot.stacked or (index == max(known) and min(known.values()) >= 0)
                key, label = plot.keys[place] if plot.keys else None, plot.measure.show(end) * is_total
                bar = Rectangle(x, y, colours[index], tip, key, label, "below" if end < 0 else "above")
                self.rectangles.append(bar._replace(label_side="right") if is_level else bar)
        names = NameScale(plot.categories, 0.4 * self._width, are_rows=is_level)
        label_room = (text_width(*map(plot.measure.show, ends)) + 6) / (0.5 * self._width) if is_level else 0.1
        scale = ValueScale(plot.measure, ends, label_room)
        self.x, self.y = (scale, names) if is_level else (names, scale)
        self._add_guides(plot.guides, on_x=is_level)

    def _add_histogram(self, plot: Histogram) -> None:
        colours = self._name_bars(plot.series)
        for place, (low, high) in enumerate(pairwise(plot.edges)):
            joint = (high - low) * (0.09 if len(plot.series) > 1 else 0.03)
            sides = np.linspace(low + joint, high - joint, len(plot.series) + 1).tolist()
            for series, colour, x in zip(plot.series, colours, pairwise(sides), strict=True):
                if count := series.values[place]:
                    span = f"{plot.x.show(low)} – {plot.x.show_with_unit(high)}"
                    tip = _lines(series.name, span, f"{plot.y.title}: {plot.y.show(count)}")
                    self.rectangles.append(Rectangle(x, (0, count), colour, tip))
        self.x = ValueScale(plot.x, [*plot.edges, *(guide.value for guide in plot.guides)])
        self.y = ValueScale(plot.y, [0, *(bar.y[1] for bar in self.rectangles)], 0.07)
        self._add_guides(plot.guides, on_x=True)

    def _add_boxes(self, plot: BoxPlot) -> None:
        """They lie down, so that long names fit. Whiskers reach the last value within 1.5 quartile ranges."""
        half = min(0.3, 13 * len(plot.boxes) / max(self._height - _AROUND_ROWS, 1))
        words = QCoreApplication.translate("plots", "Median {}\nQuartiles {} – {}\nRange {} – {}")
        for row, box in enumerate(plot.boxes):
            if not (sample := sorted(filter(math.isfinite, box.values))):
                continue
            colour, y = self.palette.series_colour(box.colour or 0), -row
            lower, median, upper = np.quantile(sample, [0.25, 0.5, 0.75]).tolist()
            inside = [each for each in sample if lower - 1.5 * (upper - lower) <= each <= upper + 1.5 * (upper - lower)]
            tip = _lines(box.name, words.format(*map(plot.measure.show, (median, lower, upper, sample[0], sample[-1]))))
            for quartile, end in ((lower, inside[0]), (upper, inside[-1])):
                self.curves.append(Curve([(quartile, y), (end, y), (end, y - half / 2), (end, y + half / 2)], colour))
            body = Rectangle((lower, upper), (y - half, y + half), colour + "40", tip, box.key, edge=colour)
            self.rectangles.append(body)
            self.curves.append(Curve([(median, y - half), (median, y + half)], self.palette.text, 2))
            dots = set(sample) - set(inside if len(sample) > _MOST_DOTS else ())
            self.markers += [Marker(value, y, "circle", colour, 5.2, tip, box.key) for value in dots]
        values = [*(value for box in plot.boxes for value in box.values), *(guide.value for guide in plot.guides)]
        self.x = ValueScale(plot.measure, values, 0.04)
        self.y = NameScale([box.name for box in plot.boxes], 0.4 * self._width, are_rows=True)
        self._add_guides(plot.guides, on_x=True)

    def _add_heat_map(self, plot: HeatMap) -> None:
        cells = {
            (row, column): value
            for row, values in enumerate(plot.values)
            for column, value in enumerate(values)
            if value is not None and math.isfinite(value)
        }
        known = [*cells.values(), *(end for end in (plot.measure.low, plot.measure.high) if end is not None)]
        scale = HeatScale(self.palette, min(known, default=0), max(known, default=1), plot.threshold, plot.marks_below)
        is_roomy = 12 * len(plot.columns) < self._width and 8 * len(plot.rows) < self._height
        places = defaultdict(list)
        for place, value in cells.items():
            places[value].append(place)
        # Where cells are thinner than a pixel, those that matter come last and stay visible.
        for value in sorted(places, reverse=plot.marks_below):
            colour, reading, label = scale.colour(value), plot.measure.show_with_unit(value), plot.measure.show(value)
            edge = self.palette.background if is_roomy else colour
            for row, column in places[value]:
                x, y = (column - 0.5, column + 0.5), (-row - 0.5, -row + 0.5)
                tip = _lines(plot.rows[row], plot.columns[column], reading)
                key = plot.keys[row][column] if plot.keys else None
                self.rectangles.append(Rectangle(x, y, colour, tip, key, label * bool(value), edge=edge))
                if is_roomy and scale.is_marked(value):
                    self.markers.append(Marker(x[1], y[1], "corner", edge, 12))
        steps = [] if plot.marks_below else np.linspace(scale.low, scale.top, 4).tolist()
        shades = {plot.measure.show(value): scale.colour(value) for value in steps}
        if plot.threshold is not None:
            shades[f"{'<' if plot.marks_below else '>'} {plot.measure.show(plot.threshold)}"] = self.palette.series[1]
        self.legend = [LegendEntry(*shade) for shade in shades.items()]
        self.legend[:1] = [first._replace(name=f"{plot.measure.heading} {first.name}") for first in self.legend[:1]]
        self.x = NameScale(plot.columns, 0.4 * self._width, plot.column_title)
        self.y = NameScale(plot.rows, 0.4 * self._width, plot.row_title, are_rows=True)

    def _name_bars(self, series: Sequence[Bars]) -> list[str]:
        """Returns their colours."""
        places = [place if bars.colour is None else bars.colour for place, bars in enumerate(series)]
        colours = [*map(self.palette.series_colour, places)]
        entries = map(LegendEntry, (bars.name for bars in series), colours)
        self.legend = [entry for entry in entries if entry.name and len(series) > 1]
        return colours

    def _add_guides(self, guides: Sequence[Guide], *, on_x: bool) -> None:
        """They are named in the legend, where their labels cannot cover data."""
        for guide in guides:
            ends = (self.y.low, self.y.high) if on_x else (self.x.low, self.x.high)
            points = [(guide.value, end) if on_x else (end, guide.value) for end in ends]
            self.curves.append(Curve(points, self.palette.text, 1.1, dash=1))
        self.legend += [LegendEntry(guide.label, self.palette.text, None, 1) for guide in guides if guide.label]

    def _fit_legend(self) -> None:
        """Into as many columns as fit, and about a third of the height."""
        rows, columns = max(int(self._height / 44), 1), max(min(len(self.legend), int(self._width / 48)), 1)
        entries = [entry._replace(name=shortened(entry.name, self._width - 60)) for entry in self.legend]
        widths = [text_width(entry.name) + 48 for entry in entries[: rows * columns]]
        while columns > 1 and sum(max(widths[n : rows * columns : columns]) for n in range(columns)) > self._width - 12:
            columns -= 1
        if len(entries) > (most := rows * columns):
            entries[most - 1 :] = [LegendEntry(f"… +{len(entries) - most + 1}", self.palette.text, None)]
        self.legend, self.legend_columns = entries, columns
