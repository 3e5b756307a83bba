"""A pyqtgraph view with time along x: a cached picture, and a light overlay that follows the mouse."""

from collections.abc import Callable

import pyqtgraph
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QNativeGestureEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QGraphicsView

from railplanner.drawing.canvas import pen, saved, set_ink
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, current_palette
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.state import ChartState
from railplanner.gui.document import Document
from railplanner.gui.widgets.timers import timer
from railplanner.model.clock import DAY, MINUTE
from railplanner.model.record import MAX_SECONDS

_ZOOM_PER_NOTCH = 0.8
_HOLD_EVERY_MS = 30
RIGHT_MARGIN = 8.0


class Gesture:
    """From a press to its release. It becomes a drag only once the mouse has gone a few pixels."""

    least_distance = 4

    def __init__(self, pressed_at: QPointF) -> None:
        self.pressed_at, self.is_drag = pressed_at, False

    def begin(self) -> None:
        """The press has become a drag."""

    def drag(self, point: QPointF) -> None:
        pass

    def hold(self) -> None:
        """Many times a second during a drag, whether or not the mouse moves."""

    def drop(self) -> None:
        pass

    def click(self) -> None:
        """Released without a drag."""

    def cancel(self) -> None:
        pass

    def paint(self, painter: QPainter) -> None:
        pass


class Pan(Gesture):
    def __init__(self, view: "TimeView", pressed_at: QPointF, clicked: Callable[[], object] | None = None) -> None:
        super().__init__(pressed_at)
        self._view, self._last, self._clicked = view, pressed_at, clicked

    def begin(self) -> None:
        self._view.set_cursor(Qt.CursorShape.ClosedHandCursor)

    def drag(self, point: QPointF) -> None:
        self._view.pan(self._last - point)
        self._last = point

    def click(self) -> None:
        if self._clicked:
            self._clicked()


class _Layer(pyqtgraph.GraphicsObject):  # type: ignore[misc]
    """One item for everything, in pixels: pyqtgraph slows down with an item for each train."""

    def __init__(self, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._paint = paint

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1 << 15, 1 << 15)

    def paint(self, painter: QPainter, *_: object) -> None:
        with saved(painter):
            self._paint(painter)


def _limited(factor: float, span: float, least: float | None, most: float | None) -> float:
    return min(max(span * factor, least or 0), most or span * factor) / span


