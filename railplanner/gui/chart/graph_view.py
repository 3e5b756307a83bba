"""The picture of the Marey chart, and what lies where in it."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QResizeEvent

from railplanner.drawing.graph.clock_grid import paint_clock_axis
from railplanner.drawing.graph.lines import draw_lines
from railplanner.drawing.graph.station_axis import axis_width, paint_station_axis
from railplanner.drawing.graph.train_graph import Emphasis, Painted, TrainGraph
from railplanner.drawing.graph.viewport import padded_range
from railplanner.gui.chart.background_paths import BackgroundPaths
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.drag_picture import DragPicture
from railplanner.gui.chart.hit_test import ChartHit, Handle, handles_of, hit_at, rejected_at
from railplanner.gui.chart.state import ChartState
from railplanner.gui.chart.time_view import TimeView
from railplanner.gui.document import Document
from railplanner.gui.incremental_check import WishedPathCache

_CLOCK_HEIGHT = 24.0
_PADDING = 16.0


class GraphView(TimeView):
    rejected_activated = Signal()
    """A train that does not run was double-clicked, and is selected."""

    def __init__(self, document: Document, state: ChartState, dragger: DragController) -> None:
        super().__init__(document, state, dragger)
        self.wishes = WishedPathCache()
        self.graph: TrainGraph | None = None
        self.background_paths: BackgroundPaths | None = None
        self.painted: Painted | None = None
        self.drag_picture: DragPicture | None = None
        self.handles: list[Handle] = []
        self.hovered: ChartHit | None = None
        self._side: tuple[object, QImage] | None = None
        self.setAccessibleName(self.tr("Marey chart"))
        self.setMinimumHeight(140)
        document.selection_changed.connect(self.redraw)
        state.station_changed.connect(self.redraw)
        self.box.sigYRangeChanged.connect(self._keep_to_the_line)
        dragger.moved.connect(self.refresh_overlay)

    @property
    def plot_rect(self) -> QRectF:
        return super().plot_rect.adjusted(0, _CLOCK_HEIGHT, 0, 0)

    def show_graph(self, graph: TrainGraph | None) -> None:
        self.graph, self.painted, self.hovered, self.handles = graph, None, None, []
        self.background_paths = BackgroundPaths(graph, self.document, self.wishes) if graph else None
        if graph:
            self.left_margin = axis_width(graph.axis, graph.options)
        self.redraw()

    def fit_distance(self) -> None:
        top, bottom = padded_range(self.plot_rect.height(), _PADDING)
        self.box.setLimits(yMin=top, yMax=bottom, minYRange=0.01, maxYRange=bottom - top)
        self.box.setYRange(top, bottom, padding=0)

    def hit_at(self, point: QPointF) -> ChartHit | None:
        if not (self.graph and self.painted and self.background_paths and self.plot_rect.contains(point)):
            return None
        running = hit_at(point, self.graph, self.painted, self.handles, self.document.selection)
        return running or rejected_at(point, self.background_paths, self.mapping)

    def station_at(self, point: QPointF) -> str | None:
        """Over the distance axis."""
        if self.graph is None or point.x() >= self.left_margin or point.y() < _CLOCK_HEIGHT:
            return None
        axis, mapping = self.graph.axis, self.mapping
        index = axis.nearest(mapping.position_at(point.y()))
        return axis.locations[index] if abs(mapping.y(axis.positions[index]) - point.y()) < 12 else None

    def paint_picture(self, painter: QPainter) -> None:
        if self.graph is None or (background := self.background_paths) is None:
            return
        mapping, palette, size = self.mapping, self.colours, self.graph.options.text_size
        selection, move = self.document.selection, self.dragger.move
        if self.drag_picture:
            self.drag_picture.paint_guides(painter, mapping, palette)
        dragged, changed = frozenset(move.trains if move else ()), self.document.changes.by_train
        emphasis = Emphasis(selection, dragged, changed, background.old_strokes, background.layers, pins=True)
        self.painted = self.graph.paint_plot(painter, mapping, palette, emphasis)
        self.handles = [] if move or self.document.preview else handles_of(self.graph, mapping, selection)
        if selection and background.rejected:
            draw_lines(painter, background.rejected_lines(mapping, selection), palette.accent, 2, Qt.PenStyle.DashLine)
        if self.drag_picture:
            self.drag_picture.paint_window(painter, mapping, palette)
        self.paint_margins(painter)
        paint_clock_axis(painter, mapping, QRectF(0, 0, self.width(), _CLOCK_HEIGHT), palette, size)
        self._paint_side(painter, self.graph)

    def _paint_side(self, painter: QPainter, graph: TrainGraph) -> None:
        """Panning and zooming in time leave the locations as they are, so they are copied from the last picture."""
        mapping, palette, ratio = self.mapping, self.colours, self.devicePixelRatioF()
        side = QRectF(0, mapping.rect.top(), mapping.rect.left(), mapping.rect.height())
        marked = self.state.station or ""
        basis = (graph, side, mapping.top, mapping.bottom, palette, ratio, marked)
        if self._side is None or self._side[0] != basis:
            image = QImage(side.size().toSize() * ratio, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(ratio)
            image.fill(palette.panel)
            with QPainter(image) as own:
                own.setRenderHint(QPainter.RenderHint.Antialiasing)
                own.translate(-side.topLeft())
                paint_station_axis(own, mapping, graph.axis, side, palette, graph.options.text_size, marked)
            self._side = basis, image
        painter.drawImage(side.topLeft(), self._side[1])

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None and self.mapping.top <= 0 and self.mapping.bottom >= 1:
            self.fit_distance()

    def _keep_to_the_line(self) -> None:
        """The box's limits are in positions, so the room beyond the ends would grow with the zoom."""
        mapping = self.mapping
        room = (_PADDING + 1) / mapping.per_position
        beyond = min(mapping.top + room, 0) + max(mapping.bottom - 1 - room, 0)
        if abs(beyond) * mapping.per_position > 1 and mapping.bottom - mapping.top < 1:
            self.box.translateBy(y=-beyond)
