"""The chart with its controls, the station view under it, and the overview."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QWidget

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.gui.chart import keys, navigation
from railplanner.gui.chart.chart_view import ChartView
from railplanner.gui.chart.corridor_pane import CorridorPane, bar, bar_button, menu_button, narrow_box
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.draw_train_tool import DrawTrainTool
from railplanner.gui.chart.legend import Legend
from railplanner.gui.chart.offer_bar import OfferBar
from railplanner.gui.chart.overview import Overview
from railplanner.gui.chart.state import CHART_ACTIONS, ChartState
from railplanner.gui.chart.station_view import StationView
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import icon_button, popup_menu
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.fields import check_box
from railplanner.gui.widgets.labels import ElidedLabel
from railplanner.gui.widgets.layouts import STRETCH, in_column, split, stack
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach

_FOR_TRAINS = ("nearest_slot", "find_path", "optimise_selection", "select_group", "pin", "toggle_running", "as_wished")
_FOR_SERVICES = ("calls", "duplicate", "return", "delete")
_HINT_MARGINS = (12, 0, 0, 0)


class ChartPane(CorridorPane):
    def __init__(self, window: MainWindow, state: ChartState, dragger: DragController) -> None:
        super().__init__(window, state)
        self.dragger, self._is_new = dragger, True
        self.view = ChartView(self._document, state, dragger)
        self.station_view = StationView(self._document, state, dragger)
        self.overview = Overview(state)
        self.legend = Legend(self._document, state)
        self.draw_tool = DrawTrainTool(self.view, lambda: self.set_drawing(False))
        self._document.gesture_checks.append(lambda: bool(self.draw_tool.waypoints))
        self._lay_out()
        self.offer_bar = OfferBar(dragger, self.view)
        for view in (self.view, self.station_view):
            view.addActions([window.action(name) for name in CHART_ACTIONS])
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(lambda point, view=view: self._open_menu(view, point))
        self.view.rejected_activated.connect(window.action("toggle_running").trigger)
        self._document.opened.connect(self._note_new_project)
        state.station_changed.connect(self._show_station)
        window.runs.accepted.connect(self._take_keyboard)
        dragger.offered.connect(self._follow_offer)

    def fit(self) -> None:
        if self.view.graph:
            self.state.set_time_range(*navigation.whole_range(self.view.graph))
            self.view.fit_distance()

    def reveal(self, target: Breach | TrainId) -> None:
        # A pane that has only just been built is not shown yet, and would open on its own choice of times.
        self.show()
        navigation.reveal(self.view, target)

    def set_drawing(self, is_on: bool) -> None:
        self._window.action("draw_train").setChecked(False)
        if is_on:
            self.dragger.require_editable()
            if not self._document.project.train_types or self.view.graph is None:
                raise InputError(self.tr("A train needs a line and a train type. Add those under Infrastructure."))
            self._window.action("draw_train").setChecked(True)
            self._document.select([])
            self.view.setFocus()
        self.view.tool, self.draw_tool.waypoints = self.draw_tool if is_on else None, []
        self._top.setCurrentIndex(int(is_on))
        self._take_draft_settings()
        self.view.hover()
        self.view.refresh_overlay()

    def toggle_station(self) -> None:
        """It opens on the busiest location in view."""
        if (graph := self.view.graph) is None or self.state.station:
            self.state.show_station(None)
            return
        table, index = graph.table, graph.table.book.network.location_index
        stays = np.bincount(table.location, table.stop * (table.dep > table.arr), len(index))
        mapping, places = self.view.mapping, zip(graph.axis.locations, graph.axis.positions, strict=True)
        in_view = [location for location, position in places if mapping.top <= position <= mapping.bottom]
        self.state.show_station(max(in_view or graph.axis.locations, key=lambda location: stays[index[location]]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        try:
            event.setAccepted(keys.handle(event, self.view, self.draw_tool))
        except InputError as error:
            self._window.show_status(str(error))

    def _lay_out(self) -> None:
        action = self._window.action
        shown = QMenu(self)
        shown.addActions(self._window.menus.submenu("view", tr("Show on the chart")).actions())
        on_right = ("draw_train", "pin", "find_path", "station_view", "zoom_out", "zoom_in", "fit")
        show = menu_button(self.tr("Show"), "mdi6.layers-outline", shown)
        tools = (bar_button(action(name)) for name in on_right)
        controls = bar(self.corridor, bar_button(action("corridors")), self.filter, show, self.legend, *tools)
        self.type_box = narrow_box(self.tr("Train type"), 14)
        self.stops_everywhere = check_box(self.tr("Stops everywhere"), checked=True)
        self.stops_everywhere.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.type_box.activated.connect(self._take_draft_settings)
        self.stops_everywhere.toggled.connect(self._take_draft_settings)
        advice = self.tr("Drag from origin to destination, or click each stop. Esc ends.")
        hint = ElidedLabel(advice, "muted", margins=_HINT_MARGINS)
        drawing = bar(bar_button(action("draw_train")), self.type_box, self.stops_everywhere, hint, STRETCH)
        self._top = stack(controls, drawing)
        self._splitter = split(self.view, self._station_part(), vertical=True, collapsible=False)
        self._splitter.setStretchFactor(0, 1)
        self.empty = EmptyState(
            self.tr("No line to draw yet"), self.tr("The chart appears here as soon as two locations are linked.")
        )
        self.empty.add_button(self.tr("Build the infrastructure"), lambda: self._window.show_pane("infrastructure"))
        self._pages = stack(in_column(self._top, self._splitter, self.overview, stretching=1), self.empty)
        in_column(self._pages, into=self)

    def _station_part(self) -> QWidget:
        self.station_box = narrow_box(self.tr("Location"), 20)
        self.station_box.activated.connect(lambda: self.state.show_station(self.station_box.value))
        close = icon_button("mdi6.close", self.tr("Hide the station view"), lambda: self.state.show_station(None))
        close.setIconSize(QSize(18, 18))
        self._station_hint = ElidedLabel(role="muted", margins=_HINT_MARGINS)
        self._station = in_column(bar(self.station_box, self._station_hint, STRETCH, close), self.station_view)
        self._station.hide()
        return self._station

    def _take_draft_settings(self) -> None:
        self.type_box.offer({kind.id: kind.label for kind in self._document.project.train_types})
        self.draw_tool.train_type = self.type_box.value
        self.draw_tool.stops_everywhere = self.stops_everywhere.isChecked()

    def _follow_offer(self) -> None:
        if self.dragger.offer:
            self._take_keyboard()

    def _take_keyboard(self) -> None:
        if self.view.isVisible() and not self.station_view.hasFocus():
            self.view.setFocus()

    def _note_new_project(self) -> None:
        self._is_new = True

    def show_graph(self, graph: TrainGraph | None) -> None:
        if self.view.tool:
            self.set_drawing(False)
        before = self.view.graph
        self.view.show_graph(graph)
        self.station_view.show_graph(graph, self.view.left_margin)
        self._pages.setCurrentIndex(int(graph is None))
        self._show_station()
        if graph is None:
            return
        self.overview.show_graph(graph, self.view.left_margin, self._document.changes.by_train)
        is_other_line = before is None or before.axis.locations != graph.axis.locations
        if self._is_new or is_other_line:
            self.view.fit_distance()
        # An edit never moves the view, unless the planner would otherwise be looking at nothing.
        was_empty = before is None or before.span is None
        is_out_of_view = graph.span and not self.view.mapping.lags(*graph.span, graph.verdict.plan.cycle)
        if self._is_new or (is_out_of_view and (is_other_line or was_empty)):
            width = max(self.width() - self.view.left_margin, 700)
            self.state.set_time_range(*navigation.opening_range(graph, width))
        self._is_new = False

    def _show_station(self) -> None:
        plan, station, graph = self._document.shown.plan, self.state.station, self.view.graph
        if station is not None and station not in plan.location_by_id:
            self.state.show_station(None)
            return
        self._window.action("station_view").setChecked(station is not None)
        is_other = self._station.isHidden() or station != self.station_box.value
        self._station.setVisible(station is not None)
        self._station_hint.setText(
            self.tr("Grey bars show where the changed trains stood before.")
            if self._document.preview
            else self.tr("Drag a train up or down to change its track, or sideways to move it.")
        )
        if station is not None and graph:
            ids = dict.fromkeys([*graph.axis.locations, *plan.location_by_id])
            self.station_box.set_items([(plan.location_name(location), location) for location in ids], station)
            if is_other:
                whole = self._splitter.height()
                wanted = min(36 + 22 * max(len(plan.location_by_id[station].tracks), 2), whole * 45 // 100)
                self._splitter.setSizes([whole - wanted, wanted])

    def _open_menu(self, view: ChartView | StationView, point: QPoint) -> None:
        hit = view.hit_at(QPointF(point))
        if hit and hit.path.train not in self._document.selection:
            self._document.select([hit.path.train])
        for_selection = [(*_FOR_TRAINS, "delay_train"), [f"services.{name}" for name in _FOR_SERVICES]]
        groups = [*for_selection * bool(self._document.selection), ("draw_train", "fit", "station_view", "corridors")]
        menu = popup_menu(self, *([self._window.action(name) for name in names] for names in groups))
        menu.popup(view.mapToGlobal(point))
