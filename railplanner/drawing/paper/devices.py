"""Puts a booklet on PDF, SVG, an image or a printer. All of it may run off the GUI thread."""

import html
import re
from collections.abc import Iterable

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize
from PySide6.QtGui import (
    QFontInfo,
    QImage,
    QImageWriter,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from railplanner.drawing.canvas import font, saved
from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.sizes import UNITS_PER_INCH, Paper
from railplanner.drawing.paper.text_layout import one_line
from railplanner.model.errors import InputError
from railplanner.version import __version__

_MOST_PIXELS = 150_000_000


def page_layout(paper: Paper) -> QPageLayout:
    orientation = QPageLayout.Orientation.Landscape if paper.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId[paper.name]), orientation, QMarginsF())


def pdf_bytes(booklet: Booklet) -> bytes:
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageLayout(page_layout(booklet.paper))
    writer.setTitle(one_line(booklet.title_block.title))
    writer.setCreator(f"RailPlanner {__version__}")
    print_pages(booklet, writer, range(len(booklet.pages)))
    return bytes(buffer.data().data())


def print_pages(booklet: Booklet, device: QPagedPaintDevice, indices: Iterable[int]) -> None:
    """Each page is scaled to the device's paper, which may be another size than the booklet's."""
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer did not take the job. Check that it is switched on, or export a PDF.")
    try:
        scale = min(device.width() / booklet.paper.width, device.height() / booklet.paper.height)
        for position, index in enumerate(indices):
            if position:
                device.newPage()
            with saved(painter):
                painter.scale(scale, scale)
                booklet.paint_page(painter, index)
    finally:
        painter.end()


def svg_bytes(booklet: Booklet, index: int) -> bytes:
    buffer, paper, block = _buffer(), booklet.paper, booklet.title_block
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(QSize(round(paper.width), round(paper.height)))
    generator.setViewBox(QRectF(0, 0, paper.width, paper.height))
    generator.setTitle(one_line(block.title))
    generator.setDescription(one_line(" ".join((block.stamp, *block.stamp_lines))))
    with QPainter(generator) as painter:
        booklet.paint_page(painter, index)
    # Qt writes its own alias, such as “Sans Serif”, for which a browser would take a serif face.
    family = f"font-family=\"'{html.escape(QFontInfo(font(12)).family())}', sans-serif\""
    return re.sub(rb'font-family="[^"]*"', lambda _: family.encode(), bytes(buffer.data().data()))


def page_image(booklet: Booklet, index: int, dots_per_inch: float) -> QImage:
    scale = dots_per_inch / UNITS_PER_INCH
    width, height = int(booklet.paper.width * scale), int(booklet.paper.height * scale)
    if width * height > _MOST_PIXELS:
        raise InputError(f"An image of {width} × {height} pixels is too large. Choose fewer dots per inch, or PDF.")
    image = QImage(width, height, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        booklet.paint_page(painter, index)
    image.setDotsPerMeterX(round(dots_per_inch / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def png_bytes(booklet: Booklet, index: int, dots_per_inch: float) -> bytes:
    buffer = _buffer()
    QImageWriter(buffer, b"png").write(page_image(booklet, index, dots_per_inch))
    return bytes(buffer.data().data())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
