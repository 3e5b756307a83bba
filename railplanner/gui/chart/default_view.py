"""Which corridor and which times the chart should show."""

from collections.abc import Sequence

import numpy as np

from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.editing.corridors import sections_of
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan

_FEW_TRAINS = 20
_WIDTH_OF_A_RUN = 120
_WIDTH_OF_A_LONE_RUN = 30
_WIDTH_PER_TRAIN = 11
"""In pixels, for a chart that can be read as it opens."""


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
