"""What the chart shows of a drag: the free slots and the window underneath, the trains and their conflicts on top."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import font, saved, set_ink
from railplanner.drawing.graph.conflict_marks import ConflictMarks
from railplanner.drawing.graph.lines import draw_lines, polygon
from railplanner.drawing.graph.strokes import Kind, Placement, Strokes
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, blend
from railplanner.editing.finding_queries import findings_of
from railplanner.editing.free_slots import Slot
from railplanner.editing.gesture import Move
from railplanner.gui.chart.hover_card import CornerCard
from railplanner.gui.chart.hover_text import move_lines
from railplanner.gui.phrases import tr
from railplanner.model.clock import DAY, HOUR
from railplanner.model.record import MAX_SECONDS
from railplanner.rules.rulebook import Floats

_LEAST_HALF_WIDTH = 1.0
_MOST_SMOOTH_BANDS = 40
_LIGHTEN, _DARKEN = QPainter.CompositionMode.CompositionMode_Lighten, QPainter.CompositionMode.CompositionMode_Darken


def _bands(slots: list[Slot], per_second: float) -> Floats:
    """The slots as shifts in pixels. Those that would touch on the screen become one."""
    bands: list[tuple[float, float]] = []
    for earliest, latest in sorted(slots):
        left, right = earliest * per_second - _LEAST_HALF_WIDTH, latest * per_second + _LEAST_HALF_WIDTH
        if bands and left <= bands[-1][1]:
            left = bands.pop()[0]
        bands.append((left, right))
    return np.array(bands).reshape(-1, 2)


class DragPicture:
    def __init__(self, graph: TrainGraph, move: Move, view: Viewport, lag: int | None) -> None:
        """`lag` is that of the dragged copy; None where the move is not in time."""
        table = move.origin.table
        self._graph, self._move, self._lag = graph, move, lag or 0
        # A rejected train that is being dragged in has rows that the graph lacks.
        own = table is graph.table
        self._placement = graph.placement if own else Placement(graph.axis, table.location, table.is_last)
        self._rows = table.rows_of([table.train_index[train] for train in move.trains])
        self._is_in_time, self._reach = lag is not None, 0
        self.slots: list[Slot] = []
        self._find_slots(view)
        self.window = None if lag is None else move.window()
        self.card = CornerCard()
        self._pieces = self._carried_pieces()

    def paint_guides(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        """Each slot is the area that the path sweeps through it; outside the window it is fainter."""
        self._find_slots(view)
        with saved(painter, clip=view.rect):
            inside = [part for slot in self.slots if self.window and (part := slot.within(self.window))]
            for slots, opacity in ((self.slots, 0.12), (inside, 0.3)):
                set_ink(painter, None, blend(palette.good, palette.background, opacity))
                bands = _bands(slots, view.per_second)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(bands) <= _MOST_SMOOTH_BANDS)
                for piece in self._pieces:
                    path = self._outline(view, piece, 0)
                    least, most = view.rect.left() - path[:, 0].max(), view.rect.right() - path[:, 0].min()
                    seen = bands[(bands[:, 1] >= least) & (bands[:, 0] <= most)]
                    areas = np.tile(np.concatenate([path, path[::-1]]), (len(seen), 1, 1))
                    areas[..., 0] += np.repeat(seen, len(path), axis=1)
                    for corners in areas:
                        painter.drawPolygon(polygon(corners))

    def paint_window(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        """The earliest and latest path, joined by a bar where the path begins."""
        if not self.window or not self._pieces:
            return
        with saved(painter, clip=view.rect):
            for limit in {limit for limit in self.window if abs(limit) < MAX_SECONDS}:
                for piece in self._pieces:
                    points = self._outline(view, piece, limit)
                    draw_lines(painter, np.hstack([points[:-1], points[1:]]), palette.accent, 1, Qt.PenStyle.DashLine)
            if self.window == (-MAX_SECONDS, MAX_SECONDS):
                return
            (left, y), (right, _) = (self._outline(view, self._pieces[0], limit)[0] for limit in self.window)
            left, right = max(left, view.rect.left() - 5), min(right, view.rect.right() + 5)
            bar = np.array([(left, y, right, y), (left, y - 3, left, y + 3), (right, y - 3, right, y + 3)])
            draw_lines(painter, bar, palette.accent, 2)
            painter.setFont(font(10, bold=True))
            if right - left > QFontMetricsF(painter.font()).horizontalAdvance(tr("window")) + 10:
                going_down = self._pieces[0][-1, 1] > self._pieces[0][0, 1]
                painter.drawText(QPointF(left + 5, y - 4 if going_down else y + 11), tr("window"))

    def paint_trains(self, painter: QPainter, view: Viewport, palette: Palette, pointer: QPointF | None) -> None:
        """With their conflicts and the card."""
        verdict, cycle = self._move.verdict, self._move.plan.cycle
        table = verdict.table
        drawn = Strokes(self._placement, table.arr, table.dep, self._rows).in_view(view, cycle)
        found = findings_of(verdict, self._move.trains)
        marks = ConflictMarks(verdict, self._placement, found)
        index, lags = marks.in_view(view, cycle)
        with saved(painter, clip=view.rect):
            with saved(painter):
                # The other trains are in the picture already, and must show through the glow.
                painter.setCompositionMode(_LIGHTEN if palette.is_dark else _DARKEN)
                marks.paint_glow(painter, view, index, lags, palette)
            self._graph.paint_paths(painter, drawn, palette, 2.8, table.type)
            marks.paint_shapes(painter, view, index, lags, palette)
        held = drawn.lines[table.train[drawn.row] == table.train_index[self._move.grip.train]]
        lines = move_lines(self._move, found, palette, is_in_time=self._is_in_time, has_slots=bool(self.slots))
        self.card.paint(painter, lines, view.rect, held, pointer)

    def _find_slots(self, view: Viewport) -> None:
        """As far as the view reaches, and further whenever it scrolls or zooms beyond that."""
        path = self._move.paths[0]
        needed = min(max(view.end - self._lag - path.arrivals[0], path.departures[-1] + self._lag - view.start), DAY)
        if self._is_in_time and needed > self._reach:
            self._reach = math.ceil(min(max(needed, 2 * self._reach, 3 * HOUR), DAY))
            self.slots = self._move.slots(self._reach)

    def _carried_pieces(self) -> list[Floats]:
        """The moving part of the gripped path as times and positions, cut where it turns or leaves the corridor."""
        table, carried = self._move.origin.table, self._move.carried
        first = int(table.first_row[table.train_index[self._move.grip.train]])
        calls = np.arange(carried.start // 2, (carried.stop - 1) // 2)
        strokes = Strokes(self._placement, table.arr, table.dep, first + calls)
        runs = np.isin(strokes.kind, (Kind.RUN, Kind.BYPASS))
        legs = np.column_stack([strokes.t1 + self._lag, strokes.y1, strokes.t2 + self._lag, strokes.y2])[runs]
        down = legs[:, 3] > legs[:, 1]
        cuts = np.flatnonzero((down[1:] != down[:-1]) | (legs[1:, 1] != legs[:-1, 3])) + 1
        return [piece.reshape(-1, 2) for piece in np.split(legs, cuts) if len(piece)]

    @staticmethod
    def _outline(view: Viewport, piece: Floats, shift: int) -> Floats:
        return np.column_stack([view.x(piece[:, 0] + shift), view.y(piece[:, 1])])
