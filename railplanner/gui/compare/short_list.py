"""A frameless list for a narrow pane, whose rows may have a second, fainter line."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from railplanner.drawing.canvas import draw_text
from railplanner.drawing.palette import current_palette, faded
from railplanner.gui.widgets.labels import LEFT
from railplanner.gui.widgets.table_model import Index

NOTE = Qt.ItemDataRole.UserRole
NOTE_COLOUR = Qt.ItemDataRole.UserRole + 1
_ICON, _INDENT, _PADDING = 16, 8, 3


class PaddedRows(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index).expandedTo(QSize(0, option.fontMetrics.height() + 2 * _PADDING + 2))


class _Rows(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(60, option.fontMetrics.height() * (2 if index.data(NOTE) else 1) + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, row, metrics = current_palette(), option.rect, option.fontMetrics
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(row, faded(palette.accent, 0.16))
            painter.fillRect(QRect(row.left(), row.top(), 3, row.height()), palette.accent)
        elif option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(row, faded(palette.accent, 0.06))
        line = QRect(row.left() + _INDENT, row.top() + _PADDING, _ICON, metrics.height())
        index.data(Qt.ItemDataRole.DecorationRole).paint(painter, line)
        line = QRect(line.right() + 6, line.top(), row.right() - line.right() - 8, line.height())
        for text, colour in ((index.data(), palette.text), (index.data(NOTE), index.data(NOTE_COLOUR))):
            if text:
                shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, line.width())
                draw_text(painter, QRectF(line), shown, colour, flags=LEFT | Qt.TextFlag.TextSingleLine)
                line.translate(0, metrics.height())


class ShortList(QListWidget):
    chosen = Signal(int)
    """The row that the planner has clicked, or reached by a key."""

    def __init__(self, most_rows: int | None = None) -> None:
        """With `most_rows` it is as tall as its rows, up to that many."""
        super().__init__()
        self._most_rows = most_rows
        self.setItemDelegate(_Rows(self))
        self.setStyleSheet("QListView { border: none; background: transparent; }")
        self.setMouseTracking(True)
        self.setMinimumHeight(1)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))

    def fill(self, items: Sequence[QListWidgetItem], current: int = -1) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        for item in items:
            self.addItem(item)
        self.verticalScrollBar().setValue(scrolled)
        self.setCurrentRow(current)
        if self._most_rows:
            self.setFixedHeight(min(len(items), self._most_rows) * self.sizeHintForRow(0) + 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The marked row is the one in force, so asking for a menu must not move the mark.
        if event.button() == Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons():
            super().mouseMoveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentRow()
        super().keyPressEvent(event)
        if self.currentRow() not in (before, -1):
            self.chosen.emit(self.currentRow())
