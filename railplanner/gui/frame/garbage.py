"""Collects cyclic garbage on the GUI thread only."""

import gc

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from railplanner.gui.widgets.timers import timer

_INTERVAL_MS = 500
_YOUNG_PER_MIDDLE = 10
_MIDDLE_PER_FULL = 30


class GarbageCollector(QObject):
    """Python collects on whichever thread allocates, and a widget destroyed on a worker thread crashes Qt."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = timer(self, _INTERVAL_MS, self._collect, repeats=True)
        self._timer.start()
        gc.disable()

    def stop(self) -> None:
        self._timer.stop()
        gc.enable()

    def _collect(self) -> None:
        allocations, young_rounds, middle_rounds = gc.get_count()
        is_dragging = bool(QGuiApplication.mouseButtons().value)
        if allocations > gc.get_threshold()[0] and not is_dragging:
            gc.collect(2 if middle_rounds >= _MIDDLE_PER_FULL else 1 if young_rounds >= _YOUNG_PER_MIDDLE else 0)
