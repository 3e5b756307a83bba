"""The table of breaches."""

from typing import Any

import qtawesome
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QIcon

from railplanner.drawing.palette import current_palette
from railplanner.gui.panes.breach_list import BreachList
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.model.clock import show_clock
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_messages import explain

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# As on the chart.
_SHAPES = {
    Rule.SINGLE_TRACK: "rhombus",
    Rule.HEADWAY: "triangle",
    Rule.TRACK: "square",
    Rule.OVERTAKING: "pentagon",
    Rule.CLOSURE: "hexagon",
}


def breach_icon(breach: Breach) -> QIcon:
    shape = _SHAPES.get(breach.rule, "circle")
    icon: QIcon = qtawesome.icon(f"mdi6.{shape}-outline", color=current_palette().breach_colour(breach))
    return icon


class BreachModel(QAbstractTableModel):
    def __init__(self, breaches: BreachList, parent: QObject) -> None:
        super().__init__(parent)
        self.breaches = breaches

    def show(self, breaches: BreachList) -> None:
        self.beginResetModel()
        self.breaches = breaches
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.breaches)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 3

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self._text(self.breaches[index.row()], index.column())
        if role == Qt.ItemDataRole.DecorationRole and index.column() == 0:
            return breach_icon(self.breaches[index.row()])
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tooltip(self._text(self.breaches[index.row()], 2))
        return None

    def _text(self, breach: Breach, column: int) -> str:
        if column == 0:
            return breach.rule.value.capitalize()
        if column == 1:
            return "" if breach.rule is Rule.COVERAGE else show_clock(breach.start)
        return explain(self.breaches.verdict.plan, breach)
