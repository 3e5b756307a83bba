"""Measures, wraps and draws plain text in paper units."""

import unicodedata
from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QTextLayout, QTextOption

from railplanner.drawing.canvas import draw_text, font, unhinted_font
from railplanner.drawing.palette import LIGHT

_SMALLEST = 8


class TextStyle:
    """One size, weight and colour of text."""

    def __init__(self, size: int, *, bold: bool = False, colour: str = LIGHT.text) -> None:
        self.size, self.bold, self.colour = size, bold, colour
        self.line_height = round(size * 1.35)
        self._font = unhinted_font(size, bold=bold)
        self._metrics = QFontMetricsF(self._font)
        self._widths: dict[str, float] = {}

    def width(self, line: str) -> float:
        if line not in self._widths:
            self._widths[line] = self._metrics.horizontalAdvance(line)
        return self._widths[line]

    def wrap(self, text: str, width: float) -> list[str]:
        return [part for line in text.splitlines() or [""] for part in self._wrap_line(one_line(line), width)]

    def draw(self, painter: QPainter, x: float, top: float, line: str, align: float = 0.0) -> None:
        """`align` is 0 where the line starts at `x`, 0.5 where it is centred there and 1 where it ends there."""
        if line:
            draw_text(painter, QPointF(x - align * self.width(line), top + self.size), line, self.colour, self._font)

    def draw_fitted(self, painter: QPainter, box: QRectF, text: str, align: float = 0.0) -> None:
        """On one line, in smaller letters if need be, and only then shortened."""
        line, style = one_line(text), self
        if self.width(line) > box.width():
            size = max(_SMALLEST, int(self.size * box.width() / self.width(line)))
            style = TextStyle(size, bold=self.bold, colour=self.colour)
            line = style._metrics.elidedText(line, Qt.TextElideMode.ElideRight, box.width() + 1)
        style.draw(painter, box.left() + align * box.width(), box.center().y() - 0.65 * style.size, line, align)

    def _wrap_line(self, line: str, width: float) -> list[str]:
        if self.width(line) <= width + 0.5:
            return [line]
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(line, self._font)
        layout.setTextOption(option)
        layout.beginLayout()
        units, parts = line.encode("utf-16-le"), []
        while (part := layout.createLine()).isValid():
            part.setLineWidth(width + 0.5)
            start = 2 * part.textStart()
            parts.append(units[start : start + 2 * part.textLength()].decode("utf-16-le").strip())
        layout.endLayout()
        return parts


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(" " if _is_control(letter) else letter for letter in text)


def missing_glyphs(texts: Iterable[str]) -> str:
    """The characters that no installed font can draw."""
    metrics = QFontMetricsF(font(12))
    letters = {letter for text in texts for letter in text if not _is_control(letter)}
    visible = (letter for letter in letters if unicodedata.category(letter) not in ("Cf", "Mn", "Zs"))
    return "".join(sorted(letter for letter in visible if not metrics.inFontUcs4(ord(letter))))


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp")
