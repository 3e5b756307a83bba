"""The bases of panes that follow the document."""

import time

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.timers import timer
from railplanner.rules.judge import Verdict

_DRAG_REFRESH_MS = 80
_RESTING_MS = 150
_UNFELT_SECONDS = 0.002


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


class FollowingPane(RefreshingPane):
    """Refreshes on each change while it is visible, and during a drag: if that is slow, only as the pointer rests."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._dragged: Verdict | None = None
        self._is_slow = False
        self._timer = timer(self, _DRAG_REFRESH_MS, self.invalidate)
        self._document.shown_changed.connect(self._follow_change)
        self._document.dragged.connect(self._follow_drag)
        window.theme.changed.connect(self.invalidate)

    @property
    def verdict(self) -> Verdict:
        return self._dragged or self._document.shown

    def invalidate(self) -> None:
        began = time.thread_time()
        super().invalidate()
        self._is_slow = time.thread_time() - began > _UNFELT_SECONDS

    def _follow_change(self) -> None:
        self._dragged = None
        self._timer.stop()
        self.invalidate()

    def _follow_drag(self, verdict: Verdict | None) -> None:
        self._dragged = verdict
        if self._is_slow or self._document.is_large:
            self._timer.start(_RESTING_MS)
        elif not self._timer.isActive():
            self._timer.start(_DRAG_REFRESH_MS)
