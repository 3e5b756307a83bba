"""One table of a report: sortable, and ready to copy into a spreadsheet."""

import math
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal, SignalInstance
from PySide6.QtGui import QFont, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.exchange.safe_cells import guard_text
from railplanner.gui.widgets.labels import LEFT, RIGHT, plain_tooltip
from railplanner.gui.widgets.table_model import Index, ItemRole, TableModel

_WIDEST_COLUMN = 420
_WRAPPED_HEADING = 10
_AROUND_HEADING = 28
_NARROWEST = 140


class _Model(TableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.order: list[int] = []
        self.wraps = False

    def row_count(self) -> int:
        return len(self.order)

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        row, column = self.order[index.row()], index.column()
        if role == ItemRole.DisplayRole:
            return self._indent(column) + self.table.columns[column].show(self.table.rows[row][column])
        if role == ItemRole.ToolTipRole and self.table.is_text(column):
            return plain_tooltip(self.data(index).strip())
        if role == ItemRole.TextAlignmentRole:
            return self._alignment(column)
        if role == ItemRole.FontRole and (row, column) in self.table.emphasised:
            bold = QFont()
            bold.setBold(True)
            return bold
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = ItemRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == ItemRole.DisplayRole:
            return self.heading(section, wraps=self.wraps)
        return self._alignment(section) if role == ItemRole.TextAlignmentRole else None

    def heading(self, column: int, *, wraps: bool) -> str:
        heading, indent = self.headings[column], self._indent(column)
        return indent + (_on_two_lines(heading).replace("\n", "\n" + indent) if wraps else heading)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.show(self.table, column, order)

    def show(self, table: Table, column: int, order: Qt.SortOrder) -> None:
        """Sorted by that column, if it has one: numbers, then text, then gaps, whichever way it sorts."""
        cells = [row[column] if 0 <= column < len(row) else None for row in table.rows]
        texts = {row: cell.casefold() for row, cell in enumerate(cells) if isinstance(cell, str)}
        numbers = {r: c for r, c in enumerate(cells) if not (c is None or isinstance(c, str) or math.isnan(c))}
        with self.resetting():
            self.table, self.headings = table, [column.heading for column in table.columns]
            self.order = [
                *sorted(numbers, key=numbers.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder),
                *sorted(texts, key=texts.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder),
                *(row for row in range(len(cells)) if row not in numbers and row not in texts),
            ]

    def _indent(self, column: int) -> str:
        """Keeps text that is set flush left apart from a number that is set flush right before it."""
        return "\N{EM SPACE}" if column and self.table.is_text(column) and not self.table.is_text(column - 1) else ""

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return LEFT if self.table.is_text(column) else RIGHT


def _on_two_lines(heading: str) -> str:
    spaces = [position for position, letter in enumerate(heading) if letter == " "]
    if len(heading) <= _WRAPPED_HEADING or not spaces:
        return heading
    middle = min(spaces, key=lambda position: abs(position - len(heading) / 2))
    return f"{heading[:middle]}\n{heading[middle + 1 :]}"


def show_as_rows(view: QTableView, model: TableModel) -> None:
    """The look of a table that is read and not edited."""
    view.setModel(model)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setAlternatingRowColors(True)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.horizontalHeader().setHighlightSections(False)


class ReportTableView(QTableView):
    row_clicked = Signal(object)
    """The key of a row."""
    row_activated = Signal(object)
    """The same, on a double click or Enter."""

    def __init__(self, table: Table | None = None) -> None:
        super().__init__()
        self._model = _Model(self)
        self._contents: list[int] = []
        show_as_rows(self, self._model)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(40)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.clicked.connect(lambda index: self._announce(self.row_clicked, index))
        self.activated.connect(lambda index: self._announce(self.row_activated, index))
        copy = self.addAction(self.tr("Copy rows"), QKeySequence.StandardKey.Copy, self.copy_rows)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(self.tr("Copy table"), self.copy_table)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        if table:
            self.set_table(table)

    @property
    def table(self) -> Table:
        return self._model.table

    @property
    def sorting(self) -> tuple[int, Qt.SortOrder]:
        return self.horizontalHeader().sortIndicatorSection(), self.horizontalHeader().sortIndicatorOrder()

    def set_table(self, table: Table) -> None:
        """The planner's sorting stays."""
        self._model.show(table, *self.sorting)
        self.setAccessibleName(table.title)
        self._contents = [self.sizeHintForColumn(column) + 12 for column in range(len(table.columns))]
        self._share_width()

    def select_key(self, key: object) -> None:
        self.clearSelection()
        if key in self.table.keys:
            self.selectRow(self._model.order.index(self.table.keys.index(key)))

    def height_for_rows(self, most: int) -> int:
        """The height that shows all rows, or that many."""
        rows = min(max(len(self.table.rows), 1), most) * self.verticalHeader().defaultSectionSize()
        is_too_wide = self.horizontalHeader().length() > self.viewport().width()
        bar = self.horizontalScrollBar().sizeHint().height() * is_too_wide
        return self.horizontalHeader().sizeHint().height() + rows + bar + 2 * self.frameWidth()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _widths(self, *, wraps: bool) -> list[int]:
        # Qt's own hint for a heading leaves room for a sort arrow as wide as two lines are high.
        metrics = self.horizontalHeader().fontMetrics()
        headings = [metrics.size(0, self._model.heading(n, wraps=wraps)).width() for n in range(len(self._contents))]
        return [min(max(a, b + _AROUND_HEADING), _WIDEST_COLUMN) for a, b in zip(self._contents, headings, strict=True)]

    def _share_width(self) -> None:
        """Headings take two lines only where one would not fit."""
        wraps = sum(self._widths(wraps=False)) > self.width() - self.verticalScrollBar().sizeHint().width()
        widths = self._widths(wraps=wraps)
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(widths), 1)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare)
        if widths and wraps != self._model.wraps:
            self._model.wraps = wraps
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(widths) - 1)
            self.updateGeometries()

    def _announce(self, signal: SignalInstance, index: QModelIndex) -> None:
        if self.table.keys and (key := self.table.keys[self._model.order[index.row()]]) is not None:
            signal.emit(key)

    def copy_rows(self) -> None:
        self._copy([self._model.order[row] for row in sorted(i.row() for i in self.selectionModel().selectedRows())])

    def copy_table(self) -> None:
        self._copy(self._model.order)

    def _copy(self, rows: list[int]) -> None:
        def text(column: Measure, cell: Cell) -> str:
            return guard_text(" ".join(cell.split())) if isinstance(cell, str) else column.show(cell).replace(",", "")

        lines = (self._model.headings, *(self.table.rows[row] for row in rows))
        QGuiApplication.clipboard().setText("".join("\t".join(map(text, self.table.columns, c)) + "\n" for c in lines))


class ChoiceTable(ReportTableView):
    """The arrow keys choose rows as a click does, and a long last column is cut short rather than scrolled to."""

    def set_table(self, table: Table) -> None:
        super().set_table(table)
        self._fit_last_column()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_last_column()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() not in (before, -1):
            self.clicked.emit(self.currentIndex())

    def _fit_last_column(self) -> None:
        last = len(self.table.columns) - 1
        if last >= 0 and self.table.is_text(last):
            room = self.viewport().width() - self.horizontalHeader().sectionPosition(last)
            self.setColumnWidth(last, min(self.columnWidth(last), max(room, _NARROWEST)))
