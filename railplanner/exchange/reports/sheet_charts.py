"""Plots as the spreadsheet's own charts, which follow the cells that they are drawn from."""

from dataclasses import replace
from itertools import pairwise

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart
from openpyxl.chart.marker import Marker
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Color
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from railplanner.analysis.report_items import BarPlot, BoxPlot, HeatMap, Histogram, Plot, Point, Series, Table, XYPlot
from railplanner.exchange.safe_cells import xml_text

CHART_ROWS = 22
"""How many rows a chart covers."""
_COLOURS = ("0868AC", "D98C00", "008A66", "8856C7", "2FA7D9", "6B5B2E", "C46AA8", "3D4757")
_DASHES = ("solid", "dash", "sysDot", "dashDot")
_LINE_WIDTH = 19050
_GRID_COLOUR = "D9DEE6"

Chart = BarChart | LineChart | ScatterChart


def with_corners(plot: Plot) -> Plot:
    """A spreadsheet draws no steps, and would slope from each value to the next."""

    def cornered(series: Series) -> Series:
        points = [point for held, new in pairwise(series.points) for point in (Point(new.x, held.y), new)]
        return replace(series, points=(*series.points[:1], *points)) if series.style == "steps" else series

    return replace(plot, series=tuple(map(cornered, plot.series))) if isinstance(plot, XYPlot) else plot


def add_chart(sheet: Worksheet, plot: Plot, table: Table, header_row: int) -> None:
    """`table` holds the plot's numbers and is already on the sheet. The chart goes to its right."""
    first, last, width = header_row + 1, header_row + len(table.rows), len(table.columns)
    if isinstance(plot, HeatMap):
        scale = ColorScale([FormatObject("min"), FormatObject("max")], [Color("F2F7FC"), Color("7FB5DE")])
        sheet.conditional_formatting.add(
            f"B{first}:{get_column_letter(max(width, 2))}{last}", Rule("colorScale", colorScale=scale)
        )
        return
    chart = _scatter(sheet, plot, first) if isinstance(plot, XYPlot) else _by_category(sheet, plot, table, header_row)
    chart.title = xml_text(plot.title)
    if len(chart.series) < 2:
        chart.legend = None
    for axis in (chart.x_axis, chart.y_axis):
        if axis.majorGridlines is not None:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=_GRID_COLOUR))
    chart.width, chart.height = 22, 10.5
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.roundedCorners = False
    for title in (chart.title, chart.x_axis.title, chart.y_axis.title):
        if title is not None:
            title.overlay = False
    sheet.add_chart(chart, f"{get_column_letter(width + 2)}{header_row}")


def _scatter(sheet: Worksheet, plot: XYPlot, row: int) -> Chart:
    chart = ScatterChart(scatterStyle="lineMarker")
    for place, series in enumerate(plot.series):
        if not series.points:
            continue
        x, y = (Reference(sheet, column, row, column, row + len(series.points) - 1) for column in (2, 3))
        drawn = SeriesFactory(y, x, title=xml_text(series.name) or " ")
        colour = _colour(place if series.colour is None else series.colour)
        line = drawn.graphicalProperties.line
        if series.style == "points":
            line.noFill = True
        else:
            line.solidFill, line.width, line.prstDash = colour, _LINE_WIDTH, _DASHES[(series.dash or 0) % len(_DASHES)]
        drawn.marker = _dot(colour) if series.style in ("points", "front") else Marker("none")
        drawn.smooth = False
        chart.series.append(drawn)
        row += len(series.points)
    chart.x_axis.title, chart.y_axis.title = xml_text(plot.x.heading), xml_text(plot.y.heading)
    return chart


def _by_category(sheet: Worksheet, plot: BarPlot | Histogram | BoxPlot, table: Table, header_row: int) -> Chart:
    last = header_row + len(table.rows)
    chart = LineChart() if isinstance(plot, BoxPlot) else BarChart()
    chart.add_data(Reference(sheet, 2, header_row, len(table.columns), last), titles_from_data=True)
    chart.set_categories(Reference(sheet, 1, header_row + 1, 1, last))
    chart.y_axis.title = xml_text((plot.y if isinstance(plot, Histogram) else plot.measure).heading)
    for place, drawn in enumerate(chart.series):
        if isinstance(plot, BoxPlot):
            drawn.graphicalProperties.line.noFill = True
            drawn.marker = _dot(_colour(place))
        else:
            drawn.graphicalProperties.solidFill = _colour(place)
            drawn.invertIfNegative = False
    if isinstance(chart, BarChart) and isinstance(plot, BarPlot):
        if plot.horizontal:
            chart.type, chart.x_axis.scaling.orientation = "bar", "maxMin"
        if plot.stacked:
            chart.grouping, chart.overlap = "stacked", 100
    return chart


def _colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def _dot(colour: str) -> Marker:
    return Marker("circle", size=5, spPr=GraphicalProperties(solidFill=colour))
