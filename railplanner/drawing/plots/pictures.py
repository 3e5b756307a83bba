"""One plot as a picture, always on white."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from railplanner.analysis.report_items import Plot
from railplanner.drawing.canvas import ensure_application
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.plots.painting import height_for, paint_plot
from railplanner.model.errors import InputError

_WIDTH = 800
_BORDER = 12
_DPI = 96


def plot_image(plot: Plot, width: int = _WIDTH, scale: int = 2) -> QImage:
    size = _size(plot, width)
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    _paint(image, size, plot, scale)
    return image


def picture_bytes(plot: Plot, name: Path, width: int = _WIDTH) -> bytes:
    """The content for a file of that name: PNG, SVG or PDF."""
    size, buffer = _size(plot, width), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    match name.suffix.lower():
        case ".png":
            QImageWriter(buffer, b"png").write(plot_image(plot, width))
        case ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(_DPI)
            drawing.setSize(size)
            drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
            _paint(drawing, size, plot)
        case ".pdf":
            page = QPdfWriter(buffer)
            page.setResolution(_DPI)
            page.setPageSize(
                QPageSize(QSizeF(size) / _DPI, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
            )
            page.setPageMargins(QMarginsF())
            _paint(page, size, plot)
        case _:
            raise InputError(f"“{name.name}” names no kind of picture; end the name in .png, .svg or .pdf.")
    return bytes(buffer.data().data())


def _size(plot: Plot, width: int) -> QSize:
    ensure_application()
    return QSize(width, round(height_for(plot, width - 2 * _BORDER)) + 2 * _BORDER)


def _paint(device: QPaintDevice, size: QSize, plot: Plot, scale: int = 1) -> None:
    area = QRectF(0, 0, size.width(), size.height())
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        painter.fillRect(area, QColor(LIGHT.background))
        paint_plot(painter, area.adjusted(_BORDER, _BORDER, -_BORDER, -_BORDER), plot, LIGHT)
