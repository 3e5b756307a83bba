"""One plot on pyqtgraph, with a tip for whatever the pointer is on."""

import html
from collections.abc import Iterable
from functools import cache
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QPainter, QPainterPath, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy, QToolTip

from railplanner.analysis.report_items import Plot
from railplanner.drawing.canvas import pen
from railplanner.drawing.palette import current_palette
from railplanner.drawing.plots.fonts import TEXT_SIZE, TITLE_SIZE, plot_font, shortened, text_width
from railplanner.drawing.plots.labels import MarkLabel, bounds_of, paint_labels, place_labels
from railplanner.drawing.plots.marks import OUTLINES, RIGHT_MARGIN, Marker, PlotMarks, Rectangle, height_for
from railplanner.drawing.plots.scales import NameScale, Scale, ValueScale
from railplanner.gui.reports.saving import ask_to_save_picture, picture_menu
from railplanner.gui.widgets.labels import plain_tooltip

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_SYMBOLS: dict[str | None, Any] = {"circle": "o", "square": "s", "triangle": "t1", "cross": "x", None: None}
for _shape, _corners in OUTLINES.items():
    _SYMBOLS[_shape] = QPainterPath()
    _SYMBOLS[_shape].addPolygon([QPointF(x / 2, -y / 2) for x, y in _corners])
_MARGIN = 8
_LONG_CURVE = 1000
_TALL = 450
"""The foot of a taller map may be out of sight while its head is read."""


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def paint(self, painter: QPainter, *_: object) -> None:
        """Directly: the QPicture that pyqtgraph would replay jumbles right-to-left names."""
        painter.setFont(plot_font())
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)


