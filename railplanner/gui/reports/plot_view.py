"""One plot, with a tip for whatever the pointer is on."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QGuiApplication, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolTip, QWidget

from railplanner.analysis.report_items import Plot
from railplanner.drawing.canvas import pen
from railplanner.drawing.palette import current_palette
from railplanner.drawing.plots.painting import height_for, paint_plot
from railplanner.drawing.plots.pictures import picture_bytes, plot_image
from railplanner.drawing.plots.sheet import Hit
from railplanner.exchange.files import write_bytes
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem
from railplanner.gui.widgets.labels import plain_tooltip


class PlotView(QWidget):
    clicked = Signal(object)
    """The key of a point, bar, box or cell."""
    activated = Signal(object)
    """The same, on a double click."""

    def __init__(self, plot: Plot | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.plot = plot
        self._selected: tuple[object, ...] = ()
        self._hovered: Hit | None = None
        self._hits: list[Hit] = []
        self._picture = QPixmap()
        self._painted_for: object = None
        self.setMouseTracking(True)
        self.setMinimumSize(200, 140)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(plot.title if plot else "")

    def set_plot(self, plot: Plot | None) -> None:
        self.plot, self._hovered, self._painted_for = plot, None, None
        self.setAccessibleName(plot.title if plot else "")
        self.updateGeometry()
        self.update()

    def set_selected(self, keys: Iterable[object]) -> None:
        self._selected = tuple(keys)
        self.update()

    def hits(self) -> list[Hit]:
        """What the pointer can hit, where it is now painted."""
        self._refresh()
        return self._hits

    def sizeHint(self) -> QSize:
        return QSize(480, round(height_for(self.plot, self.width())) if self.plot else 240)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._refresh()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if self._hovered:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(pen(current_palette().text, 1.2))
                (painter.drawEllipse if self._hovered.is_round else painter.drawRect)(self._hovered.area)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        hit = self._hit_at(event.position())
        if hit is not self._hovered:
            self._hovered = hit
            is_clickable = hit is not None and hit.key is not None
            self.setCursor(Qt.CursorShape.PointingHandCursor if is_clickable else Qt.CursorShape.ArrowCursor)
            QToolTip.showText(event.globalPosition().toPoint(), plain_tooltip(hit.tip) if hit else "", self)
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (key := self._key_under(event)) is not None:
            self.clicked.emit(key)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (key := self._key_under(event)) is not None:
            self.activated.emit(key)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (plot := self.plot) is None:
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(self.tr("Save as picture…"), self.ask_to_save)
        menu.addAction(self.tr("Copy picture"), lambda: QGuiApplication.clipboard().setImage(plot_image(plot)))
        menu.popup(event.globalPos())

    def ask_to_save(self) -> None:
        if (plot := self.plot) is None:
            return
        kinds, width = self.tr("Pictures (*.png *.svg *.pdf)"), max(self.width(), 640)

        # A fresh report may replace this view while the dialog is open.
        def save(path: Path) -> None:
            write_bytes(path, picture_bytes(plot, path, width))

        choose_save_file(self.window(), self.tr("Save as picture"), kinds, f"{file_stem(plot.title)}.png", save)

    def _key_under(self, event: QMouseEvent) -> object:
        hit = self._hit_at(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
        return hit.key if hit else None

    def _hit_at(self, position: QPointF) -> Hit | None:
        under = [hit for hit in reversed(self.hits()) if hit.area.contains(position)]
        return min(under, key=lambda hit: (hit.area.center() - position).manhattanLength(), default=None)

    def _refresh(self) -> None:
        """Hovering repaints only the outline; the plot itself is kept as a picture."""
        palette, ratio = current_palette(), self.devicePixelRatioF()
        wanted = (self.size(), ratio, palette, self._selected)
        if wanted == self._painted_for:
            return
        self._painted_for, self._hovered, self._hits = wanted, None, []
        self._picture = QPixmap(self.size() * ratio)
        self._picture.setDevicePixelRatio(ratio)
        self._picture.fill(QColor(palette.background))
        if self.plot:
            with QPainter(self._picture) as painter:
                area = QRectF(self.rect()).adjusted(4, 2, -4, -2)
                self._hits = paint_plot(painter, area, self.plot, palette, self._selected)
