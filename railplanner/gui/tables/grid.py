"""The look and the selection of a table, which both outlast any change to its rows."""

from collections.abc import Hashable, Iterable
from itertools import groupby
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from railplanner.gui.tables.cells import Row
from railplanner.gui.tables.model import RecordModel
from railplanner.gui.tables.table import EditableTable
from railplanner.model.project import Project

_Flag = QItemSelectionModel.SelectionFlag
_ROWS_MEASURED = 40
_WIDEST_COLUMN = 230
_PADDING = 22


class Grid(QTableView):
    picked = Signal()
    """The planner, and not the program, has changed the selection."""
    arranged = Signal()
    """The rows on show may be others."""

    def __init__(self, table: EditableTable[Any]) -> None:
        super().__init__()
        self.table, self.records = table, RecordModel(table, self)
        self._is_restoring = False
        self._measured: set[str] = set()
        """The columns whose width the planner has set."""
        self.setModel(self.records)
        self.setWordWrap(False)
        self.setStyleSheet("QTableView::item { padding: 0 3px }")
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header = self.horizontalHeader()
        for margin in (header, self.verticalHeader()):
            # A header that knows the selection asks for the flags of every selected cell at each repaint.
            margin.setSelectionModel(QItemSelectionModel(self.records, margin))
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sort)
        header.sectionResized.connect(self._remember_width)
        self.selectionModel().selectionChanged.connect(self._note_selection)
        self.horizontalScrollBar().valueChanged.connect(self._keep_names_in_sight)

    def selected_cells(self) -> dict[int, set[int]]:
        """The columns of each row on show, in the rows' order."""
        cells: dict[int, set[int]] = {}
        selection = self.selectionModel().selection()
        for block in map(selection.at, range(selection.count())):
            for position in range(block.top(), block.bottom() + 1):
                cells.setdefault(position, set()).update(range(block.left(), block.right() + 1))
        return dict(sorted(cells.items()))

    def selected_rows(self) -> list[Row[Any]]:
        return [self.records.rows[position] for position in self.selected_cells()]

    def current_row(self) -> Row[Any] | None:
        return self.records.rows[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def select_keys(self, keys: Iterable[Hashable]) -> None:
        """Selects those rows whole, and scrolls to the first."""
        positions = self.records.positions()
        wanted = sorted(positions[key] for key in keys if key in positions)
        if wanted != list(self.selected_cells()):
            column = max(self.currentIndex().column(), self.table.name_column)
            whole = set(range(len(self.records.columns)))
            self._select(dict.fromkeys(wanted, whole), (wanted[0], column) if wanted else None)
            if wanted:
                across = self.horizontalScrollBar().value()
                self.scrollTo(self.currentIndex())
                self.horizontalScrollBar().setValue(across)

    def set_filter(self, text: str) -> None:
        self.records.filter = text
        self.show_project(self.records.project, rearrange=True)

    def forget(self) -> None:
        """Before another project is shown."""
        self.records.filter = ""
        self._measured.clear()
        self._select({}, None)
        self.show_project(Project())
        self.scrollToTop()

    def show_project(self, project: Project, *, rearrange: bool = False) -> None:
        records, index = self.records, self.currentIndex()
        before, cells, current = list(records.rows), self.selected_cells(), (index.row(), index.column())
        column_count, row_count = len(records.columns), len(records.all_rows)
        self._is_restoring = True
        self.setAutoScroll(False)
        records.show(project, rearrange=rearrange)
        held = not rearrange and (column_count, row_count) == (len(records.columns), len(records.all_rows))
        if not held:
            moved = _moves(before, records.rows)
            last = len(records.rows) - 1
            cursor = (moved.get(current[0], min(current[0], last)), current[1]) if min(*current, last) >= 0 else None
            self._select({moved[position]: columns for position, columns in cells.items() if position in moved}, cursor)
        self._is_restoring = True
        self._fit_columns(may_shrink=not before)
        self._is_restoring = False
        self.setAutoScroll(True)
        self.arranged.emit()

    def _select(self, cells: dict[int, set[int]], current: tuple[int, int] | None) -> None:
        selection, index, last = QItemSelection(), self.records.index, len(self.records.columns) - 1
        for (_, columns), run in groupby(enumerate(sorted(cells)), lambda item: (item[1] - item[0], cells[item[1]])):
            rows = [position for _, position in run]
            for _, span in groupby(enumerate(sorted(columns)), lambda item: item[1] - item[0]):
                across = [min(column, last) for _, column in span]
                selection.select(index(rows[0], across[0]), index(rows[-1], across[-1]))
        scrolls, self._is_restoring = self.hasAutoScroll(), True
        self.setAutoScroll(False)
        if current and (current[0], current[1]) != (self.currentIndex().row(), self.currentIndex().column()):
            self.selectionModel().setCurrentIndex(index(current[0], min(current[1], last)), _Flag.NoUpdate)
        self.selectionModel().select(selection, _Flag.ClearAndSelect)
        self.setAutoScroll(scrolls)
        self._is_restoring = False

    def _note_selection(self) -> None:
        if not self._is_restoring:
            self.picked.emit()

    def _sort(self, section: int, order: Qt.SortOrder) -> None:
        falling = order == Qt.SortOrder.DescendingOrder
        self.records.sorting = (self.records.columns[section].name, falling) if section >= 0 else None
        self.show_project(self.records.project, rearrange=True)

    def _remember_width(self, section: int) -> None:
        if not self._is_restoring:
            self._measured.add(self.records.columns[section].name)

    def _fit_columns(self, *, may_shrink: bool) -> None:
        records, width = self.records, self.fontMetrics().horizontalAdvance
        top, half = max(0, self.rowAt(0)), _ROWS_MEASURED // 2
        sample = records.rows[top : top + half] + records.rows[:: len(records.rows) // half + 1]
        for section, column in enumerate(records.columns):
            if column.name not in self._measured:
                texts = {column.text(records.project, row) or column.cell.blank or "" for row in sample}
                needed = min(_WIDEST_COLUMN, max(map(width, texts), default=0) + _PADDING)
                needed = max(needed, width(column.title) + _PADDING + 4)
                self.setColumnWidth(section, needed if may_shrink else max(needed, self.columnWidth(section)))

    def _keep_names_in_sight(self) -> None:
        column = self.table.name_column
        hidden = self.columnViewportPosition(column) + self.columnWidth(column) / 2 < 0
        if hidden != self.records.names_in_margin and self.records.rows:
            self.records.names_in_margin = hidden
            self.records.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.records.rows) - 1)


def _moves(before: list[Row[Any]], after: list[Row[Any]]) -> dict[int, int]:
    """Where each row has gone. A record is known by itself, else by its key: a position alone could be another's."""

    def mark(row: Row[Any]) -> tuple[int, object]:
        return id(row.record), row.owner and row.owner.id

    by_record = {mark(row): position for position, row in enumerate(after)}
    moves = {position: by_record[mark(row)] for position, row in enumerate(before) if mark(row) in by_record}
    taken = set(moves.values())
    by_key = {row.key: position for position, row in enumerate(after) if position not in taken}
    return {position: by_key[row.key] for position, row in enumerate(before) if row.key in by_key} | moves
