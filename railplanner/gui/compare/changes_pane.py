"""What the active variant and concept change, as a list and on the schematic, and their clashes with the base."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidget, QTreeWidgetItem

from railplanner.drawing.palette import current_palette
from railplanner.drawing.paper.devices import png_bytes
from railplanner.editing.scenarios import active_scenario, scenario_title
from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.change_descriptions import Action, Difference, differences
from railplanner.editing.variants.change_sets import change_set
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.network_mapping import NetworkMapping, plain_additions
from railplanner.editing.variants.renames import is_rename
from railplanner.editing.variants.resolution import resolve
from railplanner.editing.variants.tables import network_in
from railplanner.exchange.files import write_bytes
from railplanner.gui.compare.clash_list import ClashList
from railplanner.gui.compare.commands import AXES, axis_title
from railplanner.gui.compare.live_pane import LivePane, shared_out
from railplanner.gui.compare.short_list import PaddedRows
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.infrastructure.schematic_view import SchematicView
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem
from railplanner.gui.widgets.labels import ElidedLabel, plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import hbox
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE
from railplanner.rules.breach_messages import counted

_ICONS: dict[Action, str] = {"added": "plus-circle", "changed": "pencil-circle", "removed": "minus-circle"}


def _colour(action: Action) -> str:
    palette = current_palette()
    return {"added": palette.good, "changed": palette.accent, "removed": palette.ghost}[action]


class ChangesPane(LivePane):
    def __init__(self, window: MainWindow, store: TimetableStore) -> None:
        hint = tr("A variant changes the network, and a concept the services. Make one, then use the usual editors.")
        super().__init__(window, tr("This is the base"), hint)
        self.rows: list[tuple[QTreeWidgetItem, Axis, Difference]] = []
        self.schematic, self.list, self.clashes = SchematicView(), QTreeWidget(), ClashList(window)
        self._title = ElidedLabel(role="heading")
        self._legend = {action: qtawesome.IconWidget() for action in _ICONS}
        tip = self.tr("Drop the chosen changes from the scenario")
        self.revert_button = self.button(self.tr("Revert"), "mdi6.undo-variant", self._revert, tip)
        self.empty.add_button(self.tr("New variant…"), window.action("new_variant").trigger)
        self.empty.add_button(self.tr("New concept…"), window.action("new_concept").trigger)
        self._lay_out()
        self.list.itemSelectionChanged.connect(self._follow_selection)
        self.schematic.link_clicked.connect(partial(self._select, "links"))
        self.schematic.location_clicked.connect(partial(self._select, "locations"))
        store.changed.connect(self.invalidate)
        window.theme.changed.connect(self.invalidate)

    def refresh(self) -> None:
        stored, view = self._document.stored, self._document.project
        active = active_scenario(stored)
        self.set_empty(active == (BASE, BASE))
        self.list.clear()
        self.rows = []
        self.clashes.refresh()
        for axis in AXES:
            if (owner := getattr(active, axis)) != BASE:
                changes = [c for c in change_set(stored, axis, owner).changes if c.concept in (BASE, active.concept)]
                self._add_group(axis, scenario_edits.names_on(stored, axis)[owner], differences(changes, stored, view))
        self._title.setText(" — ".join(filter(None, (scenario_title(stored), _track_added(stored, view)))))
        for action, icon in self._legend.items():
            icon.setIcon(qtawesome.icon(f"mdi6.{_ICONS[action]}", color=_colour(action)))
        self._paint_schematic(difference for _, _, difference in self.rows)
        self._follow_selection()

    def _lay_out(self) -> None:
        self.list.setHeaderLabels([self.tr("What"), self.tr("Change"), self.tr("Detail")])
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setUniformRowHeights(True)
        self.list.setItemDelegate(PaddedRows(self.list))
        self.list.header().resizeSection(0, 330)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Fixed)
        legend = [
            hbox(icon, plain_label(tr(action.capitalize()), "muted"), margins=(0, 0, 6, 0), spacing=6)
            for action, icon in self._legend.items()
        ]
        save = self.button(self.tr("Save picture…"), "mdi6.image-outline", self._ask_to_save)
        body = shared_out(self.schematic, self.list, 45, vertical=True)
        self.lay_out([self._title, *legend, save, self.revert_button], self.clashes, body, grow=[self._title])

    def _add_group(self, axis: Axis, name: str, found: list[Difference]) -> None:
        count = counted(len(found), self.tr("change"), self.tr("changes"))
        hint = count if found else self.tr("no changes yet; make them with the usual editors")
        group = QTreeWidgetItem(self.list, [f"{axis_title(axis)} “{name}”: {hint}"])
        group.setFirstColumnSpanned(True)
        group.setFlags(Qt.ItemFlag.ItemIsEnabled)
        icons = {action: qtawesome.icon(f"mdi6.{icon}", color=_colour(action)) for action, icon in _ICONS.items()}
        for difference in found:
            title = tr(difference.action.capitalize())
            item = QTreeWidgetItem(group, [difference.subject, title, difference.detail])
            item.setIcon(0, icons[difference.action])
            item.setToolTip(2, plain_tooltip(difference.sentence))
            self.rows.append((item, axis, difference))
        group.setExpanded(True)

    def _paint_schematic(self, found: Iterable[Difference]) -> None:
        colours: dict[str, dict[str, str]] = defaultdict(dict)
        notes: dict[str, dict[str, str]] = defaultdict(dict)
        for difference in found:
            key = next((change.new for change in difference.changes if is_rename(change)), difference.key)
            colours[difference.table][key] = _colour(difference.action)
            notes[difference.table][key] = difference.sentence
        self.schematic.set_plan(_with_removed_records(self._document.project, self._document.stored))
        self.schematic.set_colours(links=colours["links"], locations=colours["locations"])
        self.schematic.links.notes, self.schematic.locations.notes = notes["links"], notes["locations"]

    def _select(self, table: str, key: str) -> None:
        for item, _, difference in self.rows:
            if (difference.table, difference.key) == (table, key):
                self.list.setCurrentItem(item)

    def _follow_selection(self) -> None:
        self.revert_button.setEnabled(bool(self.list.selectedItems()))

    def _revert(self) -> None:
        stored = self._document.stored
        active = active_scenario(stored)
        for axis in AXES:
            chosen = [difference for item, own, difference in self.rows if own == axis and item.isSelected()]
            if changes := [change for difference in chosen for change in difference.changes]:
                stored = scenario_edits.revert(stored, axis, getattr(active, axis), changes)
        self._document.edit_stored(self.tr("Revert changes"), stored)

    def _ask_to_save(self) -> None:
        def save(path: Path) -> None:
            picture = QPixmap(self.schematic.size() * 2)
            picture.setDevicePixelRatio(2)
            self.schematic.render(picture)
            write_bytes(path, png_bytes(picture.toImage()))

        name = f"{file_stem(scenario_title(self._document.stored))}.png"
        choose_save_file(self._window, self.tr("Save as picture"), self.tr("Pictures (*.png)"), name, save)


def _track_added(base: Plan, view: Plan) -> str:
    km = round(sum(link.km for link in view.links) - sum(link.km for link in base.links), 1)
    return (tr("{0:g} km more line track") if km > 0 else tr("{0:g} km less line track")).format(abs(km)) if km else ""


def _with_removed_records(view: Plan, stored: Project) -> Plan:
    """Removed places and links are drawn too, but for a link whose parts now lie in its place."""
    active = active_scenario(stored)
    base = network_in(resolve(stored, active).base)
    changes = change_set(stored, "variant", active.variant).changes if active.variant != BASE else ()
    mapping = NetworkMapping(base, view, plain_additions(changes))
    locations = tuple(place for place in base.locations if place.id not in view.location_by_id)
    gone = (link for link in base.links if link.id not in view.link_by_id)
    links = tuple(link for link in gone if len(mapping.way(link.from_location, link.to_location)) == 2)
    return Plan(train_types=view.train_types, locations=view.locations + locations, links=view.links + links)
