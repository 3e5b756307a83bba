"""A train graph cut into pages of so many hours, each with a legend."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import pen, saved
from railplanner.drawing.graph.annotations import shade_closed
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.conflict_marks import paint_shapes
from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.rule_legend import rule_title
from railplanner.drawing.graph.strokes import Kind
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.paper.booklet import Page, Paint, body_of
from railplanner.drawing.paper.template import PageTemplate
from railplanner.drawing.paper.text_layout import TextStyle
from railplanner.model.clock import DAY, HOUR, show_clock
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan
from railplanner.rules.breach import RULES, Rule
from railplanner.rules.judge import Verdict

_MOST_PAGES = 1000
_TRAIN_SPACING = 14
"""Paper units between trains on the busiest section, which leaves room for their names and minute figures."""
_LOCATION_SPACING = 13.1
"""Locations are moved this far apart, so that each keeps its name."""
_AROUND_THE_AXIS = 112
"""The height that the clock, the plot's padding and two lines of legend take."""
_LONGEST_NAME = 24
_WIDEST_HOUR_COUNT = 12
"""On A4, more hours than this make minutes impossible to read off."""
_A4_PLOT = 1150
_OVERLAP = 26
"""Paper units beyond each end of a page's hours, so that the frame cuts no figure off."""
_KEY, _KEY_GAP, _LEGEND_LINE = 26, 20, 20


def graph_pages(verdict: Verdict, corridor: Corridor, template: PageTemplate, *, whole: bool = False) -> list[Page]:
    """No pages if no train runs there. With `whole`, one page holds all unless the template says how many hours."""
    body = body_of(template.sheet)
    options = GraphOptions(
        scale=template.scale,
        day=template.day,
        minute_figures=template.minute_figures,
        pale_copies=(verdict.plan.cycle or DAY) >= DAY,
        least_spacing=1 / (_most_locations(template) - 1) if names_fit(verdict.plan, corridor, template) else 0,
        longest_name=_LONGEST_NAME,
    )
    graph = TrainGraph(verdict, corridor, options)
    if graph.span is None:
        return []
    start, end = template.times or _whole_hours(*graph.span)
    if end <= start:
        raise InputError("The train graph must end after it starts; write 25:00 for one in the next night.")
    if template.hours_per_page:
        length = round(template.hours_per_page * HOUR)
    else:
        length = end - start if whole else _legible_length(graph, end - start, graph.viewport(body, 0, 1).rect.width())
    if (end - start) / length > _MOST_PAGES:
        raise InputError(f"The train graph would take over {_MOST_PAGES} pages. Choose more hours to a page.")
    legend = _Legend(graph, body) if template.legend else None
    day = f"{template.day} " if template.day else ""
    return [
        Page(
            f"Train graph {corridor.name}, {day}{show_clock(first)} to {show_clock(first + length)}",
            partial(_paint, graph, legend, first, first + length),
        )
        for first in range(start, end, length)
    ]


def names_fit(plan: Plan, corridor: Corridor, template: PageTemplate) -> bool:
    """Whether every location can be named down the side of a page."""
    return len(DistanceAxis(plan, corridor).locations) <= _most_locations(template)


def _most_locations(template: PageTemplate) -> int:
    return int((body_of(template.sheet).height() - _AROUND_THE_AXIS) / _LOCATION_SPACING) + 1


def _whole_hours(first: float, last: float) -> tuple[int, int]:
    step = HOUR if last - first > 3 * HOUR else HOUR // 4
    return math.floor(first / step) * step, math.ceil(max(last, first + 1) / step) * step


