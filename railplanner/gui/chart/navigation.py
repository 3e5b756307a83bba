"""Which corridor and which times the chart shows: as it opens, and to bring a breach or a train into view."""

from collections.abc import Sequence

import numpy as np

from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.editing.corridors import sections_of
from railplanner.gui.chart.chart_view import ChartView
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach, Rule

_FEW_TRAINS = 20
_WIDTH_OF_A_RUN = 120
_WIDTH_OF_A_LONE_RUN = 30
_WIDTH_PER_TRAIN = 11
"""In pixels, for a chart that can be read as it opens."""
_AROUND_A_BREACH = 25 * MINUTE
_SECTION_HEIGHT = 45
"""In pixels: a section that is lower is zoomed into."""


def whole_range(graph: TrainGraph) -> tuple[float, float]:
    return with_margin(*graph.span, share=0.03) if graph.span else (6.0 * HOUR, 10.0 * HOUR)


def with_margin(start: float, end: float, share: float, least: float = 3 * MINUTE) -> tuple[float, float]:
    margin = max((end - start) * share, least)
    return start - margin, end + margin


def opening_range(graph: TrainGraph, width: float) -> tuple[float, float]:
    """Everything, unless the paths would then be too steep or too close to read."""
    start, end = whole_range(graph)
    strokes = graph.strokes
    if graph.span is None:
        return start, end
    firsts = graph.first_strokes()
    enters, leaves = np.minimum.reduceat(strokes.t1, firsts), np.maximum.reduceat(strokes.t2, firsts)
    run_width = _WIDTH_OF_A_LONE_RUN if len(firsts) <= _FEW_TRAINS else _WIDTH_OF_A_RUN
    by_slope = float(np.median(leaves - enters)) * width / run_width
    readable = max(min(by_slope, (end - start) * width / (_WIDTH_PER_TRAIN * len(firsts))), HOUR)
    if readable * 1.5 >= end - start:
        return start, end
    # The first few trains of the day may run hours before the rest.
    begin = min(float(np.quantile(enters, 0.1, method="lower")) - readable / 20, end - readable)
    begin = start if begin - start < readable / 3 else begin
    return begin, begin + readable


def corridor_showing(plan: Plan, corridors: Sequence[Corridor], present: Corridor, places: Sequence[str]) -> Corridor:
    """The one that shows most of that stretch of line or location; the present one if it does nearly as well."""
    wanted = sections_of(places)

    def shown(corridor: Corridor) -> float:
        locations = DistanceAxis(plan, corridor).locations
        share = 2 * len(wanted & sections_of(locations)) + len(set(places) & set(locations))
        return share * (1.3 if corridor == present else 1)

    return max(corridors, key=shown)


def reveal(view: ChartView, target: Breach | TrainId) -> None:
    state, verdict = view.state, view.document.shown
    plan, trains = verdict.plan, target.trains if isinstance(target, Breach) else (target,)
    services = [plan.service_by_id[train.service] for train in trains if train.service in plan.service_by_id]
    if not services or state.corridor is None:
        return
    breach = target if isinstance(target, Breach) and target.calls else None
    places = services[0].route
    if breach:
        places = places[breach.calls[0] :][: 2 if breach.link else 1]
    if not all(map(state.options.shows, services)):
        state.clear_filters()
    state.choose_corridor(corridor_showing(plan, state.corridors, state.corridor, places))
    if breach:
        state.set_time_range(*with_margin(breach.start, breach.end, 0.5, _AROUND_A_BREACH))
        _zoom_distance(view, places)
        if breach.rule is Rule.TRACK and state.station:
            state.show_station(breach.location)
    else:
        wished = view.wishes.of(plan, services)
        path = verdict.timetable.by_train.get(trains[0]) or wished[min(trains[0].number, len(wished)) - 1]
        state.set_time_range(*with_margin(path.arrivals[0], path.departures[-1], 0.6, 15 * MINUTE))
        view.fit_distance()


def keep_in_view(view: ChartView, time: float) -> None:
    start, end = view.state.time_range
    if not start <= time <= end - (end - start) / 5:
        view.state.set_time_range(time - (end - start) / 3, time + (end - start) * 2 / 3)


def _zoom_distance(view: ChartView, places: tuple[str, ...]) -> None:
    view.fit_distance()
    axis = view.graph.axis if view.graph else None
    indices = [index for index, location in enumerate(axis.locations) if location in places] if axis else []
    if axis and indices:
        first, last = max(indices[0] - 2, 0), min(indices[-1] + 2, len(axis.locations) - 1)
        section = (axis.positions[last] - axis.positions[first]) / max(last - first, 1)
        span = section * view.plot_rect.height() / _SECTION_HEIGHT
        if span < 0.7:
            middle = (axis.positions[indices[0]] + axis.positions[indices[-1]]) / 2
            view.box.setYRange(middle - span / 2, middle + span / 2, padding=0)
