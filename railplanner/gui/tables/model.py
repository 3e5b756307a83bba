"""A table's rows for Qt, sorted and filtered."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QColor

from railplanner.drawing.palette import current_palette
from railplanner.gui.tables.cells import CheckCell, Row
from railplanner.gui.tables.table import Column, EditableTable
from railplanner.gui.widgets.labels import LEFT, RIGHT, plain_tooltip
from railplanner.gui.widgets.table_model import ROOT, Index, ItemRole, TableModel
from railplanner.gui.widgets.tick_list import check_state
from railplanner.model.project import Project

_SERVED = {
    ItemRole.DisplayRole,
    ItemRole.TextAlignmentRole,
    ItemRole.ForegroundRole,
    ItemRole.ToolTipRole,
    ItemRole.CheckStateRole,
}
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE, _CHECKABLE = _FIXED | Qt.ItemFlag.ItemIsEditable, _FIXED | Qt.ItemFlag.ItemIsUserCheckable
_LONG_TEXT = 24


class RecordModel(TableModel):
    """As in a spreadsheet, an edited row stays where it is until the table is sorted or filtered again."""

    toggled = Signal(QModelIndex, bool)

    def __init__(self, table: EditableTable[Any], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.table = table
        self.project = Project()
        self.columns: list[Column[Any]] = []
        self.rows: list[Row[Any]] = []
        """Those on show, in their order."""
        self.all_rows: list[Row[Any]] = []
        self.sorting: tuple[str, bool] | None = None
        """The column's name, and whether it falls."""
        self.filter = ""
        self.names_in_margin = False
        self._order: list[int] = []
        self._search_texts: list[str] | None = None

    def show(self, project: Project, *, rearrange: bool = False) -> None:
        rows, columns = self.table.rows(project), self.table.columns(project)
        if project is not self.project or [row.key for row in rows] != [row.key for row in self.all_rows]:
            self._search_texts = None
        rearrange |= len(rows) != len(self.all_rows)
        if len(columns) != len(self.columns):
            with self.resetting():
                self.project, self.all_rows, self.columns = project, rows, columns
                self.headings, self._order = [column.name for column in columns], self._arranged()
                self.rows = [rows[place] for place in self._order]
            return
        self.project, self.all_rows, self.columns = project, rows, columns
        if rearrange:
            self._order = self._arranged()
        self._take([rows[place] for place in self._order])

    def positions(self) -> dict[Hashable, int]:
        return {row.key: position for position, row in enumerate(self.rows)}

    def _take(self, rows: list[Row[Any]]) -> None:
        # Rows come and go at the end only: a reset would close the editor and scroll to the top.
        old, new = len(self.rows), len(rows)
        if new > old:
            self.beginInsertRows(ROOT, old, new - 1)
            self.rows = rows
            self.endInsertRows()
        elif new < old:
            self.rows[:new] = rows
            self.beginRemoveRows(ROOT, new, old - 1)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(new - 1, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, new - 1)

    def _arranged(self) -> list[int]:
        order, project = list(range(len(self.all_rows))), self.project
        if words := self.filter.casefold().split():
            if self._search_texts is None:
                named = [c for c in self.columns if not (c.cell.is_figure or isinstance(c.cell, CheckCell))]
                texts = ("\n".join([column.text(project, row) for column in named]) for row in self.all_rows)
                self._search_texts = [text.casefold() for text in texts]
            order = [place for place, text in enumerate(self._search_texts) if all(word in text for word in words)]
        column = next((column for column in self.columns if self.sorting and column.name == self.sorting[0]), None)
        if column is None or self.sorting is None:
            return order
        values = {place: column.value(self.all_rows[place]) for place in order}
        filled = [place for place in order if values[place] is not None]
        filled.sort(key=lambda place: column.cell.order(project, values[place]), reverse=self.sorting[1])
        return filled + [place for place in order if values[place] is None]

    def row_count(self) -> int:
        return len(self.rows)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _CHECKABLE if isinstance(self.columns[index.column()].cell, CheckCell) else _EDITABLE

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        if role not in _SERVED:
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if isinstance(column.cell, CheckCell):
            return check_state(column.value(row)) if role == ItemRole.CheckStateRole else None
        match role:
            case ItemRole.DisplayRole:
                return column.text(self.project, row) or column.cell.blank
            case ItemRole.TextAlignmentRole:
                return RIGHT if column.cell.is_figure else LEFT
            case ItemRole.ForegroundRole if column.value(row) in (None, (), ""):
                return QColor(current_palette().ghost)
            case ItemRole.ToolTipRole if len(text := column.text(self.project, row)) > _LONG_TEXT:
                return plain_tooltip(text)
        return None

    def setData(self, index: Index, value: Any, role: int = ItemRole.EditRole) -> bool:
        if role == ItemRole.CheckStateRole:
            self.toggled.emit(index, Qt.CheckState(value) == Qt.CheckState.Checked)
        return role == ItemRole.CheckStateRole

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = ItemRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != ItemRole.DisplayRole or section >= len(self.rows):
                return None
            if self.names_in_margin:
                return self.columns[self.table.name_column].text(self.project, self.rows[section])[:_LONG_TEXT]
            return str(section + 1)
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        match role:
            case ItemRole.DisplayRole:
                return column.title
            case ItemRole.ToolTipRole:
                return plain_tooltip(column.hint)
            case ItemRole.TextAlignmentRole:
                return RIGHT if column.cell.is_figure else LEFT
        return None
