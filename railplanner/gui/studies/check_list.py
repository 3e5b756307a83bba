"""A list to tick that takes little room in the study's form."""

from collections.abc import Container, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt

from railplanner.gui.widgets.tick_list import TickList

_MOST_ROWS = 6


class CheckList(TickList):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(self.tr("Tick all")).triggered.connect(lambda: self.tick(self.choices))
        self.addAction(self.tr("Tick none")).triggered.connect(lambda: self.tick(()))

    def show_choices(self, choices: Mapping[Any, str], ticked: Container[Any]) -> None:
        is_new, row_height = list(choices) != list(self.choices), self.fontMetrics().height() + 6
        super().show_choices(choices, ticked)
        with QSignalBlocker(self):
            for row in range(self.count()):
                self.item(row).setSizeHint(QSize(0, row_height))
        self.ensurePolished()
        self.setFixedHeight(min(max(self.count(), 1), _MOST_ROWS) * row_height + 2 * self.frameWidth())
        if is_new and self.ticked:
            self.scrollToItem(self.item(list(choices).index(self.ticked[0])))
