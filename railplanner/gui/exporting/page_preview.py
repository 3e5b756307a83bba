"""One page of a booklet at a time, as it will be printed."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QSpinBox, QWidget

from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.devices import page_image
from railplanner.drawing.paper.sizes import UNITS_PER_INCH
from railplanner.gui.widgets.buttons import icon_button
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, STRETCH, hbox, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.gui.workers.background import Background

_BORDER = 12
_SHARPNESS = 2
"""A page is painted this much larger and scaled down, as small text painted directly is uneven."""


class PagePreview(QWidget):
    def __init__(self, background: Background) -> None:
        super().__init__()
        self._background = background
        self.booklet: Booklet | None = None
        self.sheet = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.sheet.setAccessibleName(self.tr("Preview of the page"))
        self.sheet.setBackgroundRole(QPalette.ColorRole.Mid)
        self.sheet.setAutoFillBackground(True)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(self.sheet)
        self.number = QSpinBox(minimum=1, maximum=1)
        self.number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.number.setAccessibleName(self.tr("Page"))
        self.number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._count = plain_label()
        self._timer = timer(self, 40, self._render)
        self.number.valueChanged.connect(self._schedule)
        previous = icon_button("mdi6.chevron-left", self.tr("Previous page"), self.number.stepDown)
        following = icon_button("mdi6.chevron-right", self.tr("Next page"), self.number.stepUp)
        self._zoom = icon_button("mdi6.magnify-plus-outline", self.tr("Zoom in"), self._schedule)
        self._zoom.setCheckable(True)
        paging = previous, plain_label(self.tr("Page")), self.number, self._count, following
        bar = hbox(STRETCH, *paging, STRETCH, self._zoom)
        vbox(self._scroll, bar, grow=[self._scroll], margins=NO_MARGINS, into=self)

    def show_booklet(self, booklet: Booklet) -> None:
        self.booklet = booklet
        self.number.setMaximum(len(booklet.pages))
        self._count.setText(self.tr("of {0}").format(len(booklet.pages)))
        self._schedule()

    def cancel_jobs(self) -> None:
        self._timer.stop()
        self._background.cancel(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._schedule()

    def _schedule(self) -> None:
        self._timer.start()

    def _render(self) -> None:
        if not (booklet := self.booklet):
            return
        room, paper = self._scroll.maximumViewportSize() - QSize(2 * _BORDER, 2 * _BORDER), booklet.paper
        fitted = max(0.05, min(room.width() / paper.width, room.height() / paper.height))
        ratio, index = self.devicePixelRatioF(), self.number.value() - 1
        wanted = max(1.2, fitted) if self._zoom.isChecked() else fitted
        scale = min(wanted, 4000 / max(paper.width, paper.height)) * ratio

        def paint() -> QImage:
            image = page_image(booklet, index, UNITS_PER_INCH * max(scale, min(_SHARPNESS * scale, 1.5)))
            image = image.scaledToWidth(int(paper.width * scale), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
            return image

        self._background.run(paint, lambda image: self.sheet.setPixmap(QPixmap.fromImage(image)), key=self)
