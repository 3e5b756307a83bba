"""One plot as a picture, always on white."""

from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from railplanner.analysis.report_items import Plot
from railplanner.drawing.canvas import ensure_application
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.devices import Drawing, drawing_image, drawing_pdf, drawing_svg, png_bytes
from railplanner.drawing.paper.sizes import UNITS_PER_INCH
from railplanner.drawing.plots.marks import height_for
from railplanner.model.errors import InputError

_WIDTH, _BORDER, _PIXELS_PER_INCH = 800, 12, 96
_UNITS_PER_PIXEL = UNITS_PER_INCH / _PIXELS_PER_INCH


def plot_image(plot: Plot, width: int = _WIDTH, scale: int = 2) -> QImage:
    return drawing_image(*_drawing(plot, width), scale * _PIXELS_PER_INCH)


def picture_bytes(plot: Plot, name: Path, width: int = _WIDTH) -> bytes:
    """The content for a file of that name: PNG, SVG or PDF."""
    match name.suffix.lower():
        case ".png":
            return png_bytes(plot_image(plot, width))
        case ".svg":
            return drawing_svg(*_drawing(plot, width), plot.title, plot.caption)
        case ".pdf":
            return drawing_pdf(*_drawing(plot, width), plot.title)
    raise InputError(f"“{name.name}” names no kind of picture; end the name in .png, .svg or .pdf.")


def _drawing(plot: Plot, width: int) -> tuple[QSizeF, Drawing]:
    from railplanner.drawing.plots.matplotlib_figure import paint_plot

    ensure_application()
    area = QRectF(0, 0, width, round(height_for(plot, width - 2 * _BORDER)) + 2 * _BORDER)

    def paint(painter: QPainter) -> None:
        painter.scale(_UNITS_PER_PIXEL, _UNITS_PER_PIXEL)
        painter.fillRect(area, QColor(LIGHT.background))
        paint_plot(painter, area.adjusted(_BORDER, _BORDER, -_BORDER, -_BORDER), plot)

    return area.size() * _UNITS_PER_PIXEL, paint
