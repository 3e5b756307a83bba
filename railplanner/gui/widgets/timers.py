"""Timers, each made and connected in one call."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


def timer(parent: QObject, milliseconds: int, run: Callable[[], object], *, repeats: bool = False) -> QTimer:
    """Not yet started."""
    made = QTimer(parent, singleShot=not repeats, interval=milliseconds)
    made.timeout.connect(run)
    return made
