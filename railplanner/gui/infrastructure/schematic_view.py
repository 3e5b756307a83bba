"""A network to look at: zoom, pan, hover and click, with any colours on its links and locations."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.infrastructure.diagram import Diagram, Projection, fitting
from railplanner.gui.infrastructure.label_placement import Labels, place_labels
from railplanner.gui.infrastructure.schematic_painter import SchematicHighlights, SchematicPainter
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.model.clock import show_clock
from railplanner.model.plan import Plan
from railplanner.rules.breach_messages import counted

_ZOOM_PER_NOTCH = 1.2
_MARGIN = 24.0
_ZOOM_LIMITS = (0.2, 200.0)


class SchematicView(QWidget):
    link_clicked = Signal(str)
    location_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.plan = Plan()
        self.links, self.locations = SchematicHighlights(), SchematicHighlights()
        self.keeps_fitted = True
        """Until the planner takes the view into their own hands."""
        self._projection = Projection()
        self._diagram: Diagram | None = None
        self._labels: Labels | None = None
        self._pressed: tuple[QPointF, Projection] | None = None
        self._is_panning = False
        self.setMouseTracking(True)
        self.setMinimumHeight(120)

    @property
    def diagram(self) -> Diagram:
        if self._diagram is None:
            if self.keeps_fitted:
                self._projection = self._fitting()
            self._diagram = Diagram(self.plan, self._projection)
        return self._diagram

    def set_plan(self, plan: Plan) -> None:
        old, self.plan = self.plan, plan
        if old.locations is not plan.locations or old.links is not plan.links:
            self._redraw()

    def show_moving(self, plan: Plan) -> None:
        """For a drag: the names stay where they are beside their locations."""
        self.plan, self._diagram = plan, None
        self.update()

    def set_colours(self, links: Mapping[str, str], locations: Mapping[str, str]) -> None:
        self.links.colours, self.locations.colours = links, locations
        self.update()

    def fit(self) -> None:
        self.keeps_fitted = True
        self._redraw()

    def zoom(self, factor: float, at: QPointF) -> None:
        zoomed = self.diagram.projection.zoomed(factor, at)
        level = zoomed.across / fitting(self.plan, QRectF(self.rect())).across
        if level < _ZOOM_LIMITS[1] if factor > 1 else level > _ZOOM_LIMITS[0]:
            self._projection, self.keeps_fitted = zoomed, False
            self._redraw()

    def element_at(self, point: QPointF) -> tuple[str | None, str | None]:
        """The location there, or else the link."""
        location = self.diagram.location_at(point)
        return location, None if location else self.diagram.link_at(point)

    def sizeHint(self) -> QSize:
        return QSize(640, 280)

    def paintEvent(self, event: QPaintEvent) -> None:
        diagram, palette = self.diagram, current_palette()
        self._labels = self._labels or place_labels(diagram)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.background)
            schematic = SchematicPainter(painter, palette, diagram, self.links, self.locations)
            schematic.paint(QRectF(self.rect()), self._labels)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._pressed, self._is_panning = (event.position(), self.diagram.projection), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            self.hover(event.position())
            return
        start, projection = self._pressed
        self._is_panning |= (event.position() - start).manhattanLength() >= QApplication.startDragDistance()
        if self._is_panning:
            self._projection = projection.panned(event.position() - start)
            self.keeps_fitted, self._diagram = False, None
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click, self._pressed = self._pressed and not self._is_panning, None
        if was_click and event.button() == Qt.MouseButton.LeftButton:
            self.clicked(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def leaveEvent(self, event: QEvent) -> None:
        self.locations.hovered = self.links.hovered = None
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), plain_tooltip(self.description(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def clicked(self, event: QMouseEvent) -> None:
        location, link = self.element_at(event.position())
        if location:
            self.location_clicked.emit(location)
        elif link:
            self.link_clicked.emit(link)

    def hover(self, point: QPointF) -> None:
        if (things := self.element_at(point)) != (self.locations.hovered, self.links.hovered):
            self.locations.hovered, self.links.hovered = things
            self.update()

    def description(self, point: QPointF) -> str:
        (location, name), plan = self.element_at(point), self.plan
        if location:
            tracks = len(plan.location_by_id[location].tracks)
            room = counted(tracks, tr("track"), tr("tracks")) if tracks else tr("Unlimited room")
            lines = [plan.location_name(location), room, self.locations.notes.get(location, "")]
        elif name:
            link = plan.link_by_id[name]
            kind = tr("one way") if link.one_way else tr("both ways")
            lines = [plan.link_name(name), f"{link.km:g} km, {kind}", self.links.notes.get(name, "")]
        else:
            return ""
        closures = [closure for closure in plan.closures if (closure.location, closure.link) == (location, name)]
        for closure in closures[:4]:
            what = tr("Track {0} closed").format(closure.track) if closure.track else tr("Closed")
            lines.append(f"{what} {show_clock(closure.start)} – {show_clock(closure.end)}")
        return "\n".join(filter(None, lines))

    def _fitting(self) -> Projection:
        """Fitted once to see how the names fall, then again with room for them."""
        whole = QRectF(self.rect())
        margin = min(60.0, whole.height() / 4)
        first = Diagram(self.plan, fitting(self.plan, whole.adjusted(70, margin, -70, -margin)))
        if not self.plan.locations:
            return first.projection
        labels = place_labels(first)
        xs, ys = [p.x() for p in first.points.values()], [p.y() for p in first.points.values()]
        core = covered = QRectF(QPointF(min(xs) - 12, min(ys) - 12), QPointF(max(xs) + 12, max(ys) + 12))
        for name, box in labels.boxes.items():
            covered = covered.united(QTransform().rotate(labels.angle).mapRect(box).translated(first.points[name]))
        left, top = core.left() - covered.left() + _MARGIN, core.top() - covered.top() + _MARGIN
        right, bottom = covered.right() - core.right() + _MARGIN, covered.bottom() - core.bottom() + _MARGIN
        squeeze = min(1.0, 0.6 * whole.height() / (top + bottom))
        return fitting(self.plan, whole.adjusted(left, top * squeeze, -right, -bottom * squeeze))

    def _redraw(self) -> None:
        self._diagram = self._labels = None
        self.update()
