"""Adds the chart, the timetable table and their actions to the window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence

from railplanner.gui.chart.commands import TrainCommands
from railplanner.gui.chart.drag_controller import NUDGE, DragController
from railplanner.gui.chart.state import CHART_ACTIONS, ChartState
from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.preferences import preferences
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach

if TYPE_CHECKING:
    from railplanner.gui.chart.pane import ChartPane

_ZOOM = 0.6


def install(window: MainWindow) -> None:
    ChartFeature(window)


class ChartFeature(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, document = window, window.document
        self.state, self.dragger = ChartState(document, window), DragController(document, window)
        shared = window, self.state, self.dragger
        chart = on_demand(f"{__package__}.pane:ChartPane", *shared)
        table = on_demand(f"{__package__}.timetable_table:TimetablePane", *shared)
        changes = on_demand(f"{__package__}.change_list:ChangeList", window, self.state)
        self._chart: Callable[[], ChartPane] = window.add_pane("chart", "centre", tr("Chart"), chart)
        window.add_pane("timetable_table", "centre", tr("Timetable table"), table)
        window.add_pane("changed_trains", "bottom", tr("Changed trains"), changes)
        self._add_view_actions()
        self._add_train_actions()
        for name in CHART_ACTIONS:
            window.action(name).setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.dragger.status_message.connect(window.show_status)
        document.reveal_requested.connect(self._reveal)
        document.shown_changed.connect(self._offer_changes)
        self._offer_changes()

    def _reveal(self, target: Breach | TrainId) -> None:
        had_keyboard = self._window.focusWidget()
        chart = self._chart()
        chart.reveal(target)
        # A list beside the chart keeps the keyboard; one in another workspace cannot.
        if had_keyboard is None or not had_keyboard.isVisible():
            chart.view.setFocus()

    def _add_view_actions(self) -> None:
        window, chart = self._window, self._chart

        def add(name: str, text: str, run: Callable[[], object], key: str | None, icon: str, **more: Any) -> QAction:
            return window.add_action(name, "view", text, run, shortcut=key, icon=f"mdi6.{icon}", **more)

        closer, further = lambda: chart().view.zoom(_ZOOM), lambda: chart().view.zoom(1 / _ZOOM)
        zoom_in = add("zoom_in", tr("Zoom in"), closer, "Ctrl++", "magnify-plus-outline", starts_group=True)
        zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        add("zoom_out", tr("Zoom out"), further, "Ctrl+-", "magnify-minus-outline")
        add("fit", tr("Fit the timetable"), lambda: chart().fit(), "Ctrl+0", "fit-to-screen-outline")
        station = add("station_view", tr("Station view"), lambda: chart().toggle_station(), "S", "format-align-justify")
        station.setCheckable(True)
        window.add_action("filter_trains", "view", tr("Filter trains…"), lambda: chart().filter.showMenu())
        dialog = on_demand(f"{__package__}.corridor_dialog:CorridorDialog", window.document, self.state, window)
        add("corridors", tr("Corridors…"), lambda: dialog().open(), None, "source-branch")
        self._layers = {
            "by_running_time": tr("Space locations by running time"),
            "train_names": tr("Train names"),
            "minute_figures": tr("Minutes at stops"),
            "headway_bands": tr("Headway bands"),
            "wished_paths": tr("Wished paths"),
            "rejected_trains": tr("Trains left out"),
        }
        for name, text in self._layers.items():
            is_on = bool(preferences().value(f"chart/{name}", name in ("train_names", "rejected_trains"), bool))
            window.add_action(name, "view", text, self._apply_layers, submenu=tr("Show on the chart"), checked=is_on)
        self._apply_layers()

    def _add_train_actions(self) -> None:
        window, dragger = self._window, self.dragger
        commands = TrainCommands(window, dragger)
        draw = partial(window.add_action, shortcut="N", icon="mdi6.pencil-plus-outline", checked=False)
        draw("draw_train", "timetable", tr("Draw a train"), self._toggle_drawing, starts_group=True)
        add = partial(window.add_action, enabled=lambda: window.document.selection and not window.document.preview)
        add("select_group", "timetable", tr("Select the whole group"), commands.select_groups, shortcut="G")
        add("earlier", "timetable", tr("Nudge earlier\tLeft"), partial(dragger.nudge, -NUDGE))
        add("later", "timetable", tr("Nudge later\tRight"), partial(dragger.nudge, NUDGE))
        add("nearest_slot", "timetable", tr("Move to the nearest free slot"), dragger.to_nearest_slot, shortcut="F")
        add("as_wished", "timetable", tr("Put back as wished"), commands.restore_wishes)
        add("pin", "timetable", tr("Pin or unpin"), commands.toggle_pins, shortcut="P", icon="mdi6.pin-outline")
        add("toggle_running", "timetable", tr("Put in or leave out"), commands.toggle_running, shortcut="I")
        find = partial(add, shortcut="F6", icon="mdi6.map-marker-path", starts_group=True)
        find("find_path", "solve", tr("Find a path"), commands.find_path)
        add("optimise_selection", "solve", tr("Optimise the selection"), commands.optimise, shortcut="Shift+F6")
        show_changes = partial(window.show_pane, "changed_trains")
        window.preview_bar.list_button.clicked.connect(lambda: show_changes())
        window.add_action("changed_trains", "timetable", tr("List the preview's changes"), show_changes, last=True)

    def _toggle_drawing(self) -> None:
        self._chart().set_drawing(self._window.action("draw_train").isChecked())

    def _apply_layers(self) -> None:
        on = {name: self._window.action(name).isChecked() for name in self._layers}
        for name, is_on in on.items():
            preferences().setValue(f"chart/{name}", is_on)
        self.state.set_options(scale="time" if on.pop("by_running_time") else "km", labels=on.pop("train_names"), **on)

    def _offer_changes(self) -> None:
        has_changes = bool(self._window.document.changes.changes)
        self._window.action("changed_trains").setEnabled(has_changes)
        self._window.workspaces.set_offered("changed_trains", has_changes)
