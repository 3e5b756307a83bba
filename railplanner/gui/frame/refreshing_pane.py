"""The base of panes that follow the document."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow


class RefreshingPane(QWidget):
    """It does no work while it is hidden, and catches up when it is shown."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self._is_stale = True

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.invalidate()
