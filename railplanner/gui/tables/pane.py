"""A table with its buttons and its filter. It does no work while it is hidden."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.tables.table import EditableTable
from railplanner.gui.tables.view import TableView
from railplanner.gui.widgets.buttons import tool_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.labels import RIGHT, ElidedLabel
from railplanner.gui.widgets.layouts import hbox, in_column, vbox
from railplanner.model.errors import InputError
from railplanner.rules.breach_messages import counted


def table_in_use(window: QWidget) -> TableView:
    """No workspace shows more than one."""
    view = next((view for view in window.findChildren(TableView) if view.isVisible()), None)
    if view is None:
        raise InputError(tr("No table is on show. Turn to Services, Calls or Connections, or to Infrastructure."))
    return view


class TablePane(QWidget):
    appeared = Signal()

    def __init__(self, document: Document, table: EditableTable[Any], add: Callable[[], object] | None = None) -> None:
        """`add` stands in for the table's own way of making a row."""
        super().__init__()
        self.document, self.table = document, table
        self.view = TableView(document, table)
        if add:
            self.view.commands["add"] = add
        view, add_hint = self.view, tr("Add a {0}").format(table.one)
        self.add_button = tool_button(tr("Add"), "mdi6.plus", view.commands["add"], add_hint)
        delete_hint = tr("Delete the selected rows")
        self.delete_button = tool_button(tr("Delete"), "mdi6.trash-can-outline", view.delete_rows, delete_hint)
        self.filter = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.filter.setFixedWidth(170)
        self.summary = ElidedLabel(role="muted", align=RIGHT)
        self.empty = EmptyState(hint=table.when_empty)
        self.empty.heading.hide()
        self.empty.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        vbox(self.empty, into=self.view.viewport())
        self._bar = hbox(self.add_button, self.delete_button, margins=(4, 2, 4, 2), spacing=2)
        self._bar.addWidget(self.summary, 1)
        self._bar.addSpacing(8)
        self._bar.addWidget(self.filter)
        in_column(self._bar, self.view, into=self)
        self._is_stale = self._is_other_project = True
        self.filter.textChanged.connect(self._filter)
        self.view.arranged.connect(self._describe)
        document.opened.connect(self._reset)
        document.changed.connect(self.refresh)

    def add_tool(self, widget: QWidget) -> None:
        self._bar.insertWidget(self._bar.indexOf(self.summary), widget)

    def refresh(self, *, rearrange: bool = False) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            if self._is_other_project:
                self.view.forget()
            self.view.show_project(self.document.project, rearrange=rearrange or self._is_other_project)
            self._is_other_project = False

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.refresh(rearrange=True)
        self.appeared.emit()

    def _reset(self) -> None:
        self._is_other_project = True

    def _filter(self, text: str) -> None:
        if text != self.view.records.filter:
            self.view.set_filter(text)

    def _describe(self) -> None:
        records, table = self.view.records, self.table
        total = counted(len(records.all_rows), table.one, table.many)
        self.summary.setText(tr("{0:,} of {1}").format(len(records.rows), total) if records.filter else total)
        if self.filter.text() != records.filter:
            self.filter.setText(records.filter)
        self.empty.hint.setText(tr("Nothing matches the filter.") if records.all_rows else table.when_empty)
        self.empty.setVisible(not records.rows)
