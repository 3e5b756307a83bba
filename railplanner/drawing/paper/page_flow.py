"""Sets headings, paragraphs, tables and figures one under the other, and breaks the pages."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from railplanner.analysis.report_items import Table
from railplanner.drawing.canvas import saved
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.booklet import Page, Paint, body_of
from railplanner.drawing.paper.sizes import Paper
from railplanner.drawing.paper.tables import ColumnBand, PrintedRow, column_bands
from railplanner.drawing.paper.text_layout import TextStyle

_SPACE = 14


class PageFlow:
    """Needs a Qt application: call `ensure_application` first."""

    def __init__(self, paper: Paper, page_heading: str = "") -> None:
        self.pages: list[Page] = []
        self._body = body_of(paper)
        self.width, self._page_heading = self._body.width(), page_heading
        self._items: list[tuple[QRectF, Paint]] = []
        self._top = self._body.bottom()
        self._waiting: list[tuple[float, Paint]] = []
        """Headings, which go on the page of whatever follows them."""

    def new_page(self, page_heading: str) -> None:
        """What comes next starts a page, under this line of the title block."""
        self._page_heading, self._top = page_heading, self._body.bottom()

    def heading(self, text: str, size: int = 16) -> None:
        style = TextStyle(size, bold=True)
        for line in style.wrap(text, self.width)[:4]:
            self._waiting.append((style.line_height + 4, partial(_paint_line, style, line)))

    def paragraph(self, text: str, *, is_aside: bool = False) -> None:
        style = TextStyle(11, colour=LIGHT.muted) if is_aside else TextStyle(13)
        for line in style.wrap(text, self.width):
            self._place(style.line_height, partial(_paint_line, style, line))
        self._top += _SPACE

    def figure(self, height: float, paint: Paint) -> None:
        """`paint` gets a box of the full width, and of at most the height of a page."""
        self._place(min(height, self._body.height() - self._waiting_height), paint)
        self._top += _SPACE

    def table(self, table: Table, repeated: int = 1, size: int = 11) -> None:
        """Nothing is cropped: the head returns on each page, and the first `repeated` columns in each band."""
        title = table.title
        bands = column_bands(table, self.width, repeated, size)
        for band in bands:
            rows = band.rows
            if len(bands) > 1 and _height(band, rows) > self._body.height():
                # Every band then breaks at the same rows, and the pages can be laid side by side.
                self._top = self._body.bottom()
            while True:
                if title:
                    self.heading(title, size + 2)
                    title = f"{table.title} (continued)"
                count = self._rows_that_fit(band, rows)
                self._place(_height(band, rows[:count]), partial(band.paint, rows=rows[:count]))
                self._top += _SPACE
                if not (rows := rows[count:]):
                    break
                self._top = self._body.bottom()
        if table.caption:
            self._top -= _SPACE - 4
            self.paragraph(table.caption, is_aside=True)

    @property
    def _waiting_height(self) -> float:
        return sum(height for height, _ in self._waiting)

    def _rows_that_fit(self, band: ColumnBand, rows: list[PrintedRow]) -> int:
        """A table that a fresh page would hold whole is not broken."""
        whole_page = self._body.height() - self._waiting_height
        if _height(band, rows) <= whole_page:
            return len(rows)
        room = self._body.bottom() - self._top - self._waiting_height
        room = (room if room > whole_page / 3 else whole_page) - band.head.height
        count = 0
        while (room := room - rows[count].height) >= 0:
            count += 1
        at_group = next((index for index in range(count, max(0, count - 3), -1) if rows[index].starts_group), count)
        return max(1, at_group)

    def _place(self, height: float, paint: Paint) -> None:
        if self._top + self._waiting_height + height > self._body.bottom() + 0.01:
            self._items, self._top = [], self._body.top()
            self.pages.append(Page(self._page_heading, partial(_paint_items, self._items)))
        for item_height, item_paint in (*self._waiting, (height, paint)):
            self._items.append((QRectF(self._body.left(), self._top, self.width, item_height), item_paint))
            self._top += item_height
        self._waiting = []


def _height(band: ColumnBand, rows: list[PrintedRow]) -> float:
    return band.head.height + sum(row.height for row in rows)


def _paint_line(style: TextStyle, line: str, painter: QPainter, box: QRectF) -> None:
    style.draw(painter, box.left(), box.top(), line)


def _paint_items(items: list[tuple[QRectF, Paint]], painter: QPainter, _body: QRectF) -> None:
    for box, paint in items:
        with saved(painter):
            paint(painter, box)
