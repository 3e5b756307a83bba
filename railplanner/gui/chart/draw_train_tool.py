"""Drawing a new train straight on the chart."""

from collections.abc import Callable
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen, saved, set_ink
from railplanner.drawing.graph.lines import draw_lines
from railplanner.drawing.graph.strokes import Strokes
from railplanner.editing.concept.new_services import add_services, new_service
from railplanner.editing.concept.usual_terms import stations_of
from railplanner.editing.free_slots import with_free_tracks
from railplanner.editing.path_edits import times_of, wait_at
from railplanner.editing.unique_names import unused_name
from railplanner.gui.chart.chart_view import ChartView
from railplanner.gui.chart.hover_card import Line, paint_card
from railplanner.gui.chart.hover_text import call_text
from railplanner.gui.chart.overlay import paint_pointer_time
from railplanner.gui.chart.time_view import Gesture, Pan
from railplanner.gui.phrases import tr
from railplanner.model.clock import MINUTE, show_clock
from railplanner.model.errors import InputError
from railplanner.model.services import Service
from railplanner.model.timetable import TrainPath
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable, wished_paths

Waypoint = tuple[int, int]
"""An index on the distance axis, and a time."""


class DrawTrainTool:
    """The first click gives the origin and the departure, each further one a stop; the running times give the rest.

    A second click at the last stop, further right, makes the train wait there until then.
    """

    def __init__(self, view: ChartView, ended: Callable[[], object]) -> None:
        self._view, self._ended = view, ended
        self.train_type = ""
        self.stops_everywhere = True
        self.waypoints: list[Waypoint] = []

    def gesture_at(self, point: QPointF) -> Gesture:
        return Pan(self._view, point, lambda: self.add(point)) if self.waypoints else _DrawDrag(self, point)

    def add(self, point: QPointF) -> None:
        self.waypoints = self._with(point)

    def take_back(self) -> None:
        """The last click, or else the whole tool."""
        if self.waypoints:
            self.waypoints.pop()
            self._view.refresh_overlay()
        else:
            self._ended()

    def finish(self) -> None:
        document = self._view.document
        try:
            draft = self._draft(self.waypoints)
        except InputError:
            self.waypoints.pop()
            raise
        if draft is None:
            return
        service, path = draft
        project = add_services(replace(document.project, timetable=document.timetable), [service])
        timetable = with_free_tracks(judge(project, current_timetable(project)), [path]).timetable
        document.edit(tr("Draw {0}").format(service.id), replace(project, timetable=timetable))
        document.select([path.train])
        self._ended()

    def paint(self, painter: QPainter) -> None:
        view = self._view
        point, graph, palette, mapping = view.pointer, view.graph, view.colours, view.mapping
        if graph is None:
            return
        if point is None or not mapping.rect.contains(point):
            self._paint_draft(painter, self.waypoints)
            return
        waypoints = self._with(point)
        lines = self._paint_draft(painter, waypoints)
        if len(waypoints) == 1:
            paint_pointer_time(painter, view, waypoints[0][1])
        if not self.waypoints:
            index, time = waypoints[0]
            place = Line(f"{graph.axis.names[index]}  {show_clock(time)}", palette.text, bold=True)
            lines = [place, Line(tr("Click where the train starts"), palette.muted, 11)]
        paint_card(painter, lines or [Line(tr("Click its next stop"), palette.muted, 11)], point, mapping.rect)

    def _paint_draft(self, painter: QPainter, waypoints: list[Waypoint]) -> list[Line]:
        """Gives what the card should say of it."""
        view = self._view
        graph, palette, plan = view.graph, view.colours, view.document.project
        if graph is None or not waypoints:
            return []
        try:
            draft = self._draft(waypoints)
        except InputError as error:
            return [Line(str(error), palette.warning, 11)]
        colour = palette.type_colours(plan).get(self.train_type, palette.accent)
        with saved(painter, clip=view.plot_rect):
            if draft:
                strokes = Strokes.of_paths(graph.axis, [draft[1]])
                draw_lines(painter, strokes.in_view(view.mapping, None).lines, colour, 2.8)
            set_ink(painter, pen(colour, 2), palette.background)
            painter.drawEllipse(view.mapping.point(waypoints[0][1], graph.axis.positions[waypoints[0][0]]), 4, 4)
        if draft is None:
            return []
        service, path = draft
        return [
            Line(service.id, colour, 13, bold=True),
            *(Line(call_text(plan, path, call), palette.text) for call in (0, len(path.locations) - 1)),
            Line(tr("Click a stop; double-click the last one"), palette.muted, 11),
        ]

    def _with(self, point: QPointF) -> list[Waypoint]:
        mapping, graph = self._view.mapping, self._view.graph
        index = graph.axis.nearest(mapping.position_at(point.y())) if graph else 0
        if len(self.waypoints) == 1 and self.waypoints[0][0] == index:
            return self.waypoints
        return [*self.waypoints, (index, round(mapping.time_at(point.x()) / MINUTE) * MINUTE)]

    def _draft(self, waypoints: list[Waypoint]) -> tuple[Service, TrainPath] | None:
        plan, graph = self._view.document.project, self._view.graph
        if graph is None or len(waypoints) < 2:
            return None
        way, waits = [waypoints[0][0]], {}
        for (last, _), (index, time) in pairwise(waypoints):
            sense = 1 if index > last else -1
            way += range(last + sense, index + sense, sense)
            if last == index:
                waits[len(way) - 1] = time
        route = [graph.axis.locations[index] for index in way]
        for here, there in pairwise(route):
            if not plan.ways(here, there, self.train_type):
                text = tr(
                    "{0} trains cannot run from {1} to {2}. Choose another type, or give that link a running time."
                )
                names = plan.type_by_id[self.train_type].label, plan.location_name(here), plan.location_name(there)
                raise InputError(text.format(*names))
        stops = [graph.axis.locations[index] for index, _ in waypoints]
        stops += stations_of(plan) if self.stops_everywhere else []
        name = unused_name(f"{self.train_type} 1", plan.service_by_id)
        service = new_service(plan, name, self.train_type, route, stops, waypoints[0][1])
        with_it = replace(plan, services=(service,))
        path = wished_paths(plan, service)[0]
        for call, time in waits.items():
            if call < len(route) - 1 and time > (departure := times_of(path)[2 * call + 1]):
                path = wait_at(with_it, path, call, time - departure)
                low, high = service.dwell_range(call)
                stay = path.departures[call] - path.arrivals[call]
                waiting = replace(service.calls[call], wish_dep=path.departures[call], dwell=(low, max(high, stay)))
                service = replace(service, calls=(*service.calls[:call], waiting, *service.calls[call + 1 :]))
        return service, path


class _DrawDrag(Gesture):
    """A click starts the train; one drag from origin to destination draws the whole of it."""

    def __init__(self, draw_tool: DrawTrainTool, pressed_at: QPointF) -> None:
        super().__init__(pressed_at)
        self._draw_tool, self._end = draw_tool, pressed_at

    def begin(self) -> None:
        self.click()

    def click(self) -> None:
        self._draw_tool.add(self.pressed_at)

    def drag(self, point: QPointF) -> None:
        self._end = point

    def drop(self) -> None:
        self._draw_tool.add(self._end)
        self._draw_tool.finish()

    def cancel(self) -> None:
        self._draw_tool.waypoints.clear()
