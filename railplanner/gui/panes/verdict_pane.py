"""The base of panes that show a verdict."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow
from railplanner.rules.judge import Verdict

_DRAG_REFRESH_MS = 80
_RESTING_MS = 150
_UNFELT_SECONDS = 0.002


class FollowingPane(QWidget):
    """Refreshes on each change while it is visible, and during a drag: if that is slow, only as the pointer rests."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self.document = window.document
        self._dragged: Verdict | None = None
        self._is_stale, self._is_slow = True, False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.invalidate)
        self.document.shown_changed.connect(self._follow_change)
        self.document.dragged.connect(self._follow_drag)
        window.theme_changed.connect(self.invalidate)

    @property
    def verdict(self) -> Verdict:
        return self._dragged or self.document.shown

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            began = time.thread_time()
            self.refresh()
            self._is_slow = time.thread_time() - began > _UNFELT_SECONDS

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.invalidate()

    def _follow_change(self) -> None:
        self._dragged = None
        self._timer.stop()
        self.invalidate()

    def _follow_drag(self, verdict: Verdict | None) -> None:
        self._dragged = verdict
        if self._is_slow or self.document.is_large:
            self._timer.start(_RESTING_MS)
        elif not self._timer.isActive():
            self._timer.start(_DRAG_REFRESH_MS)