class TimeView(pyqtgraph.GraphicsView):  # type: ignore[misc]
    """The ViewBox holds the ranges and their limits. Views that share a state show the same times."""

    def __init__(self, document: Document, state: ChartState, dragger: DragController) -> None:
        super().__init__(background=None)
        self.document, self.state, self.dragger = document, state, dragger
        self.gesture: Gesture | None = None
        self.pointer: QPointF | None = None
        self.left_margin = 120.0
        self._picture: QImage | None = None
        self._is_stale = True
        self._holding = timer(self, _HOLD_EVERY_MS, self._hold, repeats=True)
        self.box = pyqtgraph.ViewBox(enableMouse=False, enableMenu=False, invertY=True, defaultPadding=0)
        self.box.setLimits(xMin=-MAX_SECONDS, xMax=MAX_SECONDS, minXRange=2 * MINUTE, maxXRange=8 * DAY)
        self.box.setRange(xRange=state.time_range, yRange=(0, 1))
        for item in (self.box, _Layer(self._paint_layers)):
            self.addItem(item)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self.box.sigRangeChanged.connect(self._announce_range)
        state.time_range_changed.connect(self._follow_range)
        document.gesture_checks.append(self.is_in_use)

    @property
    def colours(self) -> Palette:
        return current_palette()

    @property
    def plot_rect(self) -> QRectF:
        return QRectF(self.rect()).adjusted(self.left_margin, 0, -RIGHT_MARGIN, 0)

    @property
    def mapping(self) -> Viewport:
        (start, end), (top, bottom) = self.box.viewRange()
        rect = self.plot_rect
        rect.setSize(rect.size().expandedTo(QRectF(0, 0, 10, 10).size()))
        return Viewport(rect, start, end, top, bottom)

    def paint_picture(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter) -> None:
        raise NotImplementedError

    def gesture_at(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> Gesture | None:
        """For the left button."""
        raise NotImplementedError

    def hover(self) -> None:
        """`pointer` has moved, or what lies under it has changed."""
        raise NotImplementedError

    def paint_margins(self, painter: QPainter) -> None:
        plot, palette = self.mapping.rect, self.colours
        with saved(painter, smooth=False):
            painter.fillRect(QRectF(0, 0, self.width(), plot.top()), palette.panel)
            painter.fillRect(QRectF(0, 0, plot.left(), self.height()), palette.panel)
            painter.fillRect(QRectF(plot.right(), 0, self.width(), self.height()), palette.panel)
            set_ink(painter, pen(palette.grid_strong))
            painter.drawRect(plot.adjusted(0, 0, 0, -1))

    def is_in_use(self) -> bool:
        # A dialog that opens during a gesture takes its release away.
        return self.gesture is not None and QApplication.mouseButtons() != Qt.MouseButton.NoButton

    def redraw(self) -> None:
        self._is_stale = True
        self.refresh_overlay()

    def refresh_overlay(self) -> None:
        self.viewport().update()

    def set_cursor(self, shape: Qt.CursorShape) -> None:
        self.viewport().setCursor(shape)

    def picture(self) -> QImage:
        """Painted anew only if something in it has changed."""
        ratio = self.devicePixelRatioF()
        size = self.size() * ratio
        if self._picture is None or self._picture.size() != size:
            self._picture, self._is_stale = QImage(size, QImage.Format.Format_RGB32), True
        if self._is_stale:
            self._is_stale = False
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(self.colours.background)
            with QPainter(self._picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.paint_picture(painter)
            if self.gesture is None:
                self.hover()
        return self._picture

    def pan(self, pixels: QPointF) -> None:
        mapping = self.mapping
        self.box.translateBy(x=pixels.x() / mapping.per_second, y=pixels.y() / mapping.per_position)

    def zoom(self, time: float, distance: float = 1.0, around: QPointF | None = None) -> None:
        """Factors under 1 zoom in. What lies under `around` stays there, even when a limit is reached."""
        mapping, limits = self.mapping, self.box.state["limits"]
        around = around or mapping.rect.center()
        x = _limited(time, mapping.end - mapping.start, *limits["xRange"])
        y = _limited(distance, mapping.bottom - mapping.top, *limits["yRange"])
        self.box.scaleBy((x, y), center=(mapping.time_at(around.x()), mapping.position_at(around.y())))

    def cancel_gesture(self) -> bool:
        gesture, self.gesture = self.gesture, None
        if gesture:
            gesture.cancel()
            self.hover()
        return gesture is not None

    def _paint_layers(self, painter: QPainter) -> None:
        painter.drawImage(0, 0, self.picture())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint_overlay(painter)
        if self.gesture and self.gesture.is_drag:
            self.gesture.paint(painter)

    def _hold(self) -> None:
        if self.gesture and self.gesture.is_drag:
            self.gesture.hold()
        else:
            self._holding.stop()

    def _announce_range(self) -> None:
        self.state.set_time_range(*self.box.viewRange()[0])
        self.redraw()

    def _follow_range(self) -> None:
        if tuple(self.box.viewRange()[0]) != self.state.time_range:
            self.box.setXRange(*self.state.time_range, padding=0)

    # The mouse is handled here and not in the scene, where pyqtgraph would swallow exceptions and delay drags.
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if self.cancel_gesture():
            return
        self.pointer = event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            self.picture()
            self.gesture = self.gesture_at(event.position(), event.modifiers())
        elif event.button() == Qt.MouseButton.MiddleButton:
            self.gesture = Pan(self, event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = point = event.position()
        if (gesture := self.gesture) is None:
            self.hover()
        elif gesture.is_drag or (point - gesture.pressed_at).manhattanLength() >= gesture.least_distance:
            if not gesture.is_drag:
                gesture.is_drag = True
                gesture.begin()
                self._holding.start()
            gesture.drag(point)
        self.refresh_overlay()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            (gesture.drop if gesture.is_drag else gesture.click)()
        self.hover()
        self.refresh_overlay()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, point, modifiers = event.angleDelta(), event.position(), event.modifiers()
        factor = _ZOOM_PER_NOTCH ** (turn.y() / 120)
        if abs(turn.x()) > abs(turn.y()) or modifiers & Qt.KeyboardModifier.ShiftModifier:
            self.pan(QPointF(-(turn.x() or turn.y()) * 0.6, 0))
        elif point.x() < self.left_margin:
            self.zoom(1, factor, point)
        else:
            self.zoom(factor, factor if modifiers & Qt.KeyboardModifier.ControlModifier else 1, point)
        if self.gesture and self.gesture.is_drag:
            self.gesture.drag(point)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 / (1 + event.value()), around=event.position())
            return True
        return bool(super().viewportEvent(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or not self.cancel_gesture():
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        if self.gesture is None:
            self.pointer = None
            self.hover()
            self.refresh_overlay()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._is_stale = True

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._is_stale = True
        super().changeEvent(event)
