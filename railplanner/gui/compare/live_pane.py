"""The base of the Compare panes."""

from collections.abc import Callable

import qtawesome
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QStackedLayout, QVBoxLayout, QWidget

from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.empty_state import EmptyState


class LivePane(QWidget):
    """A bar of controls above a body, or else an empty state. It does no work while it is hidden."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self._is_outdated = True
        self.empty, self._content = EmptyState(), QWidget()
        self.bar, self.body = QHBoxLayout(), QVBoxLayout(self._content)
        self.bar.setContentsMargins(10, 6, 10, 6)
        self.bar.setSpacing(6)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)
        self.body.addLayout(self.bar)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._content)

    @property
    def is_empty(self) -> bool:
        return self._pages.currentWidget() is self.empty

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_outdated = not self.isVisible()
        if not self._is_outdated:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self.invalidate()

    def set_empty(self, is_empty: bool) -> None:
        self._pages.setCurrentWidget(self.empty if is_empty else self._content)

    def button(self, text: str, icon: str, run: Callable[[], object], tip: str = "") -> QPushButton:
        button = QPushButton(qtawesome.icon(icon), text)
        button.setToolTip(tip)
        button.clicked.connect(lambda: self._window.errors.guarded(run))
        return button


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Each part with its share of the room."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for place, (part, _) in enumerate(parts):
        splitter.addWidget(part)
        splitter.setStretchFactor(place, 1)
        part.setMinimumSize(part.minimumSize().expandedTo(QSize(120, 60)))
    splitter.setSizes([100 * share for _, share in parts])
    return splitter
