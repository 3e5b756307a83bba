"""The busy cursor, for work that has to be done on the GUI thread."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication


@contextmanager
def busy_cursor(is_wanted: bool) -> Iterator[None]:
    if is_wanted:
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        if is_wanted:
            QGuiApplication.restoreOverrideCursor()
