"""The occupation of one location's tracks over time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, saved
from railplanner.drawing.graph.annotations import shade_closed
from railplanner.drawing.graph.conflict_marks import paint_shapes
from railplanner.drawing.graph.lines import draw_bars, draw_lines, level_lines
from railplanner.drawing.graph.train_graph import DIMMED, Emphasis
from railplanner.drawing.graph.viewport import RowFilter, Viewport
from railplanner.drawing.palette import Palette, blend
from railplanner.model.timetable import TrainPath
from railplanner.rules.breach import Findings, Rule
from railplanner.rules.call_table import train_flags
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Floats, Ints

_LEAST_WIDTH = 3.0
_MOST_NAMED = 200
_MOST_SHARED_LANES = 8


class OccupationBars(NamedTuple):
    """The stays in view, in the painter's coordinates."""

    row: Ints
    lag: Ints
    left: Floats
    right: Floats
    y: Floats
    named_until: Floats
    """Where the name after a bar ends, once that is painted; else the bar's own end."""


class Platforms:
    """A lane for each track. With unlimited room, trains take as many lanes as stand there at once."""

    def __init__(self, verdict: Verdict, location: str, shown: RowFilter | None = None) -> None:
        self.verdict, self.location, self._shown = verdict, verdict.plan.location_by_id[location], shown
        table, network = verdict.table, verdict.table.book.network
        index = network.location_index[location]
        self.rows = np.flatnonzero(table.location == index)
        self.tracks = [track.id for track in self.location.tracks]
        if self.tracks:
            self._lane = np.minimum(table.track[self.rows] - network.first_track[index], len(self.tracks) - 1)
        else:
            self._lane = _packed(table.arr[self.rows], table.stay_end[self.rows])
        self.lanes = len(self.tracks) or int(self._lane.max(initial=0)) + 1

    def lane_rect(self, view: Viewport, lane: int) -> QRectF:
        height = view.rect.height() / self.lanes
        return QRectF(view.rect.left(), view.rect.top() + lane * height, view.rect.width(), height)

    def lane_at(self, view: Viewport, y: float) -> int:
        return min(max(int((y - view.rect.top()) / view.rect.height() * self.lanes), 0), self.lanes - 1)

    def bars(self, view: Viewport) -> OccupationBars:
        table = self.verdict.table
        start, end = table.arr[self.rows], table.stay_end[self.rows]
        shown = (lambda part, lag: passes(self.rows[part], lag)) if (passes := self._shown) else None
        index, later = view.copies(start, end + self.location.track_gap, self.verdict.plan.cycle, shown)
        stays = (values.astype(float) for values in (start[index] + later, end[index] + later, self._lane[index]))
        left, right, y = self._extent(view, *stays)
        return OccupationBars(self.rows[index], later, left, right, y, right.copy())

    def paint(
        self, painter: QPainter, view: Viewport, palette: Palette, emphasis: Emphasis, old_paths: Sequence[TrainPath]
    ) -> OccupationBars:
        """The pale tail of a bar is its track's reoccupation time."""
        table, bars = self.verdict.table, self.bars(view)
        height = min(view.rect.height() / self.lanes * 0.56, 14.0)
        colours = list(palette.type_colours(self.verdict.plan).values())
        found, inherited = self._conflicts()
        with saved(painter, clip=view.rect):
            self._paint_lanes(painter, view, palette)

            def draw(chosen: Flags, colour: str, opacity: float, grow: float = 0, tail: float = 0) -> None:
                left, right = bars.left[chosen] - grow, bars.right[chosen] + grow + tail
                tint = blend(colour, palette.background, opacity)
                draw_bars(painter, left, right, bars.y[chosen], tint, height + 2 * grow)

            kind, is_dimmed = table.type[bars.row], emphasis.dimmed(table)[table.train[bars.row]]
            draw(train_flags(table, emphasis.selected)[table.train[bars.row]], palette.accent, 0.35, grow=3.5)
            for these, colour in ((found[inherited], palette.inherited), (found[~inherited], palette.conflict)):
                draw(np.isin(bars.row, [these["a"], these["b"]]), colour, 0.3, grow=2.5)
            reoccupation = self.location.track_gap * view.per_second * bool(self.tracks)

            def draw_stays(chosen: Flags, strength: float) -> None:
                for opacity, tail in ((0.22, reoccupation), (1, 0)):
                    for index in np.unique(kind[chosen]).tolist():
                        draw(chosen & (kind == index), colours[index], opacity * strength, tail=tail)

            draw_stays(is_dimmed, DIMMED)
            self._paint_old_stays(painter, view, palette, old_paths, height + 4)
            draw_stays(~is_dimmed, 1)
            self._paint_names(painter, bars, colours, palette, is_dimmed)
            # Each bar carries the mark of its first conflict, where the other train arrives.
            marked = np.flatnonzero(np.isin(bars.row, found["a"]))
            first = found["a"].searchsorted(bars.row[marked])
            meets = table.arr[found["b"][first]] + found["lag"][first] * (found["rule"][first] == Rule.TRACK.code)
            x = np.clip(view.x((meets + bars.lag[marked]).astype(float)), bars.left[marked], bars.right[marked])
            paint_shapes(painter, x, bars.y[marked], found["rule"][first], inherited[first], palette)
        return bars

    def _conflicts(self) -> tuple[Findings, Flags]:
        """Those over this location's tracks in order of their first row, and which are inherited."""
        verdict, found = self.verdict, self.verdict.findings
        closures = [i for i, closure in enumerate(verdict.plan.closures) if closure.location == self.location.id]
        closed = (found["rule"] == Rule.CLOSURE.code) & np.isin(found["detail"], closures)
        here = np.flatnonzero(((found["rule"] == Rule.TRACK.code) | closed) & np.isin(found["a"], self.rows))
        here = here[np.argsort(found["a"][here], kind="stable")]
        return found[here], verdict.inherited_mask[here]

    def _paint_lanes(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        y = np.array([self.lane_rect(view, lane).center().y() for lane in range(self.lanes)])
        draw_lines(painter, level_lines(painter, y, view.rect), palette.grid_strong, 1)
        for closure in self.verdict.plan.closures:
            if closure.location == self.location.id:
                lanes = self.lane_rect(view, self.tracks.index(closure.track)) if closure.track else view.rect
                for lag in view.lags(closure.start, closure.end, self.verdict.plan.cycle):
                    left, right = view.x(max(closure.start + lag, view.start)), view.x(min(closure.end + lag, view.end))
                    shade_closed(painter, QRectF(left, lanes.top(), right - left, lanes.height()), palette)

    def _paint_old_stays(
        self, painter: QPainter, view: Viewport, palette: Palette, paths: Sequence[TrainPath], height: float
    ) -> None:
        """With unlimited room they take the first lane."""
        here, lanes = self.location.id, {track: lane for lane, track in enumerate(self.tracks)}
        stays = [
            (path.arrivals[call], path.departures[call], lanes.get(path.tracks[call], 0))
            for path in paths
            if here in path.locations
            for call, location in enumerate(path.locations)
            if location == here
        ]
        start, end, lane = np.array(stays, float).reshape(-1, 3).T
        index, later = view.copies(start, end, self.verdict.plan.cycle, None)
        left, right, y = self._extent(view, start[index] + later, end[index] + later, lane[index])
        draw_bars(painter, left, right, y, palette.ghost, height)

    def _extent(self, view: Viewport, start: Floats, end: Floats, lane: Floats) -> tuple[Floats, Floats, Floats]:
        """The left, right and y of bars."""
        left, right = view.x(start), view.x(end)
        spare = np.maximum(_LEAST_WIDTH - (right - left), 0) / 2
        return left - spare, right + spare, view.rect.top() + (lane + 0.5) * view.rect.height() / self.lanes

    def _paint_names(
        self, painter: QPainter, bars: OccupationBars, colours: list[str], palette: Palette, is_dimmed: Flags
    ) -> None:
        """Inside a bar that is long enough, else after it if the next train leaves room."""
        table = self.verdict.table
        if (~is_dimmed).sum() > _MOST_NAMED:
            return
        painter.setFont(font(10, bold=True))
        metrics = QFontMetricsF(painter.font())
        order = [index for index in np.lexsort((bars.left, bars.y)).tolist() if not is_dimmed[index]]
        covered = dict.fromkeys(bars.y.tolist(), -np.inf)
        for index, after in zip(order, [*order[1:], None], strict=False):
            row, left, right, y = int(bars.row[index]), bars.left[index], bars.right[index], float(bars.y[index])
            name = self.verdict.plan.train_name(table.paths[table.train[row]].train)
            width = metrics.horizontalAdvance(name)
            next_left = bars.left[after] if after is not None and bars.y[after] == y else np.inf
            begin = max(left, covered[y])
            if min(right, next_left) - begin > width + 8:
                draw_text(painter, QPointF(begin + 4, y + metrics.capHeight() / 2), name, palette.background)
            elif next_left - right > width + 10 and covered[y] <= right:
                painter.fillRect(QRectF(right + 5, y - 1.5, width + 2, 3), palette.background)
                draw_text(painter, QPointF(right + 6, y + metrics.capHeight() / 2), name, colours[table.type[row]])
                bars.named_until[index] = right + 6 + width
            covered[y] = max(covered[y], right)


def _packed(start: Ints, end: Ints) -> Ints:
    lane, free_from = np.zeros(len(start), np.int64), [-np.inf] * _MOST_SHARED_LANES
    for index in np.argsort(start, kind="stable").tolist():
        chosen = next((n for n, time in enumerate(free_from) if time < start[index]), _MOST_SHARED_LANES - 1)
        lane[index], free_from[chosen] = chosen, end[index]
    return lane
