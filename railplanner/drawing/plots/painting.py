"""The entry to the plots. Lengths are logical pixels, 96 to the inch: scale the painter for paper."""

from collections.abc import Collection

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from railplanner.analysis.report_items import BarPlot, BoxPlot, HeatMap, Histogram, Plot, XYPlot
from railplanner.drawing.palette import Palette
from railplanner.drawing.plots.bars import lies_level, paint_bars, paint_histogram
from railplanner.drawing.plots.boxes import paint_boxes
from railplanner.drawing.plots.heat import paint_heat_map
from railplanner.drawing.plots.ink import Ink
from railplanner.drawing.plots.sheet import LEFT, Hit, Sheet, plot_font
from railplanner.drawing.plots.xy import paint_xy

_MARGIN = 4
_LEAST_WIDTH, _LEAST_HEIGHT = 160, 120
_AROUND_ROWS = 104


def paint_plot(
    painter: QPainter, area: QRectF, plot: Plot, palette: Palette, selected: Collection[object] = ()
) -> list[Hit]:
    """Paints the title and the plot, but neither a background nor the caption. `selected` holds keys."""
    if area.width() < _LEAST_WIDTH or area.height() < _LEAST_HEIGHT:
        return []
    sheet = Sheet(painter, Ink(palette), selected)
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    area = area.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    if plot.title:
        head = QRectF(area.left(), area.top(), area.width(), 20)
        sheet.text(head, plot.title, LEFT, sheet.ink.text, plot_font(13, bold=True))
        area.adjust(0, 24, 0, 0)
    match plot:
        case XYPlot():
            paint_xy(sheet, area, plot)
        case BarPlot():
            paint_bars(sheet, area, plot)
        case Histogram():
            paint_histogram(sheet, area, plot)
        case BoxPlot():
            paint_boxes(sheet, area, plot)
        case HeatMap():
            paint_heat_map(sheet, area, plot)
    painter.restore()
    return sheet.hits


def height_for(plot: Plot, width: float) -> float:
    """The height at which that plot reads well. It can be painted at any other."""
    match plot:
        case HeatMap():
            rows = len(plot.rows) * min(max(220 / max(len(plot.rows), 1), 16), 40)
        case BoxPlot():
            rows = len(plot.boxes) * 32.0
        case BarPlot() if lies_level(plot, width - 2 * _MARGIN):
            rows = len(plot.categories) * (22 if plot.stacked else max(16 * len(plot.series), 22))
        case XYPlot():
            named = sum(bool(series.name) for series in plot.series)
            return min(max(0.5 * width, 240), 340) + 14 * min(max(named - 6, 0), 12)
        case _:
            return min(max(0.5 * width, 240), 340)
    return _AROUND_ROWS + max(rows, 40)
