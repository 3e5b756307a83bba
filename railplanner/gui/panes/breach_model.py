"""The table of breaches."""

from typing import Any

import qtawesome
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor

from railplanner.drawing.graph.rule_legend import rule_shape, rule_title
from railplanner.drawing.palette import current_palette
from railplanner.gui.panes.breach_list import BreachList, BreachRow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.gui.widgets.table_model import ROOT, Index, ItemRole, TableModel
from railplanner.model.clock import show_clock
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_messages import explain, name_list

FOLD, RULE, TIME, SENTENCE = range(4)


class BreachModel(TableModel):
    headings = ("",) * 4

    def __init__(self, breaches: BreachList, parent: QObject) -> None:
        super().__init__(parent)
        self.breaches = breaches

    def show(self, breaches: BreachList) -> None:
        with self.resetting():
            self.breaches = breaches

    def toggle(self, row: int) -> None:
        """Unfolds or folds the row, if it has several breaches."""
        if (entry := self.breaches[row]).size > 1:
            (self.beginRemoveRows if entry.is_unfolded else self.beginInsertRows)(ROOT, row + 1, row + entry.size)
            self.breaches.toggle(row)
            (self.endRemoveRows if entry.is_unfolded else self.endInsertRows)()
            self.dataChanged.emit(self.index(row, FOLD), self.index(row, FOLD))

    def row_count(self) -> int:
        return len(self.breaches)

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        entry, column = self.breaches[index.row()], index.column()
        if role == ItemRole.DisplayRole:
            return self._text(entry, column)
        if role == ItemRole.DecorationRole and column == RULE:
            shape, colour = rule_shape(entry.first.rule), current_palette().breach_colour(entry.first)
            return qtawesome.icon(f"mdi6.{shape.icon}-outline", color=colour)
        if role == ItemRole.DecorationRole and column == FOLD and entry.size > 1:
            return qtawesome.icon("mdi6.chevron-down" if entry.is_unfolded else "mdi6.chevron-right")
        if role == ItemRole.ForegroundRole and entry.is_member:
            return QColor(current_palette().muted)
        if role == ItemRole.ToolTipRole:
            return plain_tooltip(self._text(entry, SENTENCE).strip())
        return None

    def _text(self, entry: BreachRow, column: int) -> str:
        plan, first, last = self.breaches.verdict.plan, entry.first, entry.last
        if column == FOLD:
            return ""
        if column == RULE:
            return tr(rule_title(first.rule))
        if column == TIME:
            return "" if first.rule is Rule.COVERAGE else show_clock(first.start)
        if entry.size == 1:
            return "\N{EM SPACE}" * entry.is_member + explain(plan, first)
        names = name_list([plan.train_name(train) for train in first.trains])
        start, end = map(self._first_place, (first, last))
        stretch = self.tr("at {0}").format(start) if start == end else self.tr("from {0} to {1}").format(start, end)
        is_between_trains = first.rule.is_conflict and len(first.trains) > 1
        pattern = self.tr("{0} conflict {1}") if is_between_trains else self.tr("{0}, {1}")
        count = self.tr("{0:,} breaches until {1}").format(entry.size, show_clock(last.start))
        return f"{pattern.format(names, stretch)}: {count}."

    def _first_place(self, breach: Breach) -> str:
        """Of a link, the end at which the train enters it."""
        verdict = self.breaches.verdict
        return verdict.plan.location_name(verdict.timetable.by_train[breach.trains[0]].locations[breach.calls[0]])
