"""A whole timetable at a glance, with another one faintly under it."""

from collections.abc import Iterable

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.strokes import Strokes
from railplanner.drawing.graph.train_graph import Emphasis, Painted, TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, current_palette
from railplanner.editing.corridors import corridors_of
from railplanner.model.clock import HOUR
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.judge import Verdict

_MOST_LABELLED = 40
_MARGIN = 0.02


class _Graph(TrainGraph):
    emphasis = Emphasis()

    def paint_plot(
        self, painter: QPainter, view: Viewport, palette: Palette, emphasis: Emphasis | None = None
    ) -> Painted:
        return super().paint_plot(painter, view, palette, self.emphasis)


class GraphPreview(QWidget):
    opened = Signal()
    """A double click: the planner wants the real chart."""

    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self.graph: _Graph | None = None
        self._hint = hint
        self._ghosts: list[tuple[Strokes, Qt.PenStyle]] = []
        self.setAccessibleName(self.tr("Train graph"))

    def set_timetable(self, verdict: Verdict | None, ghost: Timetable | None = None) -> None:
        corridors = corridors_of(verdict.plan) if verdict else ()
        self.graph, self._ghosts = None, []
        if verdict and corridors:
            labels = len(verdict.timetable.paths) <= _MOST_LABELLED
            self.graph = _Graph(verdict, corridors[0], GraphOptions(labels=labels, text_size=10, line_width=1.3))
            if ghost:
                self._ghosts = [(Strokes.of_paths(self.graph.axis, list(ghost.paths)), Qt.PenStyle.SolidLine)]
        self.setToolTip(self.tr("Double-click to open it on the chart") if self.graph else "")
        self.mark(())

    def mark(self, trains: Iterable[TrainId]) -> None:
        if self.graph:
            self.graph.emphasis = Emphasis(selected=frozenset(trains), ghosts=self._ghosts)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, area = current_palette(), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, palette.background)
            if self.graph is None:
                painter.setPen(palette.muted)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._hint)
                return
            spans = [span for span in (self.graph.span, *(ghost.span for ghost, _ in self._ghosts)) if span]
            start, end = min((span[0] for span in spans), default=0), max((span[1] for span in spans), default=0)
            margin = _MARGIN * max(end - start, HOUR)
            self.graph.paint(painter, area.adjusted(4, 2, 0, -2), start - margin, end + margin, palette)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.graph:
            self.opened.emit()
