"""Typing, pasting, adding and deleting in a table, each as one undo step."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QGuiApplication, QHideEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from railplanner.editing.operations import Edit
from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cell_input import Texts, appended, entered
from railplanner.gui.tables.commands import table_commands
from railplanner.gui.tables.deletion import confirm_deletion
from railplanner.gui.tables.editors import CellDelegate
from railplanner.gui.tables.grid import Grid
from railplanner.gui.tables.long_edits import make_edit
from railplanner.gui.tables.refusal import RefusalNote
from railplanner.gui.tables.spreadsheet import block_text, read_block
from railplanner.gui.tables.table import EditableTable
from railplanner.gui.widgets.buttons import popup_menu
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted

_Hint = QAbstractItemDelegate.EndEditHint
# Planners keep spreadsheets that were copied from version 1.
_FORMER_HEADINGS = {"track gap": "track_gap", "most reserve": "max_reserve"}


class TableView(Grid):
    def __init__(self, document: Document, table: EditableTable[Any]) -> None:
        super().__init__(table)
        self.document = document
        self.refusal = RefusalNote(self)
        self.menu_actions: list[QAction] = []
        self._was_refused = False
        self.setItemDelegate(CellDelegate(self.records, self.enter, self))
        self.records.toggled.connect(self._toggle)
        self.picked.connect(self.refusal.hide)
        self.arranged.connect(self.refusal.hide)
        self.verticalScrollBar().valueChanged.connect(self.refusal.hide)
        self.commands: dict[str, Callable[[], object]] = {
            "copy": self.copy,
            "copy_with_headings": lambda: self.copy(headings=True),
            "paste": self.paste,
            "paste_as_new": lambda: self.paste(as_new=True),
            "add": self.add_row,
            "clear": self.clear_or_delete,
            "delete": self.delete_rows,
        }

    def copy(self, *, headings: bool = False) -> None:
        """With no selection, the whole table."""
        records = self.records
        cells = self.selected_cells()
        columns = [records.columns[section] for section in sorted(set().union(*cells.values()))] or records.columns
        rows = self.selected_rows() or records.rows
        lines = [[column.copied(records.project, row) for column in columns] for row in rows]
        QGuiApplication.clipboard().setText(block_text([[column.title for column in columns]] * headings + lines))

    def paste(self, *, as_new: bool = False) -> None:
        """From the top left selected cell on. What reaches past the last row makes new rows."""
        with self._refusing():
            block = read_block(QGuiApplication.clipboard().text())
            cells, rows = self.selected_cells(), self.records.rows
            top = len(rows) if as_new or not cells else min(cells)
            lines = self._lines(block, 0 if top == len(rows) else min(cells[top]))
            if len(block) == len(block[0]) == len(lines) == 1 and top < len(rows):
                self._edit(tr("Paste"), self._filled(cells, block[0][0]))
                return
            fits_selection = len(lines) in (1, len(cells)) and top < len(rows)
            positions = list(cells if fits_selection else range(top, len(rows)))
            lines *= len(positions) if len(lines) == 1 and positions else 1
            entries = {rows[position].key: texts for position, texts in zip(positions, lines, strict=False)}
            news = [texts for texts in lines[len(positions) :] if any(map(str.strip, texts.values()))]
            self._paste(entries, news)

    def _paste(self, entries: dict[Hashable, Texts], news: list[Texts]) -> None:
        near, keys = self.current_row(), list[Hashable]()

        def pasted(project: Project) -> Edit:
            edit = entered(self.table, project, entries)
            if not news:
                return edit
            project, added = appended(self.table, edit.project, news, near)
            keys.extend(added)
            return edit.leading_to(project)

        what = counted(len(entries) + len(news), self.table.one, self.table.many)
        make_edit(self, self.document, tr("Paste {0}").format(what), pasted)
        if keys:
            self._pick(keys)

    def add_row(self) -> None:
        with self._refusing():
            project, keys = self.table.add(self.document.project, [{}], self.current_row())
            self.document.edit(tr("Add {0}").format(self.table.one), project)
            self._pick(keys)
            self.setFocus()

    def delete_rows(self) -> None:
        with self._refusing():
            rows, project = self.selected_rows(), self.document.project
            if not rows:
                raise InputError(tr("Select the {0} to delete first.").format(self.table.many))
            name = self.records.columns[self.table.name_column].text(project, rows[0])
            what = f"{self.table.one} “{name}”" if len(rows) == 1 else f"{len(rows):,} {self.table.many}"
            records = [row.record for row in rows]
            confirm_deletion(self, self.document, what, lambda before: self.table.delete(before, rows), records)

    def clear_or_delete(self) -> None:
        """A row cannot do without its name, so clearing that deletes the row."""
        cells = self.selected_cells()
        if cells and all(self.table.name_column in columns for columns in cells.values()):
            self.delete_rows()
        elif cells:
            with self._refusing():
                self._edit(tr("Clear cells"), self._filled(cells, ""))

    def _lines(self, block: list[list[str]], left: int) -> list[Texts]:
        """A first row of headings says which column each cell is for."""
        by_title = {column.title.casefold(): column.name for column in self.records.columns}
        by_title |= {old: name for old, name in _FORMER_HEADINGS.items() if name in by_title.values()}
        titles = [cell.strip().casefold() for cell in block[0]]
        if len(block) > 1 and sum(title in by_title for title in titles) * 2 > len(titles):
            for cell, title in zip(block[0], titles, strict=True):
                if title and title not in by_title:
                    reason = tr("This table has no column “{0}”. Rename that column or leave it out.")
                    raise InputError(reason.format(cell[:40]))
            names = [by_title.get(title, "") for title in titles]
            return [{name: cell for name, cell in zip(names, line, strict=False) if name} for line in block[1:]]
        names = [column.name for column in self.records.columns[left:]]
        if any(cell.strip() for line in block for cell in line[len(names) :]):
            raise InputError(tr("The clipboard has more columns than fit from here on. Paste further to the left."))
        return [dict(zip(names, line, strict=False)) for line in block]

    def _filled(self, cells: dict[int, set[int]], text: str) -> dict[Hashable, Texts]:
        rows, columns = self.records.rows, self.records.columns
        return {rows[position].key: {columns[section].name: text for section in own} for position, own in cells.items()}

    def enter(self, key: Hashable, name: str, text: str) -> None:
        """What is typed into one of several selected rows goes into them all."""
        section, column = next(found for found in enumerate(self.records.columns) if found[1].name == name)
        keys = [self.records.rows[position].key for position, own in self.selected_cells().items() if section in own]
        keys = keys if key in keys else [key]
        what = self.table.one if len(keys) == 1 else f"{len(keys):,} {self.table.many}"
        with self._refusing():
            self._edit(tr("Edit {0}: {1}").format(what, column.title), {key: {name: text} for key in keys})

    def _toggle(self, index: QModelIndex, checked: bool) -> None:
        key, name = self.records.rows[index.row()].key, self.records.columns[index.column()].name
        self.enter(key, name, tr("yes") if checked else tr("no"))

    def _edit(self, label: str, entries: dict[Hashable, Texts]) -> None:
        make_edit(self, self.document, label, lambda project: entered(self.table, project, entries))

    def _pick(self, keys: list[Hashable]) -> None:
        if self.records.filter and not self.records.positions().keys() >= set(keys):
            self.set_filter("")
        self.select_keys(keys)
        self.picked.emit()

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        self._was_refused = False
        self.refusal.hide()
        try:
            yield
        except InputError as error:
            self._was_refused = True
            cell = self.visualRect(self.currentIndex()).intersected(self.viewport().rect())
            self.refusal.show_at(str(error), self.viewport(), cell)

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        """A refused value stays in its cell to be put right, unless the planner gives up or clicks elsewhere."""
        refused, self._was_refused = self._was_refused and self.refusal.isVisible(), False
        if hint == _Hint.RevertModelCache:
            self.refusal.hide()
        elif refused and hint != _Hint.NoHint:
            if line := editor if isinstance(editor, QLineEdit) else editor.findChild(QLineEdit):
                line.selectAll()
            return
        super().closeEditor(editor, hint)

    def _command_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        pressed = QKeySequence(event.keyCombination())
        return next((self.commands[name] for name, each in table_commands().items() if each.keys == pressed), None)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._command_for(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == Grid.State.EditingState
        if not editing and (run := self._command_for(event)):
            run()
        elif not editing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.edit(self.currentIndex(), Grid.EditTrigger.AllEditTriggers, QEvent(QEvent.Type.None_))
        else:
            if event.key() == Qt.Key.Key_Escape:
                self.refusal.hide()
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = popup_menu(self, self.menu_actions)
        for name, command in table_commands().items():
            menu.addAction(command.menu_text, self.commands[name])
        menu.popup(event.globalPos())

    def hideEvent(self, event: QHideEvent) -> None:
        self.refusal.hide()
        super().hideEvent(event)
