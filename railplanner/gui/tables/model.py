"""A table's rows for Qt, sorted and filtered."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from railplanner.drawing.palette import current_palette
from railplanner.gui.tables.cells import CheckCell, Row
from railplanner.gui.tables.table import Column, EditableTable
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.model.project import Project

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE, _CHECKABLE = _FIXED | Qt.ItemFlag.ItemIsEditable, _FIXED | Qt.ItemFlag.ItemIsUserCheckable
_LONG_TEXT = 24


class RecordModel(QAbstractTableModel):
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
            self.beginResetModel()
            self.project, self.all_rows, self.columns = project, rows, columns
            self._order = self._arranged()
            self.rows = [rows[place] for place in self._order]
            self.endResetModel()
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
            self.beginInsertRows(_ROOT, old, new - 1)
            self.rows = rows
            self.endInsertRows()
        elif new < old:
            self.rows[:new] = rows
            self.beginRemoveRows(_ROOT, new, old - 1)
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
                named = [
                    column
                    for column in self.columns
                    if not (column.cell.is_figure or isinstance(column.cell, CheckCell))
                ]
                self._search_texts = [
                    "\n".join([c.text(project, row) for c in named]).casefold() for row in self.all_rows
                ]
            order = [place for place, text in enumerate(self._search_texts) if all(word in text for word in words)]
        column = next((column for column in self.columns if self.sorting and column.name == self.sorting[0]), None)
        if column is None or self.sorting is None:
            return order
        values = {place: column.value(self.all_rows[place]) for place in order}
        filled = [place for place in order if values[place] is not None]
        filled.sort(key=lambda place: column.cell.order(project, values[place]), reverse=self.sorting[1])
        return filled + [place for place in order if values[place] is None]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _CHECKABLE if isinstance(self.columns[index.column()].cell, CheckCell) else _EDITABLE

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role not in _SERVED:
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if isinstance(column.cell, CheckCell):
            state = Qt.CheckState.Checked if column.value(row) else Qt.CheckState.Unchecked
            return state if role == _Role.CheckStateRole else None
        match role:
            case _Role.DisplayRole:
                return column.text(self.project, row) or column.cell.blank
            case _Role.TextAlignmentRole:
                return _RIGHT if column.cell.is_figure else _LEFT
            case _Role.ForegroundRole if column.value(row) in (None, (), ""):
                return QColor(current_palette().ghost)
            case _Role.ToolTipRole if len(text := column.text(self.project, row)) > _LONG_TEXT:
                return plain_tooltip(text)
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            self.toggled.emit(index, Qt.CheckState(value) == Qt.CheckState.Checked)
        return role == _Role.CheckStateRole

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole or section >= len(self.rows):
                return None
            if self.names_in_margin:
                return self.columns[self.table.name_column].text(self.project, self.rows[section])[:_LONG_TEXT]
            return str(section + 1)
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        match role:
            case _Role.DisplayRole:
                return column.title
            case _Role.ToolTipRole:
                return plain_tooltip(column.hint)
            case _Role.TextAlignmentRole:
                return _RIGHT if column.cell.is_figure else _LEFT
        return None


_SERVED = frozenset(
    role.value
    for role in (
        _Role.DisplayRole,
        _Role.TextAlignmentRole,
        _Role.ForegroundRole,
        _Role.ToolTipRole,
        _Role.CheckStateRole,
    )
)
