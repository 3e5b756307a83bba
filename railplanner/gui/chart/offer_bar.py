"""The offer after a move. It floats over its view, so that nothing shifts under the mouse."""

from functools import partial

import qtawesome
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QToolButton, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.widgets.labels import ElidedLabel


class OfferBar(QFrame):
    def __init__(self, dragger: DragController, over: QWidget) -> None:
        super().__init__(over)
        self._dragger, self._over = dragger, over
        self.setObjectName("offer")
        self.sentence = ElidedLabel()
        self.buttons: list[QPushButton] = []
        close = QToolButton()
        close.setIcon(qtawesome.icon("mdi6.close"))
        close.setAutoRaise(True)
        close.setToolTip(self.tr("Leave it as it is (Esc)"))
        close.clicked.connect(dragger.decline_offer)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 6, 6, 6)
        self._row.addWidget(self.sentence, 1)
        self._row.addWidget(close)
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
        self.buttons = [QPushButton(text) for text in (offer.remedies if offer else ())]
        for position, button in enumerate(self.buttons, 1):
            button.setProperty("primary", position == 1)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(partial(self._accept, button.text()))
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

    def _accept(self, choice: str, _checked: bool = False) -> None:
        self._dragger.accept_offer(choice)

    def _place(self) -> None:
        size = self._row.sizeHint()
        width = min(size.width() + 12, self._over.width() - 24)
        self.setGeometry(
            (self._over.width() - width) // 2, self._over.height() - size.height() - 14, width, size.height()
        )
