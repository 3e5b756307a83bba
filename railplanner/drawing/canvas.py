"""What any painting needs first: a Qt application, fonts and pens."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from PySide6.QtCore import QCoreApplication, QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontDatabase, QFontInfo, QGuiApplication, QPainter, QPen

_CHINESE_FAMILIES = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC")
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
    return QFont(_sized(QGuiApplication.font().family(), size, bold))


def unhinted_font(size: int, *, bold: bool = False) -> QFont:
    """For layouts that must hold on a screen and on a scaled page: hinted widths differ between devices."""
    unhinted = font(size, bold=bold)
    unhinted.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return unhinted


@cache
def _sized(family: str, size: int, bold: bool) -> QFont:
    sized = QFont(QGuiApplication.font())
    sized.setFamilies(font_families(family))
    sized.setPixelSize(size)
    sized.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return sized


def font_families(family: str) -> list[str]:
    """Outside East Asia, Qt's own fallback would give Chinese names Japanese letter forms."""
    if QLocale().language() in (QLocale.Language.Chinese, QLocale.Language.Japanese, QLocale.Language.Korean):
        return [family]
    return [QFontInfo(QFont(family)).family(), *filter(QFontDatabase.hasFamily, _CHINESE_FAMILIES)]


def pen(colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def set_ink(painter: QPainter, outline: QPen | None, fill: str | QColor | QBrush | None = None) -> None:
    """For the shapes that follow."""
    painter.setPen(Qt.PenStyle.NoPen if outline is None else outline)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill) if isinstance(fill, str) else fill)


def draw_text(
    painter: QPainter, at: QPointF | QRectF, text: str, colour: str | QColor, face: QFont | None = None, flags: int = 0
) -> None:
    """From a point on its baseline, or aligned in a rectangle by `flags`. Without a `face`, in the painter's font."""
    if face is not None:
        painter.setFont(face)
    painter.setPen(colour)
    if isinstance(at, QPointF):
        painter.drawText(at, text)
    else:
        painter.drawText(at, flags, text)


@contextmanager
def saved(painter: QPainter, *, clip: QRectF | None = None, smooth: bool | None = None) -> Iterator[None]:
    """Puts the painter's state back afterwards. `smooth` turns antialiasing on or off until then."""
    painter.save()
    if clip is not None:
        painter.setClipRect(clip, Qt.ClipOperation.IntersectClip)
    if smooth is not None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
    try:
        yield
    finally:
        painter.restore()