def _legible_length(graph: TrainGraph, total: int, width: float) -> int:
    """The same whole number of hours for each page, or all of a short graph."""
    strokes, cycle = graph.strokes, graph.verdict.plan.cycle
    runs = strokes.kind == Kind.RUN
    times = strokes.t1[runs] % cycle if cycle and cycle <= HOUR else strokes.t1[runs]
    legs = np.column_stack([strokes.y1[runs], strokes.y2[runs], times // HOUR])
    hourly = float(np.unique(legs, axis=0, return_counts=True)[1].max(initial=1))
    hourly *= HOUR / min(cycle or HOUR, HOUR)
    most = max(1, int(min(width / (2 * hourly * _TRAIN_SPACING), _WIDEST_HOUR_COUNT * width / _A4_PLOT)))
    pages = math.ceil(total / HOUR / most)
    return total if pages == 1 else math.ceil(total / HOUR / pages) * HOUR


class _Legend:
    def __init__(self, graph: TrainGraph, body: QRectF) -> None:
        self._lettering = TextStyle(11)
        self._items: list[tuple[float, int, str, Paint]] = []
        x, line = 0.0, 0
        for text, key in _legend_entries(graph):
            width = min(_KEY + 6 + self._lettering.width(text) + 1, body.width())
            if x + width > body.width():
                x, line = 0.0, line + 1
            self._items.append((x, line, text, key))
            x += width + _KEY_GAP
        self._full_height = (line + 1) * _LEGEND_LINE
        self.height = min(self._full_height, body.height() / 3)

    def paint(self, painter: QPainter, box: QRectF) -> None:
        with saved(painter):
            painter.translate(box.topLeft())
            painter.scale(self.height / self._full_height, self.height / self._full_height)
            for x, line, text, key in self._items:
                key(painter, QRectF(x, line * _LEGEND_LINE + 4, _KEY, _LEGEND_LINE - 8))
                left = x + _KEY + 6
                room = QRectF(left, line * _LEGEND_LINE, box.width() - left, _LEGEND_LINE)
                self._lettering.draw_fitted(painter, room, text)


def _legend_entries(graph: TrainGraph) -> list[tuple[str, Paint]]:
    """Only what occurs on this corridor."""
    plan, colours, marks = graph.verdict.plan, graph.colours(LIGHT), graph.marks
    entries: list[tuple[str, Paint]] = [
        (plan.train_types[kind].label, partial(_paint_stroke, colours[kind]))
        for kind in np.unique(graph.table.type[graph.strokes.row]).tolist()
    ]
    if (graph.strokes.kind == Kind.BYPASS).any():
        entries.append(("By another line", partial(_paint_stroke, LIGHT.muted, style=Qt.PenStyle.DotLine)))
    for code, inherited in sorted(set(zip(marks.found["rule"].tolist(), marks.inherited.tolist(), strict=True))):
        if (rule := RULES[code]).is_conflict:
            text = f"{rule_title(rule)} conflict" + (" among fixed trains" if inherited else "")
            entries.append((text, partial(_paint_mark, rule, inherited)))
    if not marks.is_conflict.all():
        entries.append(("Other broken rule", partial(_paint_mark, Rule.WINDOW, False)))
    places = {*graph.axis.locations}, {link.id for links in graph.axis.sections for link in links}
    if any(closure.location in places[0] or closure.link in places[1] for closure in plan.closures):
        entries.append(("Possession", lambda painter, box: shade_closed(painter, box, LIGHT)))
    if graph.options.minute_figures:
        entries.append(("Minute of arrival or departure at a stop", _paint_figure))
    return entries


def _paint_stroke(colour: str, painter: QPainter, box: QRectF, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
    painter.setPen(pen(colour, 2.4, style))
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))


def _paint_mark(rule: Rule, inherited: bool, painter: QPainter, box: QRectF) -> None:
    x, y = np.array([box.right() - 9]), np.array([box.center().y()])
    paint_shapes(painter, x, y, np.array([rule.code]), np.array([inherited]), LIGHT)


def _paint_figure(painter: QPainter, box: QRectF) -> None:
    TextStyle(9, colour=LIGHT.muted).draw_fitted(painter, box, "35", 1)


def _paint(graph: TrainGraph, legend: _Legend | None, start: int, end: int, painter: QPainter, body: QRectF) -> None:
    height = legend.height if legend else 0
    overlap = (end - start) * _OVERLAP / body.width()
    graph.paint(painter, body.adjusted(0, 0, 0, -height), (start - overlap, end + overlap), LIGHT)
    if legend:
        legend.paint(painter, body.adjusted(0, body.height() - height, 0, 0))
