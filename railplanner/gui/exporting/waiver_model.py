"""The breaches of a timetable, each with room for the reason to waive it."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from railplanner.gui.tables.model import Index
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.model.plan import Plan
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_REASON = 1


class WaiverModel(QAbstractTableModel):
    def __init__(self, plan: Plan, breaches: list[Breach], parent: QObject) -> None:
        super().__init__(parent)
        self._plan, self._breaches = plan, breaches
        self._reasons = [""] * len(breaches)

    @property
    def unwaived(self) -> int:
        return sum(not reason.strip() for reason in self._reasons)

    def reasons(self) -> dict[Breach, str]:
        return dict(zip(self._breaches, self._reasons, strict=True))

    def waive_the_rest(self, reason: str) -> None:
        self._reasons = [own.strip() or reason.strip() for own in self._reasons]
        self.dataChanged.emit(self.index(0, _REASON), self.index(len(self._reasons) - 1, _REASON))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._breaches)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.tr("Reason for waiving it") if section == _REASON else self.tr("Breach")
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() == _REASON:
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return Qt.ItemFlag.ItemIsEnabled

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role not in (_Role.DisplayRole, _Role.EditRole, _Role.ToolTipRole):
            return None
        row = index.row()
        text = self._reasons[row] if index.column() == _REASON else explain(self._plan, self._breaches[row])
        return plain_tooltip(text) if role == _Role.ToolTipRole else text

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self._reasons[index.row()] = str(value)
        self.dataChanged.emit(index, index)
        return True
