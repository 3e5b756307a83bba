"""Plots on a sheet: their numbers, and the spreadsheet's own charts, which follow those cells."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from railplanner.analysis.report_items import BarPlot, BoxPlot, Cell, HeatMap, Histogram, Measure, Plot, Table, XYPlot
from railplanner.exchange.safe_cells import xml_text
from railplanner.exchange.workbooks import TIME_FORMATS

CHART_ROWS = 22
"""How many rows a chart covers."""
_COLOURS = ("#0868AC", "#D98C00", "#008A66", "#8856C7", "#2FA7D9", "#6B5B2E", "#C46AA8", "#3D4757")
_DASHES = ("solid", "dash", "round_dot", "dash_dot")
_GRID = {"major_gridlines": {"visible": True, "line": {"color": "#D9DEE6"}}}
_NAME = Measure("", "text")
_NO_LINE = {"none": True}
_MOST_SERIES = 255
"""Excel's limit. The numbers of the rest are still in the cells."""

Options = dict[str, Any]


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


def add_chart(workbook: Workbook, sheet: Worksheet, plot: Plot, table: Table, header_row: int) -> None:
    """`table` holds the plot's numbers and is already on the sheet. The chart goes to its right."""
    first, last, width = header_row + 1, header_row + len(table.rows), len(table.columns)
    if isinstance(plot, HeatMap):
        shades = {"type": "2_color_scale", "min_color": "#F2F7FC", "max_color": "#7FB5DE"}
        sheet.conditional_format(first, 1, last, width - 1, shades)
        return
    if isinstance(plot, XYPlot):
        kind, series = {"type": "scatter", "subtype": "straight_with_markers"}, [*_curves(sheet.name, plot, first)]
        x_axis, y_axis = _axis(plot.x), _axis(plot.y)
    else:
        kind, series = {"type": "line" if isinstance(plot, BoxPlot) else "column"}, []
        x_axis, y_axis = {}, _axis(plot.y if isinstance(plot, Histogram) else plot.measure)
        for column in range(1, width):
            colour, cells = _colour(column - 1), [sheet.name, first, column, last, column]
            look = {"line": _NO_LINE, "marker": _dot(colour)} if kind["type"] == "line" else {"fill": {"color": colour}}
            names = {"name": [sheet.name, header_row, column], "categories": [sheet.name, first, 0, last, 0]}
            series.append(names | look | {"values": cells})
        if kind["type"] == "column" and all(float(cell or 0) >= 0 for row in table.rows for cell in row[1:]):
            y_axis["min"] = 0
        if isinstance(plot, BarPlot) and plot.stacked:
            kind["subtype"] = "stacked"
        if isinstance(plot, BarPlot) and plot.horizontal:
            kind["type"], x_axis, y_axis = "bar", y_axis, {"reverse": True, "crossing": "max"}
    chart = workbook.add_chart(kind)
    for each in series[:_MOST_SERIES]:
        chart.add_series(each)
    chart.set_title(_name(plot.title) | {"name_font": {"size": 13}} if plot.title else {"none": True})
    chart.set_legend({"none": len(series) < 2})
    chart.set_x_axis(x_axis)
    chart.set_y_axis(y_axis)
    chart.set_size({"width": 830, "height": 400})
    sheet.insert_chart(header_row, width + 1, chart)


def _curves(sheet: str, plot: XYPlot, row: int) -> Iterator[Options]:
    for place, series in enumerate(plot.series):
        if count := len(series.corners()):
            colour = _colour(place if series.colour is None else series.colour)
            line = {"color": colour, "width": 1.5, "dash_type": _DASHES[(series.dash or 0) % len(_DASHES)]}
            yield _name(series.name or " ") | {
                "categories": [sheet, row, 1, row + count - 1, 1],
                "values": [sheet, row, 2, row + count - 1, 2],
                "line": _NO_LINE if series.style == "points" else line,
                "marker": _dot(colour) if series.style in ("points", "front") else {"type": "none"},
            }
            row += count


def _axis(measure: Measure) -> Options:
    number_format = "0%" if measure.kind == "percent" else TIME_FORMATS.get(measure.kind)
    return _name(measure.heading) | _GRID | {"num_format": number_format}


def _name(text: str) -> Options:
    """XlsxWriter would take a name such as “Go!A1” for a reference to a cell."""
    return {"name": xml_text(text).replace("!", "!\N{WORD JOINER}")} if text else {}


def _colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def _dot(colour: str) -> Options:
    return {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
