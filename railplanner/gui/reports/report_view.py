"""The sections of a report on one scrolling page."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QLabel, QWidget

from railplanner.analysis.report_items import Block, HeatMap, KeyFigure, KeyFigures, Plot, Section, Table, Text
from railplanner.drawing.canvas import font, pen, set_ink
from railplanner.drawing.palette import current_palette
from railplanner.drawing.plots.marks import height_for
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.reports.table_view import ReportTableView
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, STRETCH, Scrolling, grid_layout, hbox, vbox

_TABLE_ROWS = 12
_FIGURES_ABREAST = 6
_ROOM_FOR_TWO = 760


class _Card(QWidget):
    def __init__(self, figure: KeyFigure) -> None:
        super().__init__()
        label = plain_label(figure.label, "muted", wrap=True)
        value = _strong(figure.text, 15 if len(figure.text) > 16 else 21)
        note = [plain_label(figure.note, "muted", wrap=True)] if figure.note else []
        vbox(label, value, *note, STRETCH, margins=(12, 8, 12, 8), spacing=1, into=self)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = current_palette()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            set_ink(painter, pen(palette.grid), palette.panel)
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 6, 6)


class _FittedPlot(PlotView):
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # pyqtgraph calls this from its constructor, with no event.
        if event and self.plot:
            self.setMinimumHeight(round(height_for(self.plot, self.width())))


class _FittedTable(ReportTableView):
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.setFixedHeight(self.height_for_rows(_TABLE_ROWS))


def _strong(text: str, pixels: int) -> QLabel:
    label = plain_label(text, wrap=True)
    label.setFont(font(pixels, bold=True))
    return label


class ReportView(Scrolling):
    clicked = Signal(object)
    """The key of a point, bar, cell or row."""
    activated = Signal(object)
    """The same, on a double click."""

    def __init__(self) -> None:
        super().__init__()
        self.sections: tuple[Section, ...] = ()
        self.plots: list[PlotView] = []
        self.tables: list[ReportTableView] = []
        self._head = ("", "")
        self._two_abreast = True
        self._build()

    def set_sections(self, sections: Iterable[Section], title: str = "", subtitle: str = "") -> None:
        """Scrolling and sorting stay as they were. A lone section needs no heading, and gets none."""
        self.sections, self._head = tuple(sections), (title, subtitle)
        self._build()

    def set_selected(self, keys: Iterable[object]) -> None:
        chosen = tuple(keys)
        for view in self.plots:
            view.set_selected(chosen)

    def scroll_to(self, section: str) -> None:
        if heading := self._headings.get(section):
            self.verticalScrollBar().setValue(heading.y() - 8)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._two_abreast != (self.width() >= _ROOM_FOR_TWO):
            self._two_abreast = not self._two_abreast
            self._build()

    def _build(self) -> None:
        scrolled, page = self.verticalScrollBar().value(), QWidget()
        page.setBackgroundRole(QPalette.ColorRole.Base)
        self._sortings = {view.table.columns: view.sorting for view in self.tables}
        self.plots, self.tables = [], []
        self._headings: dict[str, QLabel] = {}
        layout = vbox(margins=(16, 12, 16, 16), spacing=10, into=page)
        title, subtitle = self._head
        if title:
            layout.addWidget(_strong(title, 22))
        if subtitle:
            layout.addWidget(plain_label(subtitle, "muted", wrap=True))
        for section in self.sections:
            if section.title and (title or len(self.sections) > 1):
                layout.addSpacing(8)
                self._headings[section.title] = _strong(section.title, 17)
                layout.addWidget(self._headings[section.title])
            for blocks in self._rows(section.blocks):
                widgets = [self._widget(block) for block in blocks]
                layout.addLayout(hbox(*widgets, grow=widgets, spacing=16))
        layout.addStretch(1)
        self.set_page(page)
        QTimer.singleShot(0, page, lambda: self.verticalScrollBar().setValue(scrolled))

    def _rows(self, blocks: Sequence[Block]) -> list[list[Block]]:
        """Two plots that follow each other share a row."""
        rows: list[list[Block]] = []
        for block in blocks:
            pair = [*rows[-1], block] if rows and self._two_abreast else []
            if len(pair) == 2 and all(isinstance(each, Plot) and not isinstance(each, HeatMap) for each in pair):
                rows[-1] = pair
            else:
                rows.append([block])
        return rows

    def _widget(self, block: Block) -> QWidget:
        if isinstance(block, Text):
            label = plain_label(block.text, "muted" if block.is_aside else "body", wrap=True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            return label
        holder, gap = QWidget(), 8 if isinstance(block, KeyFigures) else 4
        grid = grid_layout(margins=NO_MARGINS, spacing=(gap, gap), into=holder)
        if isinstance(block, KeyFigures):
            abreast = _FIGURES_ABREAST if self._two_abreast else _FIGURES_ABREAST // 2
            for index, figure in enumerate(block.figures):
                grid.addWidget(_Card(figure), *divmod(index, abreast))
                grid.setColumnStretch(index % abreast, 1)
            return holder
        if isinstance(block, Table) and block.title:
            grid.addWidget(_strong(block.title, 13))
        grid.addWidget(self._table(block) if isinstance(block, Table) else self._plot(block))
        if block.caption:
            grid.addWidget(plain_label(block.caption, "muted", wrap=True))
        return holder

    def _table(self, table: Table) -> ReportTableView:
        view = _FittedTable(table)
        view.sortByColumn(*self._sortings.get(table.columns, view.sorting))
        view.setFixedHeight(view.height_for_rows(_TABLE_ROWS))
        view.row_clicked.connect(self.clicked)
        view.row_activated.connect(self.activated)
        self.tables.append(view)
        return view

    def _plot(self, plot: Plot) -> PlotView:
        view = _FittedPlot(plot)
        view.setMinimumHeight(round(height_for(plot, self.width())))
        view.clicked.connect(self.clicked)
        view.activated.connect(self.activated)
        self.plots.append(view)
        return view
