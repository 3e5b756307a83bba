"""The offer after a move. It floats over its view, so that nothing shifts under the mouse."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.widgets.buttons import icon_button, push_button
from railplanner.gui.widgets.labels import ElidedLabel
from railplanner.gui.widgets.layouts import hbox


class OfferBar(QFrame):
    def __init__(self, dragger: DragController, over: QWidget) -> None:
        super().__init__(over)
        self._dragger, self._over = dragger, over
        self.setObjectName("offer")
        self.sentence = ElidedLabel()
        self.buttons: list[QPushButton] = []
        close = icon_button("mdi6.close", self.tr("Leave it as it is (Esc)"), dragger.decline_offer)
        self._row = hbox(self.sentence, close, grow=[self.sentence], margins=(12, 6, 6, 6), into=self)
        over.installEventFilter(self)
        dragger.offered.connect(self._show_offer)
        self._show_offer()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _show_offer(self) -> None:
        for button in self.buttons:
            self._row.removeWidget(button)
            button.hide()
            button.deleteLater()
        offer, palette = self._dragger.offer, current_palette()
        self.buttons = []
        for position, text in enumerate(offer.remedies if offer else (), 1):
            button = push_button(text, partial(self._dragger.accept_offer, text), primary=position == 1)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.buttons.append(button)
            self._row.insertWidget(position, button)
            button.show()
        if offer:
            self.sentence.setText(offer.sentence)
            self.setStyleSheet(
                f"#offer {{ background: {palette.panel}; border: 1px solid {palette.warning}; border-radius: 8px }}"
            )
            self._place()
            self.raise_()
        self.setVisible(offer is not None)

    def _place(self) -> None:
        size, room = self._row.sizeHint(), self._over.size()
        width = min(size.width() + 12, room.width() - 24)
        self.setGeometry((room.width() - width) // 2, room.height() - size.height() - 14, width, size.height())
