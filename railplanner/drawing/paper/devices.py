"""Puts a booklet or one drawing on PDF, SVG, an image or a printer. All of it may run off the GUI thread."""

import html
import re
from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QFontInfo, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from railplanner.drawing.canvas import font, saved
from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.sizes import UNITS_PER_INCH, Paper
from railplanner.drawing.paper.text_layout import one_line
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import until_stopped
from railplanner.version import __version__

_MOST_PIXELS = 150_000_000
Drawing = Callable[[QPainter], None]


def page_layout(paper: Paper) -> QPageLayout:
    orientation = QPageLayout.Orientation.Landscape if paper.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId[paper.name]), orientation, QMarginsF())


def pdf_bytes(booklet: Booklet) -> bytes:
    layout, title = page_layout(booklet.paper), booklet.title_block.title
    return _pdf(layout, title, lambda writer: print_pages(booklet, writer, range(len(booklet.pages))))


def drawing_pdf(size: QSizeF, paint: Drawing, title: str) -> bytes:
    def write(writer: QPdfWriter) -> None:
        with QPainter(writer) as painter:
            paint(painter)

    page = QPageSize(size / UNITS_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    return _pdf(QPageLayout(page, QPageLayout.Orientation.Portrait, QMarginsF()), title, write)


def _pdf(layout: QPageLayout, title: str, write: Callable[[QPdfWriter], None]) -> bytes:
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageLayout(layout)
    writer.setTitle(one_line(title))
    writer.setCreator(f"RailPlanner {__version__}")
    write(writer)
    return bytes(buffer.data().data())


def print_pages(booklet: Booklet, device: QPagedPaintDevice, indices: Iterable[int]) -> None:
    """Each page is scaled to the device's paper, which may be another size than the booklet's."""
    with QPainter(device) as painter:
        if not painter.isActive():
            raise InputError("The printer did not take the job. Check that it is switched on, or export a PDF.")
        scale = min(device.width() / booklet.paper.width, device.height() / booklet.paper.height)
        for position, index in until_stopped(enumerate(indices)):
            if position:
                device.newPage()
            with saved(painter):
                painter.scale(scale, scale)
                booklet.paint_page(painter, index)


def page_svg(booklet: Booklet, index: int) -> bytes:
    size, block = QSizeF(booklet.paper.width, booklet.paper.height), booklet.title_block
    stamp = " ".join((block.stamp, *block.stamp_lines))
    return drawing_svg(size, partial(booklet.paint_page, index=index), block.title, stamp)


def drawing_svg(size: QSizeF, paint: Drawing, title: str, description: str) -> bytes:
    buffer, generator = _buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(size.toSize())
    generator.setViewBox(QRectF(QPointF(), size))
    generator.setTitle(one_line(title))
    generator.setDescription(one_line(description))
    with QPainter(generator) as painter:
        paint(painter)
    # Qt writes its own alias, such as “Sans Serif”, for which a browser would take a serif face.
    family = f"font-family=\"'{html.escape(QFontInfo(font(12)).family())}', sans-serif\""
    return re.sub(rb'font-family="[^"]*"', lambda _: family.encode(), bytes(buffer.data().data()))


def page_image(booklet: Booklet, index: int, dots_per_inch: float) -> QImage:
    size = QSizeF(booklet.paper.width, booklet.paper.height)
    return drawing_image(size, partial(booklet.paint_page, index=index), dots_per_inch)


def drawing_image(size: QSizeF, paint: Drawing, dots_per_inch: float) -> QImage:
    scale = dots_per_inch / UNITS_PER_INCH
    width, height = int(size.width() * scale), int(size.height() * scale)
    if width * height > _MOST_PIXELS:
        raise InputError(f"An image of {width} × {height} pixels is too large. Choose fewer dots per inch, or PDF.")
    image = QImage(width, height, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(painter)
    image.setDotsPerMeterX(round(dots_per_inch / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def png_bytes(image: QImage) -> bytes:
    buffer = _buffer()
    image.save(buffer, "png")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
