"""The Infrastructure workspace: the schematic above its tables, with one selection between them."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QTabWidget, QToolButton, QWidget

from railplanner.gui.infrastructure.closure_table import ClosureTable
from railplanner.gui.infrastructure.commands import NetworkCommands
from railplanner.gui.infrastructure.link_tables import HeadwayTable, LinkTable, RunTable
from railplanner.gui.infrastructure.location_tables import LocationTable, TrackTable, TrainTypeTable
from railplanner.gui.infrastructure.schematic_editor import SchematicEditor, Tool
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.tables.pane import TablePane
from railplanner.gui.tables.record_tables import NestedTable
from railplanner.gui.widgets.buttons import action_button, popup_menu, tool_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.labels import RIGHT, ElidedLabel
from railplanner.gui.widgets.layouts import hbox, in_column, split, vbox
from railplanner.model.project import Project

_OF_LOCATIONS = ("locations", "tracks")
_OF_LINKS = ("links", "runs", "headways")
_LOCATION_ACTIONS = ("rename", "loop", "connect")
_LINK_ACTIONS = ("double", "insert", "loop", "running_times")


class InfrastructurePane(QWidget):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self.schematic = SchematicEditor(window.document)
        self.commands = NetworkCommands(window, self.schematic)
        self.tabs = QTabWidget(documentMode=True)
        self.tables: dict[str, TablePane] = {}
        self.tools: dict[Tool, QToolButton] = {}
        self._hint = ElidedLabel(role="muted", align=RIGHT)
        self._empty = self._empty_state()
        self._last: Project = window.document.project
        self._add_tables()
        upper = in_column(self._tool_bar(), self.schematic)
        in_column(split(upper, self.tabs, sizes=[10_000, 8_500], vertical=True, collapsible=False), into=self)
        self._wire_schematic()
        self._document.changed.connect(self._follow_document)
        self._show_tool()

    def show_table(self, name: str) -> TablePane:
        self.tabs.setCurrentWidget(self.tables[name])
        return self.tables[name]

    def _action(self, name: str) -> QAction:
        return self._window.action(f"infrastructure.{name}")

    def _add_tables(self) -> None:
        for name, title, table, actions in (
            ("locations", tr("Locations"), LocationTable(), _LOCATION_ACTIONS[1:]),
            ("tracks", tr("Tracks"), TrackTable(), ("loop",)),
            ("links", tr("Links"), LinkTable(), _LINK_ACTIONS),
            ("runs", tr("Running times"), RunTable(), ("running_times",)),
            ("headways", tr("Headway exceptions"), HeadwayTable(), ()),
            ("types", tr("Train types"), TrainTypeTable(), ("running_times",)),
            ("closures", tr("Possessions"), ClosureTable(), ()),
        ):
            pane = self.tables[name] = TablePane(self._document, table)
            pane.view.menu_actions = [self._action(action) for action in actions]
            pane.view.picked.connect(partial(self._select_in_schematic, name))
            pane.appeared.connect(self._select_in_table)
            self.tabs.addTab(pane, title)

    def _tool_bar(self) -> QBoxLayout:
        bar = hbox(margins=(4, 3, 4, 3), spacing=2)
        tools: list[tuple[Tool, str, str]] = [
            ("select", tr("Select"), "mdi6.cursor-default-outline"),
            ("location", tr("Location"), "mdi6.map-marker-plus-outline"),
            ("connect", tr("Connect"), "mdi6.vector-line"),
        ]
        for tool, text, icon in tools:
            button = self.tools[tool] = tool_button(text, icon, partial(self.schematic.take_tool, tool))
            button.setCheckable(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            bar.addWidget(button)
        edits = {"line": tr("Line…"), "double": tr("Double"), "loop": tr("Loop"), "insert": tr("Insert…")}
        for group in (edits | {"running_times": tr("Running times…")}, {"layout": tr("Lay out"), "fit": tr("Fit")}):
            bar.addSpacing(12)
            for name, text in group.items():
                bar.addWidget(action_button(self._action(name), text))
        bar.addWidget(self._hint, 1)
        return bar

    def _empty_state(self) -> EmptyState:
        hint = tr("Paste a list of stations and kilometres, or place the locations one by one.")
        empty = EmptyState(tr("Start with a line"), hint)
        empty.add_button(tr("Line from a list…"), self._action("line").trigger).setProperty("primary", True)
        empty.add_button(tr("Place locations"), self._action("location").trigger)
        vbox(empty, into=self.schematic)
        return empty

    def _wire_schematic(self) -> None:
        schematic, guarded = self.schematic, self._window.errors.guarded
        schematic.picked.connect(self._show_picked)
        schematic.tool_changed.connect(self._show_tool)
        schematic.delete_requested.connect(lambda: guarded(self.commands.delete))
        schematic.rename_requested.connect(lambda: guarded(self.commands.rename))
        schematic.insertion_requested.connect(lambda share: guarded(self.commands.insert_location, share))
        schematic.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        schematic.customContextMenuRequested.connect(self._show_menu)
        self._window.theme.changed.connect(schematic.update)

    def _show_tool(self) -> None:
        tool = self.schematic.tool
        for name, button in self.tools.items():
            button.setChecked(name == tool)
        hints = {
            "select": tr("Drag to move. Shift+drag selects an area."),
            "location": tr("Click to place a location. Esc ends."),
            "connect": tr("Drag from a location. Esc ends."),
        }
        self._hint.setText(hints[tool])
        self._empty.setVisible(tool == "select" and not self._document.project.locations)

    def _follow_document(self) -> None:
        """A renamed location or link is the one that has taken its place in the list."""
        last, project, schematic = self._last, self._document.project, self.schematic
        self._last = project
        kept: list[set[str]] = []
        for chosen, old, new in (
            (schematic.locations.selected, last.location_by_id, project.location_by_id),
            (schematic.links.selected, last.link_by_id, project.link_by_id),
        ):
            new_ids = dict(zip(old, new, strict=False)) if len(old) == len(new) else {}
            kept.append({name if name in new else new_ids.get(name, "") for name in chosen} - {""})
        schematic.select(*kept)
        self._tell_tables()
        self._show_tool()

    def _show_menu(self, point: QPoint) -> None:
        locations, links = self.schematic.selected_locations, self.schematic.selected_links
        names = [*_LOCATION_ACTIONS * bool(locations), *_LINK_ACTIONS * bool(links)]
        names = [*names, "closure", "delete"] if names else ["line", "location", "connect", "layout", "fit"]
        popup_menu(self, [self._action(name) for name in dict.fromkeys(names)]).popup(self.schematic.mapToGlobal(point))

    def _show_picked(self) -> None:
        """Turns to a table that can show what has been clicked."""
        shown, schematic = self._shown_name(), self.schematic
        if shown in _OF_LINKS and schematic.selected_locations and not schematic.selected_links:
            self.show_table("locations")
        elif shown in _OF_LOCATIONS and schematic.selected_links and not schematic.selected_locations:
            self.show_table("links")
        self._select_in_table()

    def _shown_name(self) -> str:
        return list(self.tables)[self.tabs.currentIndex()]

    def _tell_tables(self) -> None:
        locations, links = self.schematic.selected_locations, self.schematic.selected_links
        for name, pane in self.tables.items():
            if isinstance(pane.table, NestedTable):
                pane.table.chosen = locations if name in _OF_LOCATIONS else links
            elif isinstance(pane.table, ClosureTable):
                pane.table.chosen_locations, pane.table.chosen_links = locations, links

    def _select_in_table(self) -> None:
        self._tell_tables()
        name = self._shown_name()
        if name in _OF_LOCATIONS + _OF_LINKS:
            view = self.tables[name].view
            chosen = (self.schematic.locations if name in _OF_LOCATIONS else self.schematic.links).selected
            if {(row.owner or row.record).id for row in view.selected_rows()} != chosen:
                view.select_keys(row.key for row in view.records.rows if (row.owner or row.record).id in chosen)

    def _select_in_schematic(self, name: str) -> None:
        rows = self.tables[name].view.selected_rows()
        if name == "closures":
            locations, links = [row.record.location for row in rows], [row.record.link for row in rows]
            self.schematic.select(filter(None, locations), filter(None, links))
        elif name != "types":
            ids = [(row.owner or row.record).id for row in rows]
            self.schematic.select(ids if name in _OF_LOCATIONS else (), ids if name in _OF_LINKS else ())
        self._tell_tables()
