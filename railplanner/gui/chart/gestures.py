"""Dragging trains, in any view with time along x, and framing a selection on the chart."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen, set_ink
from railplanner.drawing.graph.labels import clipped
from railplanner.drawing.palette import faded
from railplanner.editing.finding_queries import findings_of
from railplanner.editing.gesture import Move
from railplanner.editing.relax_constraints import group_of
from railplanner.gui.chart.graph_view import GraphView
from railplanner.gui.chart.hit_test import ChartHit, breach_at
from railplanner.gui.chart.hover_card import paint_tag
from railplanner.gui.chart.hover_text import state_colour
from railplanner.gui.chart.time_view import Gesture, TimeView
from railplanner.model.clock import show_duration
from railplanner.model.timetable import TrainId

_QUANTA = (1, 5, 10, 15, 30, 60)
"""A train with no step of its own still moves by round amounts, of about a pixel."""


class TimeDrag(Gesture):
    """A click selects the train. After `start_move`, the move follows the mouse in time."""

    def __init__(self, view: TimeView, pressed_at: QPointF, hit: ChartHit, modifiers: Qt.KeyboardModifier) -> None:
        super().__init__(pressed_at)
        self._time_view, self.hit, self.dragger, self.document = view, hit, view.dragger, view.document
        self.with_ctrl = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        self.with_group = hit.is_rejected or bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        # In time and not in pixels, so that the train stays under the mouse if the view zooms or scrolls.
        self._pressed_time = view.mapping.time_at(pressed_at.x())

    def grouped(self, trains: set[TrainId]) -> set[TrainId]:
        """With the rest of their groups, if the gesture is for those."""
        plan = self.document.shown.plan
        return {member for train in trains for member in group_of(plan, train)} if self.with_group else trains

    def click(self) -> None:
        train, selection = self.hit.grip.train, self.document.selection
        trains, self.dragger.grip = self.grouped({train}), None
        if self.with_ctrl:
            self.document.select(selection - trains if train in selection else selection | trains)
        else:
            self.document.select(trains)

    def start_move(self, move: Move) -> None:
        self.document.select(move.trains)
        self.dragger.grip = None if move.grip.part == "train" else move.grip
        self.dragger.begin(move, self.hit.lag)
        self._time_view.set_cursor(Qt.CursorShape.SizeHorCursor)

    def drag(self, point: QPointF) -> None:
        if move := self.dragger.move:
            mapping = self._time_view.mapping
            x = min(max(point.x(), mapping.rect.left()), mapping.rect.right())
            quantum = next((q for q in _QUANTA if q * mapping.per_second >= 1), _QUANTA[-1])
            seconds = move.snapped(mapping.time_at(x) - self._pressed_time, quantum)
            if seconds != move.seconds:
                move.to(seconds)
                self.dragger.show()

    def drop(self) -> None:
        self.dragger.drop()

    def cancel(self) -> None:
        self.dragger.cancel()

    def paint(self, painter: QPainter) -> None:
        view = self._time_view
        if (move := self.dragger.move) and view.pointer is not None:
            colour = state_colour(findings_of(move.verdict, move.trains), view.colours)
            shift = show_duration(move.shift, signed=True)
            paint_tag(painter, shift, view.pointer + QPointF(44, -4), view.plot_rect, colour)

    def hold(self) -> None:
        """The view follows a train that is held beyond its edge."""
        view = self._time_view
        if self.dragger.move and self.dragger.lag is not None and (point := view.pointer) is not None:
            rect = view.plot_rect
            beyond = min(point.x() - rect.left(), 0) + max(point.x() - rect.right(), 0)
            if beyond:
                view.pan(QPointF(float(np.clip(beyond / 6, -20, 20)), 0))
                self.drag(point)


class TrainDrag(TimeDrag):
    """Of a whole train, or of one of its times or stops."""

    def __init__(self, view: GraphView, pressed_at: QPointF, hit: ChartHit, modifiers: Qt.KeyboardModifier) -> None:
        super().__init__(view, pressed_at, hit, modifiers)
        self._view = view
        self._grip = replace(hit.grip, carry="preceding" if self.with_ctrl else "following")

    def click(self) -> None:
        view = self._view
        is_plain = not (self.with_ctrl or self.with_group)
        breach = breach_at(self.pressed_at, view.graph, view.mapping) if view.graph and is_plain else None
        if self._grip.part != "train":
            self.dragger.grip = self._grip
        elif breach and set(breach.trains) != self.document.selection:
            self.dragger.select_conflict(breach)
        else:
            super().click()

    def begin(self) -> None:
        if self.dragger.refuses_preview():
            return
        grip, origin = self._grip, self.document.verdict
        trains = set(self.dragger.moving_with(grip.train))
        if grip.part != "train" or self.hit.is_rejected:
            trains = {train for train in trains if train.service == grip.train.service}
        if self.hit.is_rejected:
            service = origin.plan.service_by_id[grip.train.service]
            origin = origin.with_paths(self._view.wishes.of(origin.plan, [service]))
        self.start_move(Move(origin, grip, self.grouped(trains)))


class SecondPress(TrainDrag):
    """Of a double-click on a train. A planner who clicks and at once takes hold still drags it."""

    def click(self) -> None:
        self.document.select(group_of(self.document.shown.plan, self.hit.grip.train))
        if self.hit.is_rejected:
            self._view.rejected_activated.emit()


class RubberBand(Gesture):
    """Adds the trains that pass through a rectangle to the selection."""

    def __init__(self, view: GraphView, pressed_at: QPointF) -> None:
        super().__init__(pressed_at)
        self._view, self._rect = view, QRectF()

    def drag(self, point: QPointF) -> None:
        self._rect = QRectF(self.pressed_at, point).normalized()

    def drop(self) -> None:
        view = self._view
        if view.graph and view.painted:
            drawn, table = view.painted.drawn, view.graph.table
            trains = np.unique(table.train[drawn.row[clipped(drawn.lines, self._rect)[1]]])
            view.document.select(view.document.selection | {table.paths[train].train for train in trains.tolist()})

    def paint(self, painter: QPainter) -> None:
        set_ink(painter, pen(self._view.colours.accent), faded(self._view.colours.accent, 0.1))
        painter.drawRect(self._rect)
