"""The list of conflicts and other breaches, with its filters and fixes."""

import qtawesome
from PySide6.QtCore import QModelIndex, QSize
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from railplanner.gui.chart.action_names import CHART_ACTIONS
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes.breach_list import BreachFilter, BreachList
from railplanner.gui.panes.breach_model import BreachModel
from railplanner.gui.panes.fix_list import FixList
from railplanner.gui.panes.verdict_pane import FollowingPane
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.model.errors import InputError
from railplanner.rules.breach import RULES, Breach, Rule

_RULE_CHOICES: tuple[Rule | None, ...] = (None, *sorted(RULES, key=lambda rule: not rule.is_conflict))


class ConflictsPane(FollowingPane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.kind_box, self.rule_box, self.search = QComboBox(), QComboBox(), QLineEdit()
        self.kind_box.addItems(["", ""])
        self.kind_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kind_box.setToolTip(self.tr("An inherited conflict involves only fixed trains, and is no breach."))
        self.rule_box.addItems([rule.value.capitalize() if rule else self.tr("All rules") for rule in _RULE_CHOICES])
        self.rule_box.setMaxVisibleItems(len(_RULE_CHOICES))
        self.search.setPlaceholderText(self.tr("Train or place"))
        self.search.setClearButtonEnabled(True)
        self.search.setMaximumWidth(220)
        self.selected_only = QCheckBox(self.tr("Selected trains"))
        self.resolve_button = QPushButton(qtawesome.icon("mdi6.auto-fix"), self.tr("Resolve"))
        self.model = BreachModel(BreachList(self.verdict, BreachFilter()), self)
        self.table, self.empty, self.fixes = self._table(), EmptyState(), FixList(window)
        self._pages = QStackedWidget()
        self._shown_filter: BreachFilter | None = None
        self._lay_out()
        for signal in (
            self.kind_box.currentIndexChanged,
            self.rule_box.currentIndexChanged,
            self.search.textChanged,
            self.selected_only.toggled,
            self.document.selection_changed,
        ):
            signal.connect(self.invalidate)
        # Not the current row: Qt sets that when the table merely gets the keyboard, and the chart would jump.
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.table.clicked.connect(self._reveal)
        self.table.activated.connect(window.action("resolve").trigger)
        self.resolve_button.clicked.connect(window.action("resolve").trigger)
        self.table.addActions([window.action(name) for name in CHART_ACTIONS])
        self._is_choosing = False

    @property
    def current(self) -> Breach | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.breaches[rows[0].row()] if rows else None

    def refresh(self) -> None:
        # While a fix is on show, the list keeps to the breach that the fix is for.
        verdict = self.document.verdict if self.fixes.is_previewing else self.verdict
        wanted = BreachFilter(
            inherited=self.kind_box.currentIndex() == 1,
            rule=_RULE_CHOICES[self.rule_box.currentIndex()],
            text=self.search.text().strip(),
            trains=self.document.selection if self.selected_only.isChecked() else None,
        )
        if self._is_choosing or (verdict is self.model.breaches.verdict and wanted == self._shown_filter):
            return
        self._shown_filter = wanted
        self.model.show(breaches := BreachList(verdict, wanted))
        self.kind_box.setItemText(0, self.tr("Breaches ({0:,})").format(verdict.breach_count))
        self.kind_box.setItemText(1, self.tr("Inherited ({0:,})").format(breaches.inherited_count))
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
        if self.document.preview and not self.fixes.is_previewing:
            raise InputError(self.tr("The chart shows a preview. Accept it, or go back to your timetable, first."))
        selection, breach = self.document.selection, self.current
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
                self.fixes.offer(self.model.breaches[index.row()])

    def _reveal(self, index: QModelIndex) -> None:
        breach = self.model.breaches[index.row()]
        # Selecting its trains must not filter the list under the pointer.
        self._is_choosing = True
        try:
            self.document.select(breach.trains)
        finally:
            self._is_choosing = False
        self.document.reveal_requested.emit(breach)

    def _why_empty(self, breaches: BreachList, wanted: BreachFilter) -> tuple[str, str]:
        if not breaches.verdict.plan.services:
            return self.tr("No trains yet"), self.tr("Add a service, and its conflicts are listed here.")
        if breaches.inherited_count if wanted.inherited else breaches.verdict.breach_count:
            return self.tr("Nothing matches"), self.tr("Clear the filters above to see all entries.")
        if wanted.inherited:
            return self.tr("No inherited conflicts"), self.tr("Conflicts among fixed trains would be listed here.")
        return self.tr("Conflict-free"), self.tr("Every rule holds. Solve to improve the scores, or export it.")

    def _table(self) -> QTableView:
        table, metrics = QTableView(), self.fontMetrics()
        table.setModel(self.model)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setAlternatingRowColors(True)
        table.setIconSize(QSize(14, 14))
        table.verticalHeader().hide()
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 8)
        table.horizontalHeader().hide()
        table.horizontalHeader().setStretchLastSection(True)
        table.setColumnWidth(0, metrics.horizontalAdvance("Running time") + 34)
        table.setColumnWidth(1, metrics.horizontalAdvance("00:00:00 +1") + 10)
        return table

    def _lay_out(self) -> None:
        filters = QHBoxLayout()
        filters.setContentsMargins(6, 4, 6, 4)
        filters.setSpacing(6)
        for control in (self.kind_box, self.rule_box, self.search, self.selected_only):
            filters.addWidget(control)
        filters.addStretch()
        filters.addWidget(self.resolve_button)
        self._pages.addWidget(self.table)
        self._pages.addWidget(self.empty)
        listing = QWidget()
        column = QVBoxLayout(listing)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(filters)
        column.addWidget(self._pages, 1)
        splitter = QSplitter()
        splitter.addWidget(listing)
        splitter.addWidget(self.fixes)
        splitter.setSizes([620, 380])
        splitter.setChildrenCollapsible(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)
