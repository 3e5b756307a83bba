"""The colours of the train types, in whatever room the bar has left. A click hides or shows a type."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from railplanner.drawing.canvas import draw_text, pen
from railplanner.drawing.palette import current_palette
from railplanner.gui.chart.state import ChartState
from railplanner.gui.document import Document
from railplanner.gui.widgets.labels import LEFT
from railplanner.model.infrastructure import TrainType

_SWATCH = 18.0
_GAP = 12.0


class Legend(QWidget):
    def __init__(self, document: Document, state: ChartState) -> None:
        super().__init__()
        self._document, self._state = document, state
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setToolTip(self.tr("Click a train type to hide or show it"))
        state.changed.connect(self.update)
        document.shown_changed.connect(self.update)

    def entries(self) -> list[tuple[TrainType, QRectF]]:
        """All or none, since half a legend would mislead. The filter menu has them too."""
        entries, left = [], _GAP
        for kind in self._document.shown.plan.train_types:
            width = _SWATCH + self.fontMetrics().horizontalAdvance(kind.label) + 2
            entries.append((kind, QRectF(left, 0, width, self.height())))
            left += width + _GAP
        return entries if left - _GAP <= self.width() else []

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = current_palette()
        colours = palette.type_colours(self._document.shown.plan)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for kind, rect in self.entries():
                is_hidden, y = kind.id in self._state.options.hidden_types, rect.center().y()
                painter.setPen(pen(palette.grid_strong if is_hidden else colours[kind.id], 2.5))
                painter.drawLine(QLineF(rect.left(), y, rect.left() + _SWATCH - 5, y))
                ink = palette.ghost if is_hidden else palette.muted
                draw_text(painter, rect.adjusted(_SWATCH, 0, 0, 0), kind.label, ink, flags=LEFT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for kind, rect in self.entries():
            if rect.contains(event.position()):
                self._state.set_options(hidden_types=self._state.options.hidden_types ^ {kind.id})
