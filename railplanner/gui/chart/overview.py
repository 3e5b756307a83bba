"""A strip under the chart with the whole timetable in small: its traffic, its conflicts, and the part on view."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from railplanner.drawing.canvas import pen, set_ink
from railplanner.drawing.graph.lines import draw_lines
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import blend, current_palette, faded
from railplanner.gui.chart.navigation import whole_range
from railplanner.gui.chart.state import ChartState
from railplanner.gui.chart.time_view import RIGHT_MARGIN
from railplanner.gui.phrases import tr
from railplanner.model.timetable import TrainId
from railplanner.rules.call_table import train_flags
from railplanner.rules.rulebook import Floats, Ints

_BINS = 1000
_HEIGHT = 14


class Overview(QWidget):
    def __init__(self, state: ChartState) -> None:
        super().__init__()
        self._state, self._left, self._range = state, 0.0, (0.0, 1.0)
        self._strip = QImage(_BINS, _HEIGHT, QImage.Format.Format_RGB32)
        self._grabbed = 0.0
        self.setFixedHeight(20)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        tip = tr(
            "The whole timetable, with conflicts in red and a preview's changes in blue. Click or drag to go there."
        )
        self.setToolTip(tip)
        state.time_range_changed.connect(self.update)

    def show_graph(self, graph: TrainGraph, left_margin: float, changed: Iterable[TrainId]) -> None:
        self._left, self._range = left_margin, whole_range(graph)
        strokes, table = graph.strokes, graph.table
        running = self._trains_running(strokes.t1, strokes.t2)
        is_changed = train_flags(table, changed)[table.train[strokes.row]]
        changing = self._trains_running(strokes.t1[is_changed], strokes.t2[is_changed])
        marks, palette = graph.marks, current_palette()
        conflicts = np.histogram(marks.time[marks.is_conflict & ~marks.inherited], _BINS, self._range)[0] > 0
        x, base = np.arange(_BINS) + 0.5, np.full(_BINS, _HEIGHT - 1.0)
        traffic = np.column_stack([x, base, x, base - running / max(running.max(), 1) * (_HEIGHT - 5)])
        self._strip.fill(palette.panel)
        with QPainter(self._strip) as painter:
            draw_lines(painter, traffic[running > 0], blend(palette.ghost, palette.panel, 0.45), 1)
            draw_lines(painter, traffic[changing > 0], blend(palette.accent, palette.panel, 0.7), 1)
            ticks = np.column_stack([x, base - (5 if conflicts.sum() < 30 else 1), x, base])[conflicts]
            draw_lines(painter, ticks, palette.conflict, 2)
        self.update()

    def _trains_running(self, starts: Floats, ends: Floats) -> Ints:
        return np.cumsum(np.histogram(starts, _BINS, self._range)[0] - np.histogram(ends, _BINS, self._range)[0])

    @property
    def mapping(self) -> Viewport:
        return Viewport(QRectF(self._left, 3, max(self.width() - self._left - RIGHT_MARGIN, 1), _HEIGHT), *self._range)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, mapping = current_palette(), self.mapping
        rect = mapping.rect
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.panel)
            painter.drawImage(rect, self._strip)
            left, right = (min(max(mapping.x(time), rect.left()), rect.right()) for time in self._state.time_range)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            set_ink(painter, pen(faded(palette.accent, 0.7)), faded(palette.accent, 0.1))
            painter.drawRoundedRect(QRectF(round(left) - 0.5, 2.5, max(round(right - left), 4), 15), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        (start, end), time = self._state.time_range, self.mapping.time_at(event.position().x())
        self._grabbed = time - start if start <= time <= end else (end - start) / 2
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        start, end = self._state.time_range
        # The part on view stays inside the strip, or around it if it is the longer.
        earliest, latest = sorted((self._range[0], self._range[1] - (end - start)))
        begin = min(max(self.mapping.time_at(event.position().x()) - self._grabbed, earliest), latest)
        self._state.set_time_range(begin, begin + end - start)
