"""The breaches of a timetable, each with room for the reason to waive it."""

from typing import Any

from PySide6.QtCore import QObject, Qt

from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.gui.widgets.table_model import Index, ItemRole, TableModel
from railplanner.model.plan import Plan
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain

_REASON = 1


class WaiverModel(TableModel):
    def __init__(self, plan: Plan, breaches: list[Breach], parent: QObject) -> None:
        super().__init__(parent)
        self.headings = self.tr("Breach"), self.tr("Reason for waiving it")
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

    def row_count(self) -> int:
        return len(self._breaches)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() == _REASON:
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return Qt.ItemFlag.ItemIsEnabled

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        if role not in (ItemRole.DisplayRole, ItemRole.EditRole, ItemRole.ToolTipRole):
            return None
        row = index.row()
        text = self._reasons[row] if index.column() == _REASON else explain(self._plan, self._breaches[row])
        return plain_tooltip(text) if role == ItemRole.ToolTipRole else text

    def setData(self, index: Index, value: Any, role: int = ItemRole.EditRole) -> bool:
        self._reasons[index.row()] = str(value)
        self.dataChanged.emit(index, index)
        return True
