"""The runs of a study, each with its progress or its result."""

import time
from typing import Any

from PySide6.QtCore import QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from railplanner.drawing.palette import current_palette, faded
from railplanner.gui.reports.table_view import show_as_rows
from railplanner.gui.widgets.labels import LEFT, plain_tooltip
from railplanner.gui.widgets.table_model import ROOT, Index, TableModel
from railplanner.studies.run_queue import QueueEntry
from railplanner.studies.score_labels import describe, score_for
from railplanner.studies.study_report import result_text

_STATE, _RESULT = 3, 4
_SHARE = Qt.ItemDataRole.UserRole
_WIDTHS = (240, 220, 50, 130)


class _Model(TableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.entries: tuple[QueueEntry, ...] = ()
        self.headings = (self.tr("Scenario"), self.tr("Method"), self.tr("Seed"), self.tr("State"), self.tr("Result"))

    def set_entries(self, entries: tuple[QueueEntry, ...]) -> None:
        """A queue only grows, until another study takes its place."""
        known = len(self.entries)
        if known and (len(entries) < known or entries[0].run is not self.entries[0].run):
            with self.resetting():
                self.entries = entries
        elif len(entries) > known:
            self.beginInsertRows(ROOT, known, len(entries) - 1)
            self.entries = entries
            self.endInsertRows()
        self.entries = entries
        if entries:
            self.dataChanged.emit(self.index(0, _STATE), self.index(len(entries) - 1, _RESULT))

    def row_count(self) -> int:
        return len(self.entries)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry, column = self.entries[index.row()], index.column()
        if role == Qt.ItemDataRole.DisplayRole:
            return self._text(entry, column)
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tooltip(self._text(entry, column))
        if role == _SHARE and column == _STATE and entry.state == "running":
            return min((time.monotonic() - entry.started) / entry.run.time_limit, 1.0)
        if role == Qt.ItemDataRole.ForegroundRole and column == _STATE and entry.state != "running":
            palette, best = current_palette(), entry.outcome and entry.outcome.best
            return QColor(palette.good if best else palette.warning if entry.is_finished else palette.muted)
        return None

    def _text(self, entry: QueueEntry, column: int) -> str:
        run = entry.run
        if column < _STATE:
            return (run.case.name, run.configuration.label, str(run.seed))[column]
        if column == _STATE:
            waits = self.tr("Waiting") if entry.state == "waiting" else self.tr("Running")
            return result_text(entry) if entry.is_finished else waits
        if not entry.outcome:
            return entry.problem
        plan, best = run.case.plan, entry.outcome.best
        scores = [score_for(objective, ()) for objective in plan.objectives]
        result = describe(best, scores).capitalize() if best else " ".join(entry.outcome.saved.explanation)
        resumed = self.tr("saved earlier") if entry.state == "resumed" else ""
        return "  ·  ".join(filter(None, (result, resumed, entry.problem)))


class _ProgressDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if (share := index.data(_SHARE)) is not None:
            bar, accent = QRectF(option.rect).adjusted(1, 3, -4, -3), current_palette().accent
            painter.fillRect(bar, faded(accent, 0.1))
            painter.fillRect(bar.adjusted(0, 0, (share - 1) * bar.width(), 0), faded(accent, 0.25))


class QueueView(QTableView):
    chosen = Signal(object)
    """The best timetable of a run that the planner has double-clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.runs = _Model(self)
        self.setAccessibleName(self.tr("Runs"))
        self.setItemDelegateForColumn(_STATE, _ProgressDelegate(self))
        show_as_rows(self, self.runs)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        header = self.horizontalHeader()
        header.setDefaultAlignment(LEFT)
        header.setStretchLastSection(True)
        for column, width in enumerate(_WIDTHS):
            self.setColumnWidth(column, width)
        self.activated.connect(self._choose)

    def _choose(self, index: QModelIndex) -> None:
        if (outcome := self.runs.entries[index.row()].outcome) and outcome.found:
            self.chosen.emit(outcome.found[0])
