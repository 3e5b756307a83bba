"""The list of conflicts and other breaches, with its filters and fixes."""

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QTableView

from railplanner.drawing.graph.rule_legend import rule_title
from railplanner.editing.breach_groups import group_counts
from railplanner.gui.chart.state import CHART_ACTIONS
from railplanner.gui.frame.refreshing_pane import FollowingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes.breach_list import BreachFilter, BreachList
from railplanner.gui.panes.breach_model import FOLD, RULE, TIME, BreachModel
from railplanner.gui.panes.fix_list import FixList
from railplanner.gui.phrases import breach_summary
from railplanner.gui.reports.table_view import show_as_rows
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.layouts import STRETCH, hbox, in_column, split, stack
from railplanner.model.errors import InputError
from railplanner.rules.breach import RULES, Breach


class BreachTable(QTableView):
    """A table and not a tree, which would ask the model about each of many thousand rows."""

    def __init__(self, model: BreachModel) -> None:
        super().__init__()
        self._model, metrics = model, self.fontMetrics()
        show_as_rows(self, model)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setIconSize(QSize(14, 14))
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setMinimumSectionSize(0)
        self.setColumnWidth(FOLD, 22)
        self.setColumnWidth(RULE, max(metrics.horizontalAdvance(self.tr(rule_title(rule))) for rule in RULES) + 34)
        self.setColumnWidth(TIME, metrics.horizontalAdvance("00:00:00 +1") + 10)
        self.clicked.connect(lambda index: model.toggle(index.row()) if index.column() == FOLD else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        if row < 0 or event.key() not in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            super().keyPressEvent(event)
        elif self._model.breaches[row].is_unfolded == (event.key() == Qt.Key.Key_Left):
            self._model.toggle(row)


class ConflictsPane(FollowingPane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        rules = {rule: self.tr(rule_title(rule)) for rule in sorted(RULES, key=lambda rule: not rule.is_conflict)}
        self.kind_box, self.rule_box = QComboBox(), ValueComboBox({None: self.tr("All rules")} | rules, letters=12)
        self.kind_box.addItems(["", ""])
        self.kind_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kind_box.setToolTip(self.tr("An inherited conflict involves only fixed trains, and is no breach."))
        self.search = QLineEdit(placeholderText=self.tr("Train or place"), clearButtonEnabled=True)
        self.search.setMaximumWidth(220)
        self.selected_only = QCheckBox(self.tr("Selected trains"))
        self.resolve_button = push_button(self.tr("Resolve"), window.action("resolve").trigger, icon="mdi6.auto-fix")
        self.model = BreachModel(BreachList(self.verdict, BreachFilter()), self)
        self.table, self.empty, self.fixes = BreachTable(self.model), EmptyState(), FixList(window)
        self._pages = stack(self.table, self.empty)
        self._shown_filter: BreachFilter | None = None
        filters = self.kind_box, self.rule_box, self.search, self.selected_only
        bar = hbox(*filters, STRETCH, self.resolve_button, margins=(6, 4, 6, 4), spacing=6)
        in_column(split(in_column(bar, self._pages), self.fixes, sizes=(620, 380), collapsible=False), into=self)
        for signal in (self.kind_box.currentIndexChanged, self.rule_box.currentIndexChanged, self.search.textChanged):
            signal.connect(self.invalidate)
        self.selected_only.toggled.connect(self.invalidate)
        self._document.selection_changed.connect(self.invalidate)
        # Not the current row: Qt sets that when the table merely gets the keyboard, and the chart would jump.
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.table.clicked.connect(self._reveal)
        self.table.activated.connect(lambda index: None if index.column() == FOLD else self.resolve_button.click())
        self.table.addActions([window.action(name) for name in CHART_ACTIONS])
        self._is_choosing = False

    @property
    def current(self) -> Breach | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.breaches[rows[0].row()].first if rows else None

    def refresh(self) -> None:
        # While a fix is on show, the list keeps to the breach that the fix is for.
        verdict = self._document.verdict if self._document.is_previewing(self.fixes) else self.verdict
        wanted = BreachFilter(
            inherited=self.kind_box.currentIndex() == 1,
            rule=self.rule_box.value,
            text=self.search.text().strip(),
            trains=self._document.selection if self.selected_only.isChecked() else None,
        )
        if self._is_choosing or (verdict is self.model.breaches.verdict and wanted == self._shown_filter):
            return
        self._shown_filter = wanted
        self.model.show(breaches := BreachList(verdict, wanted))
        self.kind_box.setItemText(0, breach_summary(verdict))
        self.kind_box.setItemText(1, self.tr("Inherited ({0:,})").format(group_counts(verdict).inherited))
        self.resolve_button.setEnabled(len(breaches) > 0 and not wanted.inherited)
        self._pages.setCurrentWidget(self.table if len(breaches) else self.empty)
        self.empty.set_text(*self._why_empty(breaches, wanted))

    def step(self, rows: int) -> None:
        """To the next or the previous entry, round and round."""
        if count := self.model.rowCount():
            row = self.table.currentIndex().row() + rows if self.current else min(rows, 0)
            self.table.selectRow(row % count)
            self._reveal(self.table.currentIndex())

    def resolve(self) -> None:
        """The chosen entry, or else the first of the selected trains, or else the first of all."""
        if self._document.preview and not self._document.is_previewing(self.fixes):
            raise InputError(self.tr("The chart shows a preview. Accept it, or go back to your timetable, first."))
        selection, breach = self._document.selection, self.current
        if selection and (breach is None or selection.isdisjoint(breach.trains)):
            self.table.selectRow(self.model.breaches.first_row_of(selection))
        if self.current is None:
            self.step(1)
        if breach := self.current:
            self.fixes.offer(breach)

    def _choose(self) -> None:
        for index in self.table.selectionModel().selectedRows()[:1]:
            self._reveal(index)
            if self.fixes.isVisible():
                self.fixes.offer(self.model.breaches[index.row()].first)

    def _reveal(self, index: QModelIndex) -> None:
        breach = self.model.breaches[index.row()].first
        # Selecting its trains must not filter the list under the pointer.
        self._is_choosing = True
        try:
            self._document.select(breach.trains)
        finally:
            self._is_choosing = False
        self._document.reveal_requested.emit(breach)

    def _why_empty(self, breaches: BreachList, wanted: BreachFilter) -> tuple[str, str]:
        if not breaches.verdict.plan.services:
            return self.tr("No trains yet"), self.tr("Add a service, and its conflicts are listed here.")
        if group_counts(breaches.verdict).inherited if wanted.inherited else breaches.verdict.breach_count:
            return self.tr("Nothing matches"), self.tr("Clear the filters above to see all entries.")
        if wanted.inherited:
            return self.tr("No inherited conflicts"), self.tr("Conflicts among fixed trains would be listed here.")
        return self.tr("Conflict-free"), self.tr("Every rule holds. Solve to improve the scores, or export it.")
