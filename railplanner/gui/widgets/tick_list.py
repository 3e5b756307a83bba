"""A list in which the planner ticks some of several things."""

from collections.abc import Container, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from railplanner.gui.widgets.labels import plain_tooltip

_PLACE = Qt.ItemDataRole.UserRole


def check_state(is_ticked: object) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


class TickList(QListWidget):
    edited = Signal()
    """By the planner."""

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[Any, str] = {}
        """The text for each key."""
        self.itemChanged.connect(self.edited)

    @property
    def ticked(self) -> tuple[Any, ...]:
        """The keys, in the order on show."""
        keys, items = list(self.choices), map(self.item, range(self.count()))
        return tuple(keys[item.data(_PLACE)] for item in items if item.checkState() == Qt.CheckState.Checked)

    def show_choices(self, choices: Mapping[Any, str], ticked: Container[Any]) -> None:
        """Without a signal. The list stays scrolled as it is unless the keys have changed."""
        with QSignalBlocker(self):
            if list(choices) != list(self.choices):
                self.clear()
            self.choices = dict(choices)
            for row, (key, text) in enumerate(choices.items()):
                item = self.item(row) or QListWidgetItem(self)
                item.setData(_PLACE, row)
                item.setText(text)
                item.setToolTip(plain_tooltip(text))
                item.setCheckState(check_state(key in ticked))

    def tick(self, keys: Container[Any]) -> None:
        """Just those, as one edit."""
        self.show_choices(self.choices, keys)
        self.edited.emit()
