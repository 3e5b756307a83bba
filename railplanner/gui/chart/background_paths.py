"""The faint paths under a chart: a timetable to compare with, old paths, the wishes, and the trains that do not run."""

from collections.abc import Container, Iterable

import numpy as np
from PySide6.QtCore import Qt

from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.strokes import Drawn, Strokes
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.gui.document import Document
from railplanner.gui.incremental_check import WishedPathCache
from railplanner.model.plan import Plan
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.rulebook import Floats, ints


def shown_paths(plan: Plan, options: GraphOptions, paths: Iterable[TrainPath]) -> list[TrainPath]:
    """Those that the filters let through, and those of services that the plan lacks."""
    services = plan.service_by_id
    return [path for path in paths if path.service not in services or options.shows(services[path.service])]


class BackgroundPaths:
    def __init__(self, graph: TrainGraph, document: Document, wishes: WishedPathCache) -> None:
        plan, options = graph.verdict.plan, graph.options
        shown = [service for service in plan.services if options.shows(service)]
        running = {plan.services[index].id for index in np.unique(graph.table.train_service).tolist()}
        left_out = [service for service in shown if service.id not in running and options.rejected_trains]
        self._cycle = plan.cycle
        self.rejected = wishes.of(plan, left_out)
        self._rejected_strokes = Strokes.of_paths(graph.axis, self.rejected)
        calls = ints([len(path.locations) for path in self.rejected])
        self.rejected_train = np.repeat(np.arange(len(calls)), calls)
        """For each row of their strokes, the index in `rejected`."""
        self.layers = [(self._rejected_strokes, Qt.PenStyle.DashLine)]
        if options.wished_paths:
            wished = wishes.of(plan, (service for service in shown if service.id in running))
            self.layers.append((Strokes.of_paths(graph.axis, wished), Qt.PenStyle.DotLine))
        if document.ghost:
            compared = Strokes.of_paths(graph.axis, shown_paths(plan, options, document.ghost.paths))
            self.layers.append((compared, Qt.PenStyle.SolidLine))
        self.old_strokes = Strokes.of_paths(graph.axis, shown_paths(plan, options, document.changes.old_paths))

    def rejected_in(self, view: Viewport) -> Drawn:
        return self._rejected_strokes.in_view(view, self._cycle)

    def rejected_lines(self, view: Viewport, trains: Container[TrainId]) -> Floats:
        """Of those among the trains that do not run."""
        chosen, drawn = np.array([path.train in trains for path in self.rejected], bool), self.rejected_in(view)
        lines: Floats = drawn.lines[chosen[self.rejected_train[drawn.row]]]
        return lines
