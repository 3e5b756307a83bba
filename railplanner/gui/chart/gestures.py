"""Dragging trains and framing a selection on the chart."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen
from railplanner.drawing.graph.labels import clipped
from railplanner.drawing.palette import faded
from railplanner.editing.gesture import Move
from railplanner.editing.relax_constraints import group_of
from railplanner.gui.chart.graph_view import GraphView
from railplanner.gui.chart.hit_test import ChartHit, breach_at
from railplanner.gui.chart.time_drag import TimeDrag
from railplanner.gui.chart.time_view import Gesture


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
        painter.setPen(pen(self._view.colours.accent))
        painter.setBrush(faded(self._view.colours.accent, 0.1))
        painter.drawRect(self._rect)
