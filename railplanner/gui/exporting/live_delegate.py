"""A cell editor whose text counts while it is being typed."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from railplanner.gui.widgets.table_model import Index


class LiveDelegate(QStyledItemDelegate):
    """Without it, a button that waits for the last cell would stay disabled until the planner left that cell."""

    def __init__(self, parent: QObject, holds_back: Callable[[str], object] | None = None) -> None:
        super().__init__(parent)
        self._holds_back = holds_back

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.textEdited.connect(self._typed)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Setting the same text again would move the cursor.
        if isinstance(editor, QLineEdit) and editor.text() != index.data():
            editor.setText(index.data())

    def _typed(self, text: str) -> None:
        if not (self._holds_back and self._holds_back(text)):
            self.commitData.emit(self.sender())
