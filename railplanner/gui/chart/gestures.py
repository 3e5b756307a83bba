"""Dragging trains and framing a selection on the chart."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen
from railplanner.drawing.graph.labels import clipped
from railplanner.drawing.palette import faded
from railplanner.editing.concessions import group_of
from railplanner.editing.findings import IS_CONFLICT, findings_of
from railplanner.editing.moves import Move
from railplanner.gui.chart.captions import move_lines
from railplanner.gui.chart.card import paint_card, paint_tag
from railplanner.gui.chart.picking import Hit, breach_at
from railplanner.gui.chart.time_view import Gesture
from railplanner.model.clock import show_duration

if TYPE_CHECKING:
    from railplanner.gui.chart.chart_view import ChartView

_QUANTA = (1, 5, 10, 15, 30, 60)
"""A train with no step of its own still moves by round amounts, of about a pixel."""
_SCROLL_EVERY_MS = 30


class TrainDrag(Gesture):
    def __init__(self, view: "ChartView", pressed_at: QPointF, hit: Hit, modifiers: Qt.KeyboardModifier) -> None:
        super().__init__(pressed_at)
        self._view, self._hit = view, hit
        self._with_ctrl = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        self._with_group = hit.is_rejected or bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        # In time and not in pixels, so that the train stays in the hand if the view zooms or scrolls.
        self._pressed_time = view.mapping.time_at(pressed_at.x())
        self._scroller = QTimer(interval=_SCROLL_EVERY_MS)
        self._scroller.timeout.connect(self._scroll)

    def click(self) -> None:
        view, document, grip = self._view, self._view.document, self._hit.grip
        trains = set(group_of(document.shown.plan, grip.train)) if self._with_group else {grip.train}
        if grip.part != "train":
            view.hand.grip = replace(grip, carry="preceding") if self._with_ctrl else grip
        elif self._with_ctrl:
            document.select(
                document.selection - trains if grip.train in document.selection else document.selection | trains
            )
        else:
            view.hand.grip = None
            breach = breach_at(self.pressed_at, view.graph, view.mapping) if view.graph else None
            if breach and len(trains) == 1 and set(breach.trains) != document.selection:
                view.hand.select_opponents(breach)
            else:
                document.select(trains)

    def begin(self) -> None:
        view, hit, document, hand = self._view, self._hit, self._view.document, self._view.hand
        if document.preview:
            hand.remarked.emit(hand.preview_notice)
            return
        grip, origin = replace(hit.grip, carry="preceding" if self._with_ctrl else "following"), document.verdict
        trains = set(hand.company_of(grip.train))
        if grip.part != "train" or hit.is_rejected:
            trains = {train for train in trains if train.service == grip.train.service}
        if self._with_group:
            trains = {member for train in trains for member in group_of(origin.plan, train)}
        if hit.is_rejected:
            origin = origin.with_paths(view.wishes.of(origin.plan, [origin.plan.service_by_id[grip.train.service]]))
        document.select(trains)
        hand.grip = None if grip.part == "train" else grip
        hand.begin(Move(origin, grip, trains), hit.lag)
        hand.show()
        view.set_cursor(Qt.CursorShape.SizeHorCursor)
        self._scroller.start()

    def drag(self, point: QPointF) -> None:
        if move := self._view.hand.move:
            mapping = self._view.mapping
            x = min(max(point.x(), mapping.rect.left()), mapping.rect.right())
            quantum = next((q for q in _QUANTA if q * mapping.per_second >= 1), _QUANTA[-1])
            seconds = move.snapped(mapping.time_at(x) - self._pressed_time, quantum)
            if seconds != move.seconds:
                move.to(seconds)
                self._view.hand.show()

    def drop(self) -> None:
        self._scroller.stop()
        self._view.hand.drop()

    def cancel(self) -> None:
        self._scroller.stop()
        self._view.hand.cancel()

    def paint(self, painter: QPainter) -> None:
        view = self._view
        if (move := view.hand.move) and view.pointer and view.drag_picture:
            found = findings_of(move.verdict, move.trains)
            lines = move_lines(move, found, view.colours, has_slots=bool(view.drag_picture.slots))
            palette, is_clear = view.colours, not IS_CONFLICT[found["rule"]].any()
            shift, colour = show_duration(move.shift, signed=True), palette.good if is_clear else palette.conflict
            paint_tag(painter, shift, view.pointer + QPointF(44, -4), view.plot_rect, colour, palette)
            # In a corner, the card hides neither the train nor what it is about to meet.
            paint_card(painter, lines, view.far_corner(), view.plot_rect.adjusted(6, 6, -6, -6), view.colours)

    def _scroll(self) -> None:
        """The view follows a train that is held beyond its edge."""
        view = self._view
        if view.hand.move and (point := view.pointer):
            rect = view.plot_rect
            beyond = min(point.x() - rect.left(), 0) + max(point.x() - rect.right(), 0)
            if beyond:
                view.pan(QPointF(float(np.clip(beyond / 2, -30, 30)), 0))
                self.drag(point)


class Frame(Gesture):
    """Adds the trains that pass through a rectangle to the selection."""

    def __init__(self, view: "ChartView", pressed_at: QPointF) -> None:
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
        painter.setPen(pen(self._view.colours.accent))
        painter.setBrush(faded(self._view.colours.accent, 0.1))
        painter.drawRect(self._rect)
