"""Conflicts and other breaches on the graph: a glow under the paths, and a hollow shape around the spot."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.graph.lines import draw_lines
from railplanner.drawing.graph.rule_legend import RING, rule_shape
from railplanner.drawing.graph.strokes import Placement
from railplanner.drawing.graph.viewport import RowFilter, Viewport
from railplanner.drawing.palette import Palette, blend
from railplanner.editing.finding_queries import IS_CONFLICT, IS_ON_LINK
from railplanner.rules.breach import RULES, Detail, Findings, Rule
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Floats, Ints

MANY_MARKS = 300
"""From so many in view, they are drawn small and without a glow."""
_MOST_MARKS = 200_000
"""More would lie on top of each other, and are thinned out evenly."""
_ONCE_A_TRAIN = np.array([rule in (Rule.WINDOW, Rule.FIXED, Rule.PERIOD, Rule.STEP) for rule in RULES])


class ConflictMarks:
    """The place of each finding that lies on the corridor."""

    def __init__(self, verdict: Verdict, placement: Placement, found: Findings) -> None:
        table, rule = verdict.table, found["rule"]
        on_link = IS_ON_LINK[rule]
        if link_closures := [index for index, closure in enumerate(verdict.plan.closures) if closure.link]:
            on_link |= (rule == Rule.CLOSURE.code) & np.isin(found["detail"], link_closures)
        here = np.where(on_link, placement.has_leg[found["a"]], ~np.isnan(placement.call[found["a"]]))
        # A train that is off its times is so at every call, and one ring says it.
        repeats = np.flatnonzero(here & _ONCE_A_TRAIN[rule])
        here[repeats] = False
        here[repeats[np.unique(table.train[found["b"][repeats]], return_index=True)[1]]] = True
        marked = np.flatnonzero(here)
        marked = marked[:: len(marked) // _MOST_MARKS + 1]
        self.found, on_link = found[marked], on_link[marked]
        rule, a, b = self.found["rule"], self.found["a"], self.found["b"]
        self.is_conflict: Flags = IS_CONFLICT[rule]
        fixed = table.book.fixed
        self.inherited: Flags = self.is_conflict & fixed[table.service[a]] & fixed[table.service[b]]

        def stroke(rows: Ints, lag: Ints | int) -> Floats:
            leg = [table.dep[rows] + lag, placement.leg_start[rows], table.leg_end[rows] + lag, placement.leg_end[rows]]
            stay = [table.arr[rows] + lag, placement.call[rows], table.stay_end[rows] + lag, placement.call[rows]]
            return np.where(on_link, leg, stay).T

        paired = self.is_conflict & (rule != Rule.CLOSURE.code)
        self.first = stroke(a, 0)
        self.second = np.where(paired[:, None], stroke(b, self.found["lag"]), self.first)
        strokes = self.first, self.second
        self.time, self.position = np.where(on_link, _on_link(*strokes), _at_stay(*strokes))
        timed = (rule == Rule.WINDOW.code) | (rule == Rule.FIXED.code)
        departs = self.found["detail"] & Detail.DEPARTURE > 0
        self.time[timed] = np.where(departs, table.dep[a], table.arr[a])[timed]
        drifted = rule == Rule.PERIOD.code
        self.time[drifted] = table.dep[b[drifted]]

    def in_view(self, view: Viewport, cycle: int | None, shown: RowFilter | None = None) -> tuple[Ints, Ints]:
        """The marks whose trains reach into view, and how much later each copy is."""
        early = np.minimum(np.minimum(self.first[:, 0], self.second[:, 0]), self.time)
        late = np.maximum(np.maximum(self.first[:, 2], self.second[:, 2]), self.time)
        return view.copies(early, late, cycle, partial(self._seen, shown=shown) if shown else None)

    def _seen(self, part: Ints, lag: int, shown: RowFilter) -> Flags:
        """A filter hides a conflict only when it hides both trains."""
        found = self.found[part]
        seen = shown(found["a"], lag)
        for other in np.unique(found["lag"]).tolist():
            seen |= (found["lag"] == other) & (found["a"] != found["b"]) & shown(found["b"], lag + other)
        return seen

    def paint_glow(self, painter: QPainter, view: Viewport, index: Ints, lag: Ints, palette: Palette) -> None:
        """Goes under the paths."""
        if not 0 < self.is_conflict[index].sum() < MANY_MARKS:
            return
        width = 9.0 if len(index) < 40 else 4.5
        for inherited, colour in ((True, palette.inherited), (False, palette.conflict)):
            chosen = self.is_conflict[index] & (self.inherited[index] == inherited)
            t1, y1, t2, y2 = np.concatenate([self.first[index[chosen]], self.second[index[chosen]]]).T
            later = np.tile(lag[chosen], 2)
            lines = np.column_stack([view.x(t1 + later), view.y(y1), view.x(t2 + later) + 0.01, view.y(y2)])
            draw_lines(painter, lines, blend(colour, palette.background, 0.4 if palette.is_dark else 0.25), width)

    def spots(self, view: Viewport, index: Ints, lag: Ints) -> Floats:
        """Their x and their y."""
        return np.array([view.x(self.time[index] + lag), view.y(self.position[index])])

    def paint_shapes(self, painter: QPainter, view: Viewport, index: Ints, lag: Ints, palette: Palette) -> None:
        x, y = self.spots(view, index, lag)
        paint_shapes(painter, x, y, self.found["rule"][index], self.inherited[index], palette)


def paint_shapes(painter: QPainter, x: Floats, y: Floats, rule: Ints, inherited: Flags, palette: Palette) -> None:
    """The more there are, the smaller; of those that would lie on top of each other only the gravest is drawn."""
    if not len(x):
        return
    radius, width = (7.0, 1.8) if len(x) < 60 else (5.0, 1.4) if len(x) < MANY_MARKS else (3.6, 1.0)
    is_conflict = IS_CONFLICT[rule]
    order = np.argsort(np.where(is_conflict, inherited, 2), kind="stable")
    cells = (x[order] // (2 * radius)) * 100_000 + y[order] // (2 * radius)
    kept = np.zeros(len(x), bool)
    kept[order[np.unique(cells, return_index=True)[1]]] = True
    groups = [(~is_conflict, RING, palette.warning, Qt.PenStyle.SolidLine)]
    for kind in (RULES[code] for code in np.unique(rule[is_conflict]).tolist()):
        outline = rule_shape(kind)
        groups.append(((rule == kind.code) & inherited, outline, palette.inherited, Qt.PenStyle.DotLine))
        groups.append(((rule == kind.code) & ~inherited, outline, palette.conflict, Qt.PenStyle.SolidLine))
    for members, (_, corners, turn, size), colour, style in groups:
        if (chosen := members & kept).any():
            angle = (np.arange(corners + 1) + turn) * 2 * math.pi / corners
            points = radius * size * np.column_stack([np.sin(angle), -np.cos(angle)])
            centres = np.column_stack([x[chosen], y[chosen]] * 2)
            edges = centres[:, None, :] + np.hstack([points[:-1], points[1:]])
            draw_lines(painter, edges.reshape(-1, 4), colour, width, style)


def _on_link(first: Floats, second: Floats) -> Floats:
    """Where the two legs cross, or else near the end of the link at which they are closest."""
    opposed = (first[:, 3] > first[:, 1]) != (second[:, 3] > second[:, 1])
    entry_gap = np.where(opposed, second[:, 2], second[:, 0]) - first[:, 0]
    exit_gap = np.where(opposed, second[:, 0], second[:, 2]) - first[:, 2]
    closer_end = 0.5 + 0.35 * np.sign(np.abs(entry_gap) - np.abs(exit_gap))
    crosses = entry_gap * exit_gap < 0
    share = np.where(crosses, entry_gap / np.where(crosses, entry_gap - exit_gap, 1), closer_end)
    time = first[:, 0] + share * (first[:, 2] - first[:, 0]) + (entry_gap + share * (exit_gap - entry_gap)) / 2
    return np.array([time, first[:, 1] + share * (first[:, 3] - first[:, 1])])


def _at_stay(first: Floats, second: Floats) -> Floats:
    middle = (np.maximum(first[:, 0], second[:, 0]) + np.minimum(first[:, 2], second[:, 2])) / 2
    return np.array([middle, first[:, 1]])
