"""What any painting needs first: a Qt application, fonts and pens."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPainter, QPen

_kept_alive: list[QCoreApplication] = []


def ensure_application() -> QCoreApplication:
    """Qt's fonts need an application. Where none runs, start one that needs no display."""
    application = QCoreApplication.instance()
    if application is None:
        from PySide6.QtWidgets import QApplication

        # The offscreen platform finds no fonts on Windows, where there always is a display.
        application = QApplication(["railplanner"] + ([] if os.name == "nt" else ["-platform", "offscreen"]))
        _kept_alive.append(application)
    return application


def font(size: int, *, bold: bool = False) -> QFont:
    """The application's font, `size` painter units high, so that text scales with the drawing on any device."""
    sized = QFont(QGuiApplication.font())
    sized.setPixelSize(size)
    sized.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return sized


def pen(colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


@contextmanager
def saved(painter: QPainter) -> Iterator[QPainter]:
    """Puts the painter's state back afterwards."""
    painter.save()
    try:
        yield painter
    finally:
        painter.restore()
