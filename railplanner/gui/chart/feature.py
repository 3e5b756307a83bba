"""Adds the chart, the timetable table and their actions to the window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from railplanner.gui.chart.action_names import CHART_ACTIONS, SHOW_ACTIONS, TRAIN_ACTIONS
from railplanner.gui.chart.commands import TrainCommands
from railplanner.gui.chart.drag_controller import NUDGE, DragController
from railplanner.gui.chart.state import ChartState
from railplanner.gui.frame.menus import Menu
from railplanner.gui.main_window import MainWindow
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
        self._commands = TrainCommands(window, self.dragger)
        window.add_pane("chart", "centre", self.tr("Chart"), self._build_chart)
        window.add_pane("timetable_table", "centre", self.tr("Timetable table"), self._build_table)
        window.add_pane("changed_trains", "bottom", self.tr("Changed trains"), self._build_change_list)
        self._add_view_actions()
        self._add_train_actions()
        for name in CHART_ACTIONS:
            window.action(name).setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.dragger.status_message.connect(window.show_status)
        document.reveal_requested.connect(self._reveal)
        for signal in (document.selection_changed, document.shown_changed):
            signal.connect(self._enable_actions)
        self._enable_actions()

    def _build_chart(self) -> QWidget:
        from railplanner.gui.chart.pane import ChartPane

        return ChartPane(self._window, self.state, self.dragger)

    def _build_table(self) -> QWidget:
        from railplanner.gui.chart.timetable_table import TimetablePane

        return TimetablePane(self._window, self.state, self.dragger)

    def _build_change_list(self) -> QWidget:
        from railplanner.gui.chart.change_list import ChangeList

        return ChangeList(self._window, self.state)

    def _chart(self) -> "ChartPane":
        return cast("ChartPane", self._window.show_pane("chart"))

    def _reveal(self, target: Breach | TrainId) -> None:
        had_keyboard = self._window.focusWidget()
        chart = self._chart()
        chart.reveal(target)
        # A list beside the chart keeps the keyboard; one in another workspace cannot.
        if had_keyboard is None or not had_keyboard.isVisible():
            chart.view.setFocus()

    def _edit_corridors(self) -> None:
        from railplanner.gui.chart.corridor_dialog import CorridorDialog

        CorridorDialog(self._window.document, self.state, self._window).open()

    def _add(
        self,
        menu: Menu,
        name: str,
        text: str,
        run: Callable[[], object],
        key: str = "",
        icon: str = "",
        group: bool = False,
    ) -> QAction:
        icon_name = f"mdi6.{icon}" if icon else None
        return self._window.add_action(name, menu, text, run, shortcut=key or None, icon=icon_name, starts_group=group)

    def _add_view_actions(self) -> None:
        add, tr, chart = partial(self._add, "view"), self.tr, self._chart
        zoom_in = add(
            "zoom_in", tr("Zoom in"), lambda: chart().view.zoom(_ZOOM), "Ctrl++", "magnify-plus-outline", True
        )
        zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        add("zoom_out", tr("Zoom out"), lambda: chart().view.zoom(1 / _ZOOM), "Ctrl+-", "magnify-minus-outline")
        add("fit", tr("Fit the timetable"), lambda: chart().fit(), "Ctrl+0", "fit-to-screen-outline")
        add(
            "station_view", tr("Station view"), lambda: chart().toggle_station(), "S", "format-align-justify"
        ).setCheckable(True)
        add("filter_trains", tr("Filter trains…"), lambda: chart().choosers.filter.showMenu())
        add("corridors", tr("Corridors…"), self._edit_corridors, icon="source-branch")
        texts = (
            tr("Space locations by running time"),
            tr("Train names"),
            tr("Minutes at stops"),
            tr("Headway bands"),
            tr("Wished paths"),
            tr("Trains left out"),
        )
        for name, text in zip(SHOW_ACTIONS, texts, strict=True):
            action = self._window.add_action(name, "view", text, self._apply_layers, submenu=tr("Show on the chart"))
            action.setCheckable(True)
            usual = name in ("train_names", "rejected_trains")
            action.setChecked(bool(preferences().value(f"chart/{name}", usual, bool)))
        self._apply_layers()

    def _add_train_actions(self) -> None:
        add, tr, commands, dragger = partial(self._add, "timetable"), self.tr, self._commands, self.dragger
        add("draw_train", tr("Draw a train"), self._toggle_drawing, "N", "pencil-plus-outline", True).setCheckable(True)
        add("select_group", tr("Select the whole group"), commands.select_groups, "G")
        add("earlier", tr("Nudge earlier\tLeft"), partial(dragger.nudge, -NUDGE))
        add("later", tr("Nudge later\tRight"), partial(dragger.nudge, NUDGE))
        add("nearest_slot", tr("Move to the nearest free slot"), dragger.to_nearest_slot, "F")
        add("as_wished", tr("Put back as wished"), commands.restore_wishes)
        add("pin", tr("Pin or unpin"), commands.toggle_pins, "P", "pin-outline")
        add("toggle_running", tr("Put in or leave out"), commands.toggle_running, "I")
        show_changes = partial(self._window.show_pane, "changed_trains")
        self._window.preview_bar.list_button.clicked.connect(lambda: show_changes())
        self._window.add_action(
            "changed_trains", "timetable", tr("List the preview's changes"), show_changes, last=True
        )
        self._add("solve", "find_path", tr("Find a path"), commands.find_path, "F6", "map-marker-path", True)
        self._add("solve", "optimise_selection", tr("Optimise the selection"), commands.optimise, "Shift+F6")

    def _toggle_drawing(self) -> None:
        self._chart().set_drawing(self._window.action("draw_train").isChecked())

    def _apply_layers(self) -> None:
        on = {name: self._window.action(name).isChecked() for name in SHOW_ACTIONS}
        for name, is_on in on.items():
            preferences().setValue(f"chart/{name}", is_on)
        self.state.set_options(
            scale="time" if on["by_running_time"] else "km",
            labels=on["train_names"],
            minute_figures=on["minute_figures"],
            headway_bands=on["headway_bands"],
        )
        self.state.show_background_paths(wishes=on["wished_paths"], rejected=on["rejected_trains"])

    def _enable_actions(self) -> None:
        document = self._window.document
        self._window.action("changed_trains").setEnabled(bool(document.changes.changes))
        self._window.workspaces.set_offered("changed_trains", bool(document.changes.changes))
        for name in (*TRAIN_ACTIONS, "earlier", "later"):
            self._window.action(name).setEnabled(bool(document.selection) and document.preview is None)
