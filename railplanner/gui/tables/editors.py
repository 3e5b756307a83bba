"""The widgets that open in a cell. Each gives its value as text."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import qtawesome
from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from railplanner.gui.tables.cells import Row
from railplanner.gui.tables.choices import Choice, Several, joined
from railplanner.gui.tables.model import RecordModel
from railplanner.gui.widgets.table_model import Index
from railplanner.gui.widgets.tick_list import check_state
from railplanner.model.errors import InputError
from railplanner.model.project import Project

_ROWS_IN_LIST = 12
_LEAST_WIDTH = 110


class SeveralEdit(QLineEdit):
    """Names parted by commas, which can also be ticked in a list."""

    def __init__(self, cell: Several, project: Project, row: Row[Any] | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._offered, self._read = cell.offered(project, row), partial(cell.read, project, row, current=None)
        self.ticks = QListWidget()
        self.ticks.addItems(list(self._offered))
        self.ticks.itemClicked.connect(self._toggle)
        self.ticks.itemChanged.connect(self._write)
        self._menu = QMenu(self)
        holder = QWidgetAction(self._menu)
        holder.setDefaultWidget(self.ticks)
        self._menu.addAction(holder)
        arrow = self.addAction(qtawesome.icon("mdi6.menu-down"), QLineEdit.ActionPosition.TrailingPosition)
        arrow.triggered.connect(self.show_list)
        self._chosen: list[str] = []

    def show_list(self) -> None:
        try:
            values = self._read(self.text()) if self.text().strip() else ()
        except InputError:
            values = ()
        labels = {value: label for label, value in self._offered.items()}
        self._chosen = [labels[value] for value in values]
        with QSignalBlocker(self.ticks):
            for item in map(self.ticks.item, range(self.ticks.count())):
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
                item.setCheckState(check_state(item.text() in self._chosen))
        height = self.ticks.sizeHintForRow(0) * min(self.ticks.count(), _ROWS_IN_LIST)
        self.ticks.setFixedSize(max(self.width(), 180), max(height, 20) + 6)
        self._menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down:
            self.show_list()
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QListWidgetItem) -> None:
        item.setCheckState(check_state(item.text() not in self._chosen))

    def _write(self, item: QListWidgetItem) -> None:
        self._chosen = [label for label in self._chosen if label != item.text()]
        if item.checkState() == Qt.CheckState.Checked:
            self._chosen.append(item.text())
        self.setText(joined(self._chosen))


class CellDelegate(QStyledItemDelegate):
    def __init__(self, model: RecordModel, enter: Callable[[Hashable, str, str], object], parent: QObject) -> None:
        """`enter` gets the row's key, the column's name and the text."""
        super().__init__(parent)
        self._model, self._enter = model, enter
        self._cell: tuple[Hashable, str] = (None, "")
        self._opening_text: str | None = None
        self._was_picked = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        project, row, column = self._model.project, self._model.rows[index.row()], self._model.columns[index.column()]
        self._cell, self._opening_text, cell = (row.key, column.name), None, column.cell
        if isinstance(cell, Several):
            return SeveralEdit(cell, project, row, parent)
        if not isinstance(cell, Choice):
            return QLineEdit(parent, placeholderText=cell.blank or "")
        box = QComboBox(
            parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=_ROWS_IN_LIST
        )
        box.addItems([""] * (cell.blank is not None) + list(cell.offered(project, row)))
        box.view().setMinimumWidth(min(360, box.view().sizeHintForColumn(0) + 30))
        # The arrow keys activate an item too, but only one picked from the open list ends the edit.
        box.view().pressed.connect(self._note_pick)
        box.activated.connect(lambda: QTimer.singleShot(0, box, lambda: self._finish(box)))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt asks again whenever the data changes, which would wipe what has been typed.
        if self._opening_text is None:
            model = self._model
            self._opening_text = model.columns[index.column()].text(model.project, model.rows[index.row()])
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(self._opening_text))
            _line_of(editor).setText(self._opening_text)
            _line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        line = _line_of(editor)
        # Merely opening one of several selected cells must not copy it to the others.
        if line.isModified() or line.text() != self._opening_text:
            self._enter(*self._cell, line.text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        area, parent = option.rect, editor.parentWidget()
        width = max(area.width(), _LEAST_WIDTH)
        left = max(0, min(area.x(), parent.width() - width)) if parent else area.x()
        editor.setGeometry(left, area.y(), width, area.height())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt only queues the commit on Enter, so keys that have waited for a long edit would run into one value.
        key = event.key() if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else None
        if type(editor) is QLineEdit and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._commit(editor)
            return True
        return super().eventFilter(editor, event)

    def _note_pick(self) -> None:
        self._was_picked = True

    def _finish(self, editor: QWidget) -> None:
        if editor.isVisible() and self._was_picked:
            self._was_picked = False
            self._commit(editor)

    def _commit(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.SubmitModelCache)


def _line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
