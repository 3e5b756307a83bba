"""A whole timetable at a glance, with its changes from another one standing out."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from railplanner.analysis.comparison import Comparison
from railplanner.drawing.canvas import draw_text
from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.strokes import Strokes
from railplanner.drawing.graph.train_graph import PLAIN, Emphasis, TrainGraph
from railplanner.drawing.palette import current_palette
from railplanner.editing.corridors import corridors_of
from railplanner.gui.widgets.labels import CENTRE
from railplanner.model.clock import HOUR
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import Verdict

_MOST_LABELLED = 40
_MARGIN = 0.02


class GraphPreview(QWidget):
    opened = Signal()
    """A double click: the planner wants the real chart."""

    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self.graph: TrainGraph | None = None
        self.emphasis = PLAIN
        self._hint = hint
        self.setAccessibleName(self.tr("Train graph"))

    def set_timetable(self, verdict: Verdict | None, changes: Comparison | None = None) -> None:
        corridors = corridors_of(verdict.plan) if verdict else ()
        self.graph, self.emphasis = None, PLAIN
        if verdict and corridors:
            labels = len(verdict.timetable.paths) <= _MOST_LABELLED
            self.graph = TrainGraph(verdict, corridors[0], GraphOptions(labels=labels, text_size=10, line_width=1.3))
            if changes:
                old_strokes = Strokes.of_paths(self.graph.axis, changes.old_paths)
                self.emphasis = Emphasis(changed=changes.by_train, old_strokes=old_strokes)
        self.setToolTip(self.tr("Double-click to open it on the chart") if self.graph else "")
        self.update()

    def mark(self, trains: Iterable[TrainId]) -> None:
        self.emphasis = replace(self.emphasis, selected=frozenset(trains))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, area = current_palette(), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, palette.background)
            if self.graph is None:
                draw_text(painter, area, self._hint, palette.muted, flags=CENTRE | Qt.TextFlag.TextWordWrap)
                return
            spans = [each.span for each in (self.graph.strokes, self.emphasis.old_strokes) if each and each.span]
            start, end = min((span[0] for span in spans), default=0), max((span[1] for span in spans), default=0)
            margin = _MARGIN * max(end - start, HOUR)
            times = start - margin, end + margin
            self.graph.paint(painter, area.adjusted(4, 2, 0, -2), times, palette, self.emphasis)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.graph:
            self.opened.emit()