class PlotView(pg.GraphicsView):  # type: ignore[misc]
    clicked = Signal(object)
    """The key of a point, bar, box or cell."""
    activated = Signal(object)
    """The same, on a double click."""

    def __init__(self, plot: Plot | None = None) -> None:
        super().__init__(background=None)
        self._selected: tuple[object, ...] = ()
        self._items: list[Any] = []
        self._targets: list[tuple[Marker | Rectangle, QRectF]] = []
        self._labels: list[MarkLabel] = []
        self._hovered: tuple[Marker | Rectangle, QRectF] | None = None
        self.setMinimumSize(200, 140)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._click)
        self.set_plot(plot)

    def set_plot(self, plot: Plot | None) -> None:
        self.plot = plot
        self._built_for: object = None
        self.setAccessibleName(plot.title if plot else "")
        self.updateGeometry()
        self.viewport().update()

    def set_selected(self, keys: Iterable[object]) -> None:
        self._selected = tuple(key for key in keys if key is not None)
        self.viewport().update()

    def targets(self) -> list[tuple[Marker | Rectangle, QRectF]]:
        """What the pointer can hit, and where it is. A plot is built only once it is looked at."""
        if self._built_for != (wanted := (self.size(), self.devicePixelRatioF(), current_palette())):
            self._built_for = wanted
            self._build()
        return self._targets

    def sizeHint(self) -> QSize:
        return QSize(480, round(height_for(self.plot, self.width())) if self.plot else 240)

    def paintEvent(self, event: QPaintEvent) -> None:
        self.targets()
        super().paintEvent(event)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        palette = current_palette()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_labels(painter, (label for label in self._labels if label.place.intersects(exposed)))
        for target in self._targets:
            mark, place = target
            is_selected = mark.key in self._selected
            if isinstance(mark, Marker) and (is_selected or mark.is_ringed or target is self._hovered):
                painter.setPen(pen(palette.accent, 2.5) if is_selected else pen(palette.text, 1.3))
                painter.drawEllipse(place.center(), 9 + is_selected, 9 + is_selected)
            elif is_selected or target is self._hovered:
                painter.setPen(pen(palette.text, 2 if is_selected else 1.2))
                painter.drawRect(place)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the report around the plot."""
        event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        """The scene would hide the tip once the pointer rests, as its items have none."""
        return event.type() == QEvent.Type.ToolTip or bool(super().viewportEvent(event))

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.plot:
            picture_menu(self, self.plot).popup(event.globalPos())

    def ask_to_save(self) -> None:
        if self.plot:
            ask_to_save_picture(self, self.plot, self.width())

    def _hover(self, position: QPointF) -> None:
        if (target := self._target_at(position)) is not self._hovered:
            self._hovered = target
            is_clickable = target and target[0].key is not None
            self.setCursor(Qt.CursorShape.PointingHandCursor if is_clickable else Qt.CursorShape.ArrowCursor)
            tip = plain_tooltip(target[0].tip) if target else ""
            QToolTip.showText(self.mapToGlobal(position.toPoint()), tip, self)
            self.viewport().update()

    def _click(self, event: Any) -> None:
        target = self._target_at(event.scenePos()) if event.button() == Qt.MouseButton.LeftButton else None
        if target and target[0].key is not None:
            (self.activated if event.double() else self.clicked).emit(target[0].key)

    def _target_at(self, position: QPointF) -> tuple[Marker | Rectangle, QRectF] | None:
        """A bar of no height can be hit too."""
        near = QRectF(-3, -3, 6, 6).translated(position)
        under = [each for each in reversed(self.targets()) if each[1].contains(position)] or [
            each for each in self._targets if near.intersects(each[1].adjusted(0, 0, 0.1, 0.1))
        ]
        return min(under, key=lambda each: (each[1].center() - position).manhattanLength(), default=None)

    def _build(self) -> None:
        for item in self._items:
            self.removeItem(item)
        self._items, self._targets, self._labels, self._hovered = [], [], [], None
        self.setBackground(current_palette().background)
        if self.plot:
            marks = PlotMarks(self.plot, current_palette(), self.width(), self.height())
            box = self._add_axes(marks, self._add_head(self.plot.title, marks))
            _add_marks(box, marks, self.devicePixelRatioF())
            box.updateMatrix()
            to_pixels = box.childGroup.sceneTransform()
            every: list[Marker | Rectangle] = [*marks.rectangles, *marks.markers]
            self._targets = [(mark, bounds_of(mark, to_pixels)) for mark in every if mark.tip or mark.key is not None]
            self._labels = place_labels(marks, to_pixels)

    def _add(self, item: Any) -> Any:
        # Disabled, it leaves the mouse to this view.
        item.setEnabled(False)
        self._items.append(item)
        self.addItem(item)
        return item

    def _add_text(self, text: str, colour: str, top: float, size: int = TEXT_SIZE) -> float:
        """Returns where the next line starts."""
        item = self._add(pg.TextItem(shortened(text, self.width() - 2 * _MARGIN, size), colour))
        item.setFont(plot_font(size))
        item.setPos(_MARGIN - 4, top)
        return top + (size + 9) * bool(text)

    def _add_head(self, title: str, marks: PlotMarks) -> float:
        """The title, the legend and the heading of the y axis. Returns where the axes start."""
        top = self._add_text(title, marks.palette.text, 2, TITLE_SIZE)
        if marks.legend:
            look = {"labelTextColor": marks.palette.text, "labelTextSize": f"{TEXT_SIZE}px", "verSpacing": -3}
            legend = self._add(pg.LegendItem(frame=False, colCount=marks.legend_columns, horSpacing=0, **look))
            for name, colour, shape, dash in marks.legend:
                symbol = {"symbol": _SYMBOLS[shape], "symbolBrush": colour, "symbolPen": None, "symbolSize": 9}
                stroke = _pen(colour, 1.5 * self.devicePixelRatioF(), dash)
                sample = pg.PlotDataItem([0], [0], pen=stroke, antialias=True, **symbol)
                legend.addItem(sample, html.escape(name).replace(" ", "&nbsp;") + "&nbsp;" * 3)
            legend.layout.setContentsMargins(0, 0, 0, 0)
            legend.setGeometry(QRectF(QPointF(_MARGIN, top), legend.layout.effectiveSizeHint(Qt.SizeHint.MinimumSize)))
            top += legend.height() - 2
        return self._add_text(marks.y.heading, marks.palette.muted, top) + 8

    def _add_axes(self, marks: PlotMarks, top: float) -> Any:
        has_top_axis = isinstance(marks.x, NameScale) and self.height() > _TALL
        top += 12 * has_top_axis
        foot = 44 if marks.x.heading else 26
        height = max(self.height() - top - foot, 10)
        left_axis, labels = self._add_axis("left", marks.y, marks, height)
        left = max(text_width(*labels) + 6, 12) + _MARGIN
        width = max(self.width() - left - RIGHT_MARGIN, 10)
        left_axis.setWidth(left)
        left_axis.setGeometry(0, top, left, height)
        left_axis.setStyle(tickLength=-round(width) * isinstance(marks.y, ValueScale))
        for side, start, thickness in [("bottom", top + height, foot), ("top", top - 20, 20)][: 1 + has_top_axis]:
            axis, _ = self._add_axis(side, marks.x, marks, width)
            axis.setHeight(thickness)
            axis.setGeometry(left, start, width, thickness)
            axis.setStyle(tickLength=-round(height) * isinstance(marks.x, ValueScale))
        heading = self._add(pg.TextItem(shortened(marks.x.heading, width), marks.palette.muted, anchor=(0.5, 0)))
        heading.setFont(plot_font())
        heading.setPos(left + width / 2, top + height + 18)
        box = self._add(pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0))
        # Markers on the edge stay whole.
        box.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        box.setZValue(1)
        box.setGeometry(left, top, width, height)
        box.setRange(xRange=(marks.x.low, marks.x.high), yRange=(marks.y.low, marks.y.high))
        return box

    def _add_axis(self, side: str, scale: Scale, marks: PlotMarks, length: float) -> tuple[Any, list[str]]:
        """Also returns its labels."""
        palette, has_values = marks.palette, isinstance(scale, ValueScale)
        line = pg.mkPen(palette.grid_strong if side == "bottom" else None)
        axis = self._add(_Axis(side, line, palette.muted if has_values else palette.text, palette.grid))
        axis.setStyle(tickFont=plot_font(), tickAlpha=255, hideOverlappingLabels=60, tickTextOffset=5)
        axis.setRange(scale.low, scale.high)
        axis.setTickDensity(1.5 if side == "left" else 1.2)
        if isinstance(scale, ValueScale):
            ticks = scale.ticks(lambda low, high: axis.tickSpacing(low, high, length)[0][0])
        else:
            ticks = scale.ticks(length)
        axis.setTicks([list(ticks.items())])
        return axis, list(ticks.values())


def _add_marks(box: Any, marks: PlotMarks, pixel_ratio: float) -> None:
    """One item for all that look alike, as pyqtgraph slows down with many. Its pens count device pixels."""
    for (colour, edge), (x0, x1, y0, y1) in marks.rectangles_by_look().items():
        box.addItem(pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=colour, pen=pg.mkPen(edge)))
    for (colour, width, dash), (x, y) in marks.curves_by_look().items():
        curve = pg.PlotCurveItem(x, y, pen=_pen(colour, width * pixel_ratio, dash), connect="finite", antialias=True)
        # Qt is slow to join a long line; but dashes would start anew in each segment.
        curve.setSegmentedLineMode("on" if len(x) > _LONG_CURVE and not dash else "off")
        box.addItem(curve)
    brush = cache(pg.mkBrush)
    spots = [
        {"pos": (x, y), "symbol": _SYMBOLS[shape], "brush": brush(colour), "size": size}
        for x, y, shape, colour, size, *_ in marks.markers
        if size
    ]
    box.addItem(pg.ScatterPlotItem(spots, pen=pg.mkPen(marks.palette.background, width=0.6), antialias=True))


def _pen(colour: str, width: float, dash: int | None) -> QPen:
    stroke: QPen = pg.mkPen(None) if dash is None else pg.mkPen(colour, width=width, style=_DASHES[dash % 4])
    stroke.setCapStyle(Qt.PenCapStyle.FlatCap if dash else Qt.PenCapStyle.SquareCap)
    return stroke
