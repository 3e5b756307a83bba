"""The Marey chart under the mouse: its gestures, cursors and cards."""

from typing import Protocol

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from railplanner.gui.chart import overlay
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.drag_picture import DragPicture
from railplanner.gui.chart.gestures import RubberBand, SecondPress, TrainDrag
from railplanner.gui.chart.graph_view import GraphView
from railplanner.gui.chart.state import ChartState
from railplanner.gui.chart.time_view import Gesture, Pan
from railplanner.gui.document import Document


class Tool(Protocol):
    """Takes over the left button from selecting and dragging."""

    def gesture_at(self, point: QPointF) -> Gesture: ...
    def finish(self) -> None: ...
    def paint(self, painter: QPainter) -> None: ...


class ChartView(GraphView):
    def __init__(self, document: Document, state: ChartState, dragger: DragController) -> None:
        super().__init__(document, state, dragger)
        self.tool: Tool | None = None
        dragger.began_or_ended.connect(self._follow_move)

    def paint_overlay(self, painter: QPainter) -> None:
        if self.drag_picture:
            self.drag_picture.paint_trains(painter, self.mapping, self.colours, self.pointer)
        elif self.tool:
            self.tool.paint(painter)
        else:
            overlay.paint_advice(painter, self)
            overlay.paint_hover(painter, self)

    def hover(self) -> None:
        point, shapes = self.pointer, Qt.CursorShape
        self.hovered = self.hit_at(point) if point is not None and not self.tool else None
        if self.hovered and not self.document.preview:
            self.set_cursor(shapes.OpenHandCursor if self.hovered.grip.part == "train" else shapes.SplitHCursor)
        elif self.hovered or (point is not None and self.station_at(point)):
            self.set_cursor(shapes.PointingHandCursor)
        else:
            self.set_cursor(shapes.CrossCursor if self.tool else shapes.ArrowCursor)

    def gesture_at(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> Gesture | None:
        if station := self.station_at(point):
            return Pan(self, point, lambda: self.state.show_station(None if station == self.state.station else station))
        if self.tool:
            return self.tool.gesture_at(point)
        if hit := self.hit_at(point):
            return TrainDrag(self, point, hit, modifiers)
        if modifiers & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier):
            return RubberBand(self, point)
        return Pan(self, point, lambda: self.document.select([]))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        hit = self.hit_at(point) if is_left and not event.modifiers() else None
        if self.tool and is_left:
            self.tool.finish()
        elif hit and hit.grip.part == "train":
            self.gesture = SecondPress(self, point, hit, event.modifiers())
        else:
            self.mousePressEvent(event)

    def _follow_move(self) -> None:
        move, graph = self.dragger.move, self.graph
        self.drag_picture = DragPicture(graph, move, self.mapping, self.dragger.lag) if move and graph else None
        if move is None and isinstance(self.gesture, TrainDrag) and self.gesture.is_drag:
            self.cancel_gesture()
        self.redraw()
