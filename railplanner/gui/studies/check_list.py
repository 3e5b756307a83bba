"""A list in which the planner ticks some of several things."""

from collections.abc import Collection, Mapping
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from railplanner.gui.widgets.labels import plain_tooltip

_MOST_ROWS = 6


class CheckList(QListWidget):
    edited = Signal()
    """By the planner."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._choices: dict[Any, str] = {}
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemChanged.connect(lambda: self.edited.emit())
        for text, ticked in ((self.tr("Tick all"), True), (self.tr("Tick none"), False)):
            action = QAction(text, self)
            action.triggered.connect(lambda _=False, ticked=ticked: self.tick(self._choices if ticked else ()))
            self.addAction(action)

    @property
    def ticked(self) -> tuple[Any, ...]:
        states = (self.item(row).checkState() for row in range(self.count()))
        return tuple(key for key, state in zip(self._choices, states, strict=True) if state == Qt.CheckState.Checked)

    def show_choices(self, choices: Mapping[Any, str], ticked: Collection[Any]) -> None:
        """`choices` gives the text for each key. The list stays scrolled as it is unless they have changed."""
        self.blockSignals(True)
        row_height = self.fontMetrics().height() + 6
        is_new = list(choices.items()) != list(self._choices.items())
        if is_new:
            self._choices = dict(choices)
            self.clear()
            for text in choices.values():
                item = QListWidgetItem(text, self)
                item.setToolTip(plain_tooltip(text))
                item.setSizeHint(QSize(0, row_height))
        wanted = set(ticked)
        for row, key in enumerate(choices):
            self.item(row).setCheckState(Qt.CheckState.Checked if key in wanted else Qt.CheckState.Unchecked)
        self.ensurePolished()
        self.setFixedHeight(min(max(self.count(), 1), _MOST_ROWS) * row_height + 2 * self.frameWidth())
        if is_new and (first := next((row for row, key in enumerate(choices) if key in wanted), None)) is not None:
            self.scrollToItem(self.item(first))
        self.blockSignals(False)

    def tick(self, keys: Collection[Any]) -> None:
        """Just those, as one edit."""
        self.show_choices(self._choices, keys)
        self.edited.emit()
