"""Which fronts and timetables the explorer shows."""

from collections.abc import Iterable

import qtawesome
from PySide6.QtCore import QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario, scenario_title
from railplanner.gui.compare.short_list import PaddedRows
from railplanner.gui.compare.source_menu import menu_of, source_entries
from railplanner.gui.compare.source_text import source_details, source_icon
from railplanner.gui.compare.timetable_store import SavedResult, TimetableStore
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.gui.widgets.tick_list import check_state
from railplanner.model.scenarios import ScenarioId


class SourceTree(QTreeWidget):
    ticks_changed = Signal()

    def __init__(self, window: MainWindow, store: TimetableStore) -> None:
        super().__init__()
        self._window, self._store = window, store
        self._rows: list[tuple[QTreeWidgetItem, SavedResult]] = []
        self._ticked: set[Pick] = set()
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setItemDelegate(PaddedRows(self))
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setAccessibleName(self.tr("Fronts and timetables"))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._pop_up)
        self.itemChanged.connect(self._read_ticks)
        window.document.opened.connect(self._forget)

    @property
    def all(self) -> list[SavedResult]:
        return [source for _, source in self._rows]

    @property
    def ticked(self) -> list[SavedResult]:
        return [source for source in self.all if source.pick() in self._ticked]

    def refresh(self) -> None:
        """A new result joins those on show. With none on show, it is the newest under the active services."""
        sources, known = self._store.sources(), {source.pick() for source in self.all}
        if known:
            self._ticked |= {source.pick() for source in _newest(s for s in sources if s.pick() not in known)}
        self._ticked &= {source.pick() for source in sources}
        if not self._ticked and known != {source.pick() for source in sources}:
            concept = active_scenario(self._window.document.stored).concept
            near = [source for source in sources if source.scenario.concept == concept]
            self._ticked = {source.pick() for source in _newest(near or sources)}
        self._fill(sources)

    def tick(self, sources: Iterable[SavedResult]) -> None:
        """Those and no others."""
        self._ticked = {source.pick() for source in sources}
        self._fill(self.all)
        self.ticks_changed.emit()

    def tick_scenarios(self, scenarios: Iterable[ScenarioId]) -> None:
        wanted = set(scenarios)
        self.tick(_newest(source for source in self.all if source.scenario in wanted))

    def _forget(self) -> None:
        self._ticked = set()
        self._fill([])

    def _fill(self, sources: list[SavedResult]) -> None:
        scrolled, stored = self.verticalScrollBar().value(), self._window.document.stored
        with QSignalBlocker(self):
            self.clear()
            self._rows, parents = [], dict[ScenarioId, QTreeWidgetItem]()
            for source in sources:
                if source.scenario not in parents:
                    title = scenario_title(stored, source.scenario) or self.tr("This project")
                    parents[source.scenario] = QTreeWidgetItem(self, [title])
                    parents[source.scenario].setToolTip(0, plain_tooltip(title))
                self._rows.append((self._item(parents[source.scenario], source), source))
            self.expandAll()
        self.verticalScrollBar().setValue(scrolled)

    def _item(self, parent: QTreeWidgetItem, source: SavedResult) -> QTreeWidgetItem:
        is_stale = source.pick() in self._store.stale
        note = self.tr(" (stale)") if is_stale else self.tr(" (not kept yet)") if source.unsaved else ""
        item = QTreeWidgetItem(parent, [source.kept.name + note])
        item.setIcon(0, qtawesome.icon(source_icon(source)))
        item.setToolTip(0, plain_tooltip(source_details(source, is_stale)))
        item.setCheckState(0, check_state(source.pick() in self._ticked))
        return item

    def _read_ticks(self) -> None:
        self._ticked = {source.pick() for item, source in self._rows if item.checkState(0) == Qt.CheckState.Checked}
        self.ticks_changed.emit()

    def _pop_up(self, at: QPoint) -> None:
        for item, source in self._rows:
            if item is self.itemAt(at):
                menu_of(self._window, source_entries(self._window, self._store, source)).popup(self.mapToGlobal(at))


def _newest(sources: Iterable[SavedResult]) -> list[SavedResult]:
    """For each scenario its newest front, or failing that its newest timetable."""
    return list({source.scenario: source for source in sorted(sources, key=lambda s: s.kept.is_front)}.values())
