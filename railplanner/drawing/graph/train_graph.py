"""A timetable along a corridor. Build one `TrainGraph`, then paint it for any time range, as often as needed."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen, saved, set_ink
from railplanner.drawing.graph import annotations
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.clock_grid import paint_clock_axis, paint_clock_grid
from railplanner.drawing.graph.conflict_marks import ConflictMarks
from railplanner.drawing.graph.labels import Label, paint_labels, place_labels
from railplanner.drawing.graph.lines import draw_lines, is_raster
from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.station_axis import axis_width, paint_station_axis, paint_station_lines
from railplanner.drawing.graph.strokes import Drawn, Kind, Placement, Strokes
from railplanner.drawing.graph.viewport import Viewport, padded_range
from railplanner.drawing.palette import Palette, blend
from railplanner.editing.finding_queries import all_findings
from railplanner.model.clock import DAY
from railplanner.model.infrastructure import Corridor
from railplanner.model.services import WEEK
from railplanner.model.timetable import TrainId
from railplanner.rules.call_table import CallTable, train_flags
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Floats, Ints

Span = tuple[float, float]
DIMMED = 0.2
"""The opacity of the trains that a preview leaves as they are."""
_MOST_WIDE = 130_000
_MOST_SMOOTH = 320_000
"""With more effort in view than these, a screen gets lines one pixel wide, and then without antialiasing."""


@dataclass(frozen=True)
class Emphasis:
    """What an editor adds to the plain graph."""

    selected: frozenset[TrainId] = frozenset()
    dragged: frozenset[TrainId] = frozenset()
    """Trains being dragged: only a trace of them is painted, and none of their breaches."""
    changed: Collection[TrainId] = ()
    """If there are any, the other trains are dimmed and go unnamed, unless they are selected."""
    old_strokes: Strokes | None = None
    """Where the changed trains ran before."""
    ghosts: Sequence[tuple[Strokes, Qt.PenStyle]] = ()
    pins: bool = False

    def dimmed(self, table: CallTable) -> Flags:
        """By train."""
        return ~train_flags(table, [*self.changed, *self.selected]) & bool(self.changed)


PLAIN = Emphasis()


class Painted(NamedTuple):
    """What one painting put where, for finding things under the mouse."""

    drawn: Drawn
    labels: list[Label]


class TrainGraph:
    def __init__(self, verdict: Verdict, corridor: Corridor, options: GraphOptions | None = None) -> None:
        self.verdict, self.table, self.options = verdict, verdict.table, options or GraphOptions()
        self.axis = DistanceAxis(verdict.plan, corridor, self.options.scale, self.options.least_spacing)
        self.placement = Placement(self.axis, self.table.location, self.table.is_last)
        self.strokes = Strokes(self.placement, self.table.arr, self.table.dep, self.table.rows)
        self.span = self.strokes.span
        """The first and last time on the corridor; None if no train runs there."""
        self.marks = ConflictMarks(verdict, self.placement, all_findings(verdict))
        hidden_types, hidden_operators = self.options.hidden_types, self.options.hidden_operators
        passes = [s.type not in hidden_types and s.operator not in hidden_operators for s in verdict.plan.services]
        self._days = np.where(passes, self.table.book.days, 0)
        self.filter = self._shown if self.options.day or not all(passes) else None

    def first_strokes(self, view: Viewport | None = None) -> Ints:
        """Where in `strokes` each train enters the corridor, or the part of it in `view`."""
        among = np.arange(len(self.strokes.row)) if view is None else np.flatnonzero(self.strokes.reach_into(view))
        firsts: Ints = among[np.diff(self.table.train[self.strokes.row[among]], prepend=-1) != 0]
        return firsts

    def _shown(self, rows: Ints, lag: int) -> Flags:
        days = self._days[self.table.service[rows]]
        if self.options.day:
            # On a Tuesday, the copy that is drawn a day earlier is Monday's train.
            later = lag // DAY if self.verdict.plan.cycle == DAY else 0
            days = days >> (WEEK.index(self.options.day) + later) % 7 & 1
        shown: Flags = days > 0
        return shown

    def colours(self, palette: Palette) -> list[str]:
        """By train type of the table."""
        return list(palette.type_colours(self.verdict.plan).values())

    def name_of(self, train: int) -> str:
        return self.verdict.plan.train_name(self.table.paths[train].train)

    def viewport(self, rect: QRectF, start: float, end: float) -> Viewport:
        """The plot inside `rect`, leaving room for the locations on the left and the clock above and below."""
        size = self.options.text_size
        plot = rect.adjusted(axis_width(self.axis, self.options), 2 * size, -1.8 * size, -2 * size)
        return Viewport(plot, start, end, *padded_range(plot.height()))

    def paint(self, painter: QPainter, rect: QRectF, times: Span, palette: Palette, emphasis: Emphasis = PLAIN) -> None:
        """The whole graph with its axes."""
        view, size = self.viewport(rect, *times), self.options.text_size
        plot = view.rect
        with saved(painter, smooth=True):
            painter.fillRect(rect, palette.background)
            self.paint_plot(painter, view, palette, emphasis)
            for top in (rect.top(), plot.bottom()):
                paint_clock_axis(painter, view, QRectF(rect.left(), top, rect.width(), 2 * size), palette, size)
            side = QRectF(rect.left(), plot.top(), plot.left() - rect.left(), plot.height())
            paint_station_axis(painter, view, self.axis, side, palette, size)
            set_ink(painter, pen(palette.ghost))
            painter.drawRect(plot)

    def paint_plot(self, painter: QPainter, view: Viewport, palette: Palette, emphasis: Emphasis = PLAIN) -> Painted:
        """All that lies inside the axes, on a background that is already there."""
        options, table, cycle = self.options, self.table, self.verdict.plan.cycle
        drawn, colours = self.strokes.in_view(view, cycle, self.filter), self.colours(palette)
        dragged, selected = train_flags(table, emphasis.dragged), train_flags(table, emphasis.selected)
        selected &= ~dragged
        marks, lags = self.marks.in_view(view, cycle, self.filter)
        found = self.marks.found[marks]
        marked = ~dragged[table.train[found["a"]]] & ~dragged[table.train[found["b"]]]
        marks, lags = marks[marked], lags[marked]
        with saved(painter, clip=view.rect, smooth=True):
            self._paint_grid(painter, view, palette)
            for ghost, style in emphasis.ghosts:
                with _quick_if_many(painter, faint := ghost.in_view(view, cycle), 1) as width:
                    draw_lines(painter, faint.lines, palette.ghost, width, style)
            if dragged.any():
                trace = dragged[table.train[drawn.row]]
                draw_lines(painter, drawn.lines[trace], palette.ghost, 1.2, Qt.PenStyle.DashLine)
                drawn = drawn.where(~trace)
            every, is_dimmed = drawn, emphasis.dimmed(table)[table.train[drawn.row]]
            if is_dimmed.any():
                self.paint_paths(painter, drawn.where(is_dimmed), palette, options.line_width, table.type, DIMMED)
                drawn = drawn.where(~is_dimmed)
            if emphasis.old_strokes:
                with _quick_if_many(painter, old := emphasis.old_strokes.in_view(view, cycle), 1.4) as width:
                    draw_lines(painter, old.lines, palette.closure, width)
            if options.headway_bands:
                annotations.paint_headway_bands(painter, view, drawn, table, colours)
            chosen = drawn.where(selected[table.train[drawn.row]])
            if chosen.effort < _MOST_WIDE / 3:
                draw_lines(painter, chosen.lines, blend(palette.accent, palette.background, 0.22), 8)
            self.marks.paint_glow(painter, view, marks, lags, palette)
            self.paint_paths(painter, drawn, palette, options.line_width, table.type)
            self.paint_paths(painter, chosen, palette, options.line_width + 1.2, table.type)
            spots = self.marks.spots(view, marks, lags)
            labels = self._paint_text(painter, view, drawn, palette, selected, spots)
            if emphasis.pins:
                self._paint_pins(painter, drawn, palette)
            self.marks.paint_shapes(painter, view, marks, lags, palette)
        return Painted(every, labels)

    def paint_paths(
        self, painter: QPainter, drawn: Drawn, palette: Palette, width: float, types: Ints, opacity: float = 1
    ) -> None:
        """`types` has the train type of each row of the table that was drawn."""
        with _quick_if_many(painter, drawn, width) as width:
            pale = ((drawn.lag != 0) & self.options.pale_copies) | drawn.is_stub
            pens = 4 * types[drawn.row] + 2 * pale + (drawn.kind == Kind.BYPASS)
            colours = self.colours(palette)
            for code in np.flatnonzero(np.bincount(pens))[::-1].tolist():
                colour = blend(colours[code // 4], palette.background, opacity * (0.55 if code & 2 else 1))
                style = Qt.PenStyle.DotLine if code & 1 else Qt.PenStyle.SolidLine
                draw_lines(painter, drawn.lines.compress(pens == code, axis=0), colour, width, style)

    def _paint_grid(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        with saved(painter, smooth=not is_raster(painter)):
            paint_clock_grid(painter, view, palette, self.options.text_size)
            paint_station_lines(painter, view, self.axis, palette)
            for _, area, whole in annotations.closure_areas(view, self.axis):
                annotations.shade_closed(painter, area, palette, whole=whole)

    def _paint_text(
        self, painter: QPainter, view: Viewport, drawn: Drawn, palette: Palette, selected: Flags, spots: Floats
    ) -> list[Label]:
        table, colours = self.table, self.colours(palette)
        size, labels = self.options.text_size - 1, []
        if self.options.labels:
            labels = place_labels(drawn, table.train[drawn.row], self.name_of, view.rect, size, selected, spots)
            paint_labels(painter, labels, lambda train: colours[table.type[table.first_row[train]]], size)
        if self.options.minute_figures:
            annotations.paint_minute_figures(painter, view.rect, drawn, table, colours, size - 1, labels)
        return labels

    def _paint_pins(self, painter: QPainter, drawn: Drawn, palette: Palette) -> None:
        pinned = np.array([path.pinned for path in self.table.paths], bool)
        if pinned.any():
            train = self.table.train[drawn.row]
            starts = drawn.where(pinned[train] & (np.diff(train, prepend=-1) != 0))
            colours = self.colours(palette)
            for (x, y), row in zip(starts.lines[:, :2].tolist(), starts.row.tolist(), strict=True):
                annotations.paint_pin(painter, QPointF(x, y), colours[self.table.type[row]], palette)


@contextmanager
def _quick_if_many(painter: QPainter, drawn: Drawn, width: float) -> Iterator[float]:
    """Gives the width to draw with. Qt has a far quicker way with lines no wider than one of the device's pixels."""
    with saved(painter):
        if is_raster(painter) and (effort := drawn.effort) > _MOST_WIDE:
            width = 1 / painter.deviceTransform().m11()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, effort < _MOST_SMOOTH)
        yield width
