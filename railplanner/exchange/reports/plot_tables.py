"""The numbers behind each kind of plot."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from railplanner.analysis.report_items import BarPlot, BoxPlot, Cell, HeatMap, Histogram, Measure, Plot, Table, XYPlot

_NAME = Measure("", "text")


def plot_table(plot: Plot) -> Table:
    columns: list[Measure]
    rows: list[tuple[Cell, ...]]
    match plot:
        case XYPlot():
            # A spreadsheet draws no steps, and would slope from each value to the next.
            columns = [Measure("Series", "text"), plot.x, plot.y]
            rows = [(series.name, x, y) for series in plot.series for x, y in series.corners()]
        case BarPlot():
            columns = [_NAME, *(_named(plot.measure, bars.name) for bars in plot.series)]
            rows = list(zip(plot.categories, *(bars.values for bars in plot.series), strict=True))
        case Histogram():
            bins = [f"{plot.x.show(low)} to {plot.x.show(high)}" for low, high in pairwise(plot.edges)]
            columns = [Measure(plot.x.heading, "text"), *(_named(plot.y, bars.name) for bars in plot.series)]
            rows = list(zip(bins, *(bars.values for bars in plot.series), strict=True))
        case BoxPlot():
            marks = ("Least", "Lower quartile", "Median", "Upper quartile", "Most")
            columns = [_NAME, *(_named(plot.measure, mark) for mark in marks)]
            rows = [(box.name, *_quartiles(box.values)) for box in plot.boxes]
        case HeatMap():
            columns = [_NAME, *(_named(plot.measure, name) for name in plot.columns)]
            rows = [(name, *values) for name, values in zip(plot.rows, plot.values, strict=True)]
    return Table(plot.title, tuple(columns), tuple(rows), caption=plot.caption)


def _named(measure: Measure, title: str) -> Measure:
    return replace(measure, title=title or measure.title)


def _quartiles(values: tuple[float, ...]) -> list[Cell]:
    return np.percentile(values, [0, 25, 50, 75, 100]).tolist() if values else [None] * 5
