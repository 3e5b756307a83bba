"""The note that says, at the cell, why a value was refused."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel, QWidget

from railplanner.gui.widgets.dialog import refusal_style

_WIDEST = 420


class RefusalNote(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.hide()

    def show_at(self, reason: str, viewport: QWidget, cell: QRect) -> None:
        """It floats in the window, because a table may be only a few rows high."""
        window = viewport.window()
        self.setParent(window)
        self.setStyleSheet(refusal_style())
        self.setText(reason)
        width = min(_WIDEST, self.fontMetrics().horizontalAdvance(reason) + 36)
        height = self.heightForWidth(width)
        area = QRect(viewport.mapTo(window, cell.topLeft()), cell.size())
        below = area.bottom() + 3 + height <= window.height()
        top = area.bottom() + 3 if below else area.top() - 2 - height
        self.setGeometry(max(0, min(area.left(), window.width() - width)), top, width, height)
        self.show()
        self.raise_()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.hide()
