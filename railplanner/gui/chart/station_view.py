"""The tracks of one location under the chart, on the same time axis."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, saved
from railplanner.drawing.graph.clock_grid import paint_clock_grid
from railplanner.drawing.graph.platforms import OccupationBars, Platforms
from railplanner.drawing.graph.train_graph import Emphasis, TrainGraph
from railplanner.drawing.palette import faded
from railplanner.editing.gesture import DragHandle, Move
from railplanner.gui.chart import hover_text
from railplanner.gui.chart.background_paths import shown_paths
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.gestures import TimeDrag
from railplanner.gui.chart.hit_test import ChartHit
from railplanner.gui.chart.hover_card import Line, paint_card
from railplanner.gui.chart.state import ChartState
from railplanner.gui.chart.time_view import Gesture, Pan, TimeView
from railplanner.gui.document import Document
from railplanner.gui.widgets.labels import RIGHT

_REACH = 5.0


class StationView(TimeView):
    def __init__(self, document: Document, state: ChartState, dragger: DragController) -> None:
        super().__init__(document, state, dragger)
        self.platforms: Platforms | None = None
        self.bars: OccupationBars | None = None
        self.hovered: ChartHit | None = None
        self._graph: TrainGraph | None = None
        self.box.setLimits(yMin=0, yMax=1, minYRange=1, maxYRange=1)
        self.setAccessibleName(self.tr("Track occupation"))
        self.setMinimumHeight(48)
        for signal in (dragger.began_or_ended, dragger.moved, state.station_changed, document.selection_changed):
            signal.connect(self.redraw)

    def show_graph(self, graph: TrainGraph | None, left_margin: float) -> None:
        self._graph, self.left_margin, self.platforms, self.hovered = graph, left_margin, None, None
        self.redraw()

    def hit_at(self, point: QPointF) -> ChartHit | None:
        if not (self.platforms and (bars := self.bars) and len(bars.row) and self.plot_rect.contains(point)):
            return None
        lane = self.platforms.lane_rect(self.mapping, self.platforms.lane_at(self.mapping, point.y()))
        distance = np.maximum(np.maximum(bars.left - point.x(), point.x() - bars.right), 0)
        distance[(bars.right < point.x()) & (point.x() <= bars.named_until) & (distance > _REACH)] = _REACH - 0.1
        # Of two that overlap, the shorter lies on top.
        distance = np.where(abs(bars.y - lane.center().y()) < 1, distance + (bars.right - bars.left) * 1e-5, np.inf)
        if distance[best := int(distance.argmin())] > _REACH:
            return None
        table, row = self.platforms.verdict.table, int(bars.row[best])
        path, call = table.paths[table.train[row]], row - int(table.first_row[table.train[row]])
        return ChartHit(path, DragHandle(path.train, event=2 * call + 1), call, lag=int(bars.lag[best]))

    def paint_picture(self, painter: QPainter) -> None:
        graph, location, mapping, palette = self._graph, self.state.station, self.mapping, self.colours
        if graph is None or location not in graph.verdict.plan.location_by_id or location is None:
            self.platforms = None
            return
        verdict = self.dragger.move.verdict if self.dragger.move else graph.verdict
        same_rows = len(verdict.table.rows) == len(graph.table.rows)
        self.platforms = Platforms(verdict, location, graph.filter if same_rows else None)
        with saved(painter, smooth=False):
            paint_clock_grid(painter, mapping, palette, graph.options.text_size)
        changes = self.document.changes
        emphasis = Emphasis(self.document.selection, changed=changes.by_train)
        old_paths = shown_paths(verdict.plan, graph.options, changes.old_paths)
        self.bars = self.platforms.paint(painter, mapping, palette, emphasis, old_paths)
        self.paint_margins(painter)
        self._paint_track_names(painter, self.platforms)

    def paint_overlay(self, painter: QPainter) -> None:
        if self.pointer is not None and self.gesture is None and (lines := self.card_lines()):
            bounds = QRectF(self.rect()).adjusted(2, 2, -2, -2)
            paint_card(painter, lines, self.pointer, bounds, widest=self.plot_rect.width() - 20)

    def card_lines(self) -> list[Line]:
        """Two, for want of height: the train under the mouse, and its conflict here or else its times."""
        if (hit := self.hovered) is None or self.platforms is None:
            return []
        verdict, palette = self.platforms.verdict, self.colours
        name = hover_text.train_heading(verdict.plan, hit.path, palette)[0]
        for breach in verdict.involving([hit.path.train]):
            is_here = (hit.path.train, hit.call) in zip(breach.trains, breach.calls, strict=False)
            if is_here and breach.rule.is_conflict and not breach.link:
                return [name, hover_text.breach_line(verdict.plan, breach, palette)]
        return [name, Line(hover_text.call_text(verdict.plan, hit.path, hit.call, hit.lag), palette.text)]

    def hover(self) -> None:
        self.hovered = None if self.pointer is None else self.hit_at(self.pointer)
        self.set_cursor(Qt.CursorShape.OpenHandCursor if self.hovered else Qt.CursorShape.ArrowCursor)

    def gesture_at(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> Gesture | None:
        if hit := self.hit_at(point):
            return _BarDrag(self, point, hit, modifiers)
        return Pan(self, point, lambda: self.document.select([]))

    def _paint_track_names(self, painter: QPainter, platforms: Platforms) -> None:
        mapping, palette = self.mapping, self.colours
        painter.setFont(font(int(min(max(mapping.rect.height() / platforms.lanes, 7), 11))))
        names = [self.tr("Track {0}").format(track) for track in platforms.tracks] or [self.tr("Unlimited room")]
        for lane, name in enumerate(names):
            cell = QRectF(4, platforms.lane_rect(mapping, lane).center().y() - 10, self.left_margin - 14, 20)
            text = QFontMetricsF(painter.font()).elidedText(name, Qt.TextElideMode.ElideLeft, cell.width())
            draw_text(painter, cell, text, palette.text, flags=RIGHT)


class _BarDrag(TimeDrag):
    """Its first pixels decide: up or down it changes the track, and sideways it moves the whole train."""

    least_distance = 8

    def __init__(self, view: StationView, pressed_at: QPointF, hit: ChartHit, modifiers: Qt.KeyboardModifier) -> None:
        super().__init__(view, pressed_at, hit, modifiers)
        self._view, self._changes_track = view, False

    def begin(self) -> None:
        view, grip = self._view, self.hit.grip
        if self.dragger.refuses_preview() or view.pointer is None or view.platforms is None:
            return
        way = view.pointer - self.pressed_at
        self._changes_track = abs(way.y()) >= abs(way.x()) and bool(view.platforms.tracks)
        if self._changes_track:
            trains = self.grouped({grip.train})
            self.document.select(trains)
            self.dragger.begin(Move(self.document.verdict, grip, trains), None)
            view.set_cursor(Qt.CursorShape.SizeVerCursor)
        else:
            self.start_move(Move(self.document.verdict, grip, self.grouped(set(self.dragger.moving_with(grip.train)))))

    def drag(self, point: QPointF) -> None:
        view = self._view
        if not self._changes_track:
            super().drag(point)
        elif (move := self.dragger.move) and view.platforms:
            track = view.platforms.tracks[view.platforms.lane_at(view.mapping, point.y())]
            if track != move.path.tracks[self.hit.call]:
                move.to_track(track)
                self.dragger.show()

    def paint(self, painter: QPainter) -> None:
        """Greys the tracks that the service may not use."""
        view = self._view
        if not self._changes_track:
            super().paint(painter)
        elif (move := self.dragger.move) and view.platforms:
            call = move.plan.service_by_id[self.hit.path.service].calls[self.hit.call]
            for lane, track in enumerate(view.platforms.tracks):
                if call.tracks is not None and track not in call.tracks:
                    painter.fillRect(view.platforms.lane_rect(view.mapping, lane), faded(view.colours.closure, 0.18))
