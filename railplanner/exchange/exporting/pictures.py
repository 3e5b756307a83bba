"""PDF, SVG and PNG."""

from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.devices import page_image, page_svg, pdf_bytes, png_bytes
from railplanner.exchange.exporting.booklets import booklet_of, printing_notes
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.options import ExportOptions, Written
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.errors import InputError


def write_pdf(edition: Edition, options: ExportOptions) -> Written:
    booklet = booklet_of(edition, options)
    options.on_page_count(len(booklet.pages))
    return Written(pdf_bytes(booklet), printing_notes(edition, options))


def write_svg(edition: Edition, options: ExportOptions) -> Written:
    booklet, index, notes = _one_page(edition, options)
    return Written(xml_text(page_svg(booklet, index).decode()).encode(), notes)


def write_png(edition: Edition, options: ExportOptions) -> Written:
    booklet, index, notes = _one_page(edition, options)
    return Written(png_bytes(page_image(booklet, index, options.dots_per_inch)), notes)


def _one_page(edition: Edition, options: ExportOptions) -> tuple[Booklet, int, list[str]]:
    booklet = booklet_of(edition, options, graph_only=True)
    page, count = options.page or 1, len(booklet.pages)
    if not 1 <= page <= count:
        raise InputError(f"The train graph has no page {page}; choose from 1 to {count}.")
    notes = printing_notes(edition, options)
    if count > 1 and options.page is None:
        remedy = "Choose another by number, or export a PDF."
        notes.append(f"This is the first of the train graph's {count} pages. {remedy}")
    return booklet, page - 1, notes
