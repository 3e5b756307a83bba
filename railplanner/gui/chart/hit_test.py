"""What lies under the mouse on the chart."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt

from railplanner.drawing.graph.strokes import Kind
from railplanner.drawing.graph.train_graph import Painted, TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.editing.gesture import DragHandle
from railplanner.editing.path_edits import is_optional_stop
from railplanner.gui.chart.background_paths import BackgroundPaths
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_location import locate, locate_overtaking
from railplanner.rules.call_table import train_flags

_REACH = 7.0
_HANDLE_REACH = 6.0
_HANDLE_SPACING = 20.0
"""Between the handles of two calls, so that there is always some line left to drag the whole train by."""
_MOST_WITH_HANDLES = 24


class Handle(NamedTuple):
    grip: DragHandle
    point: QPointF
    lag: int
    stops: bool


@dataclass(frozen=True)
class ChartHit:
    path: TrainPath
    grip: DragHandle
    call: int
    on_leg: bool = False
    lag: int = 0
    is_rejected: bool = False
    descends: bool = False
    """On the screen, so that a card can keep out of the path's way."""


def handles_of(graph: TrainGraph, view: Viewport, trains: frozenset[TrainId]) -> list[Handle]:
    """As many as have room: first the stops, then where the train may stop, then the rest."""
    table, plan, handles = graph.table, graph.verdict.plan, list[Handle]()
    for train in trains & table.train_index.keys() if len(trains) <= _MOST_WITH_HANDLES else ():
        path, rows = table.paths[table.train_index[train]], table.rows_of([table.train_index[train]])
        ys, last = view.y(graph.placement.call[rows]).tolist(), len(rows) - 1
        calls = [call for call in range(last + 1) if view.rect.top() <= ys[call] <= view.rect.bottom()]
        calls.sort(key=lambda call: (not path.stops[call], not is_optional_stop(plan, path, call), 0 < call < last))
        for lag in view.lags(path.arrivals[0], path.departures[-1], plan.cycle):
            if graph.filter and not graph.filter(rows[:1], lag)[0]:
                continue
            taken: list[QPointF] = []
            for call in calls:
                arrival = QPointF(view.x(path.arrivals[call] + lag), ys[call])
                departure = QPointF(view.x(path.departures[call] + lag), ys[call])
                if any(QLineF(at, other).length() < _HANDLE_SPACING for other in taken for at in (arrival, departure)):
                    continue
                taken += [arrival, departure]
                points = {2 * call + 1: departure}
                if call == last:
                    points = {2 * call: arrival}
                elif call and departure.x() - arrival.x() >= 8:
                    points[2 * call] = arrival
                for event, at in points.items():
                    handles.append(Handle(DragHandle(train, "event", event), at, lag, path.stops[call]))
    return handles


def hit_at(
    point: QPointF, graph: TrainGraph, painted: Painted, handles: list[Handle], selection: frozenset[TrainId]
) -> ChartHit | None:
    table, paths = graph.table, graph.verdict.timetable.by_train
    handle = min(handles, key=lambda handle: QLineF(handle.point, point).length(), default=None)
    if handle and QLineF(handle.point, point).length() <= _HANDLE_REACH:
        return ChartHit(paths[handle.grip.train], handle.grip, handle.grip.event // 2, lag=handle.lag)
    close = painted.drawn.near(point.x(), point.y(), _REACH)
    if not len(close.row):
        named = (label for label in painted.labels if label.outline.containsPoint(point, Qt.FillRule.OddEvenFill))
        if (label := next(named, None)) is None:
            return None
        close = painted.drawn.where(table.train[painted.drawn.row] == label.train)
    # Where two paths run together, the selected one is the easier to catch.
    is_selected = train_flags(table, selection)[table.train[close.row]]
    best = int((close.distances(point.x(), point.y()) - 2.5 * is_selected).argmin())
    row, kind = int(close.row[best]), close.kind[best]
    path = table.paths[table.train[row]]
    call = row - int(table.first_row[table.train[row]])
    has_handles = any(handle.grip.train == path.train for handle in handles)
    is_stay = kind == Kind.STAY and has_handles and 0 < call < len(path.locations) - 1
    grip = DragHandle(path.train, "stay" if is_stay else "train", 2 * call + 1)
    on_leg, descends = kind in (Kind.RUN, Kind.BYPASS, Kind.LEAVING), close.lines[best, 3] > close.lines[best, 1]
    return ChartHit(path, grip, call, on_leg, int(close.lag[best]), descends=descends)


def rejected_at(point: QPointF, background: BackgroundPaths, view: Viewport) -> ChartHit | None:
    close = background.rejected_in(view).near(point.x(), point.y(), _REACH)
    if not len(close.row):
        return None
    best = int(close.distances(point.x(), point.y()).argmin())
    index = background.rejected_train[close.row[best]]
    path, call = background.rejected[index], int(close.row[best] - background.rejected_train.searchsorted(index))
    grip, on_leg = DragHandle(path.train, event=2 * call + 1), close.kind[best] in (Kind.RUN, Kind.BYPASS)
    return ChartHit(path, grip, call, on_leg, int(close.lag[best]), is_rejected=True)


def breach_at(point: QPointF, graph: TrainGraph, view: Viewport) -> Breach | None:
    marks = graph.marks
    index, lag = marks.in_view(view, graph.verdict.plan.cycle, graph.filter)
    x, y = marks.spots(view, index, lag)
    distance = np.hypot(x - point.x(), y - point.y())
    if not len(index) or distance.min() > _REACH + 2:
        return None
    finding = marks.found[index[distance.argmin()]]
    if finding["rule"] == Rule.OVERTAKING.code:
        return locate_overtaking(graph.table, next(g for g in graph.verdict.overtakings if g["a"][0] == finding["a"]))
    return locate(graph.table, *finding.tolist())
