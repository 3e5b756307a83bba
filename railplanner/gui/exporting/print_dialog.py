"""Asks which printer and which pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QWidget

from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.devices import page_layout, print_pages

Job = Callable[[], None]


def ask_and_print(parent: QWidget, booklet: Booklet, current_page: int, start: Callable[[Job], None]) -> None:
    """`start` gets the job, to run off the GUI thread."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(booklet.title_block.title)
    printer.setFullPage(True)
    layout = page_layout(booklet.paper)
    printer.setPageSize(layout.pageSize())
    printer.setPageOrientation(layout.orientation())
    dialog = QPrintDialog(printer, parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setMinMax(1, len(booklet.pages))
    dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintCurrentPage)

    def closed(accepted: int) -> None:
        if accepted:
            start(partial(print_pages, booklet, printer, chosen_pages(printer, len(booklet.pages), current_page)))

    dialog.finished.connect(closed)
    # QPrintDialog hides the plain `open` behind one that takes a slot.
    QDialog.open(dialog)


def chosen_pages(printer: QPrinter, count: int, current_page: int) -> list[int]:
    """Their indices, in the order of printing, with the copies that the printer cannot make itself."""
    ranges = printer.pageRanges()
    if printer.printRange() == QPrinter.PrintRange.CurrentPage:
        pages = [current_page - 1]
    else:
        pages = [index for index in range(count) if ranges.isEmpty() or ranges.contains(index + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        pages.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return pages * copies if printer.collateCopies() else [page for page in pages for _ in range(copies)]
