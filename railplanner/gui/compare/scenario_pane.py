"""The left pane of the Timetable workspace: variants, concepts and the active scenario's timetables."""

from collections.abc import Callable
from functools import partial
from typing import cast

import qtawesome
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidgetItem, QWidget

from railplanner.analysis.timetable_choices import Pick
from railplanner.drawing.palette import current_palette
from railplanner.editing.scenarios import active_scenario
from railplanner.editing.variants.change_sets import change_sets
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.gui.compare.commands import AXES, ScenarioCommands
from railplanner.gui.compare.short_list import NOTE, NOTE_COLOUR, ShortList
from railplanner.gui.compare.source_menu import Entries, menu_of, source_entries
from railplanner.gui.compare.source_text import source_details, source_icon, source_note
from railplanner.gui.compare.switcher import ICONS
from railplanner.gui.compare.timetable_store import SavedResult, TimetableStore
from railplanner.gui.frame.theme import warning_icon
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.buttons import icon_button, push_button
from railplanner.gui.widgets.labels import plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import hbox, vbox
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE

_MOST_ROWS = 5


class ScenarioPane(QWidget):
    def __init__(self, window: MainWindow, commands: ScenarioCommands, store: TimetableStore) -> None:
        super().__init__()
        self._window, self._document, self._commands, self._store = window, window.document, commands, store
        self._sources: list[SavedResult] = []
        self.lists = {axis: ShortList(_MOST_ROWS) for axis in AXES}
        self.timetables = ShortList()
        self._hint = plain_label(self.tr("Solve, or press + to keep the current one."), "muted", wrap=True)
        self._hint.setContentsMargins(8, 0, 8, 0)
        self._layout = vbox(margins=(0, 2, 0, 0), spacing=0, into=self)
        headings = (self.tr("Infrastructure"), self.tr("Services"))
        tips = (self.tr("New infrastructure variant"), self.tr("New service concept"))
        for (axis, view), heading, tip in zip(self.lists.items(), headings, tips, strict=True):
            self._add_section(heading, view, tip, partial(commands.ask_to_add, axis), partial(self._set_entries, axis))
            view.chosen.connect(lambda row, axis=axis: commands.switch(axis, self._owner(axis, row)))
        tip, keep = self.tr("Keep the current timetable under a name"), window.action("keep_timetable").trigger
        self._add_section(self.tr("Timetables"), self.timetables, tip, keep, self._source_entries)
        self._layout.setStretchFactor(self.timetables, 1)
        self._layout.addWidget(self._hint, 1, Qt.AlignmentFlag.AlignTop)
        self._hide_ghost = push_button(self.tr("Hide the ghost"), window.action("hide_ghost").trigger)
        self._hide_ghost.hide()
        self._layout.addWidget(self._hide_ghost)
        self.timetables.chosen.connect(lambda row: store.show(self._sources[row].pick()))
        self.timetables.itemActivated.connect(self._adopt)
        store.changed.connect(self._refresh)
        window.theme.changed.connect(self._refresh)
        window.document.shown_changed.connect(self._follow_preview)
        self._refresh()

    def _add_section(
        self, heading: str, view: ShortList, tip: str, add: Callable[[], object], entries: Callable[[int], Entries]
    ) -> None:
        def pop_up(row: int, at: QPoint) -> None:
            if row >= 0:
                menu_of(self._window, entries(row)).popup(at)

        more = icon_button("mdi6.dots-horizontal", self.tr("Commands for the chosen one"))
        more.clicked.connect(lambda: pop_up(view.currentRow(), more.mapToGlobal(more.rect().bottomLeft())))
        view.currentRowChanged.connect(lambda row: more.setEnabled(row >= 0))
        more.setEnabled(False)
        view.setAccessibleName(heading)
        view.customContextMenuRequested.connect(lambda at: pop_up(view.indexAt(at).row(), view.mapToGlobal(at)))
        label = plain_label(heading, "muted")
        self._layout.addLayout(
            hbox(label, icon_button("mdi6.plus", tip, add), more, grow=[label], margins=(8, 3, 2, 0))
        )
        self._layout.addWidget(view)

    def _owner(self, axis: Axis, row: int) -> str:
        return list(names_on(self._document.stored, axis))[row]

    def _set_entries(self, axis: Axis, row: int) -> Entries:
        commands, owner = self._commands, self._owner(axis, row)

        def show_changes() -> None:
            commands.switch(axis, owner)
            self._window.show_pane("changes")

        entries: Entries = {
            self.tr("Duplicate…"): partial(commands.ask_to_duplicate, axis, owner),
            self.tr("Rename…"): partial(commands.ask_to_rename, axis, owner),
        }
        if owner != BASE:
            entries[self.tr("Show changes")] = show_changes
            entries[self.tr("Merge into the base…")] = partial(commands.ask_to_merge, axis, owner)
            entries[self.tr("Delete…")] = partial(commands.ask_to_delete, axis, owner)
        return entries

    def _source_entries(self, row: int) -> Entries:
        source = self._sources[row]
        entries: Entries = {self.tr("Explore"): partial(self._explore, source)} if source.kept.is_front else {}
        return entries | source_entries(self._window, self._store, source)

    def _adopt(self, item: QListWidgetItem) -> None:
        source = self._sources[self.timetables.row(item)]
        run = partial(self._explore, source) if source.kept.is_front else partial(self._store.adopt, source.pick())
        self._window.errors.guarded(run)

    def _explore(self, source: SavedResult) -> None:
        from railplanner.gui.compare.fronts_pane import FrontsPane

        cast(FrontsPane, self._window.show_pane("fronts")).sources.tick([source])

    def _follow_preview(self) -> None:
        self._hide_ghost.setVisible(self._document.ghost is not None)
        if self.timetables.currentRow() >= 0 and not self._document.is_previewing(self._store):
            self.timetables.setCurrentRow(-1)

    def _refresh(self) -> None:
        stored = self._document.stored
        active = active_scenario(stored)
        for axis, view in self.lists.items():
            names = names_on(stored, axis)
            items = [self._set_item(axis, owner, name) for owner, name in names.items()]
            view.fill(items, list(names).index(getattr(active, axis)))
        self._sources = [source for source in self._store.sources()[::-1] if source.scenario == active]
        self.timetables.fill([self._source_item(source) for source in self._sources])
        self.timetables.setVisible(bool(self._sources))
        self._hint.setVisible(not self._sources)

    def _set_item(self, axis: Axis, owner: str, name: str) -> QListWidgetItem:
        clashes = (axis, owner) in self._store.clashing
        item = QListWidgetItem(warning_icon() if clashes else qtawesome.icon(ICONS[axis]), name)
        if owner == BASE and name != names_on(Project(), axis)[BASE]:
            item.setText(self.tr("{0} (base)").format(name))
        notes = [known.notes for known in change_sets(self._document.stored, axis) if known.id == owner]
        lines = [name, *(notes or [self.tr("The base")]), self.tr("It clashes with the base.") * clashes]
        item.setToolTip(plain_tooltip("\n".join(filter(None, lines))))
        return item

    def _source_item(self, source: SavedResult) -> QListWidgetItem:
        is_stale = Pick(source.scenario, source.kept.name) in self._store.stale
        icon = warning_icon("mdi6.clock-alert-outline") if is_stale else qtawesome.icon(source_icon(source))
        item = QListWidgetItem(icon, source.kept.name)
        item.setData(NOTE, source_note(source, is_stale))
        item.setData(NOTE_COLOUR, QColor(current_palette().warning if is_stale else current_palette().muted))
        item.setToolTip(plain_tooltip(source_details(source, is_stale)))
        return item
