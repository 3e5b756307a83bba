"""The unbreakable strips that pages are filled with, and those for text. Lengths are pixels at 96 dpi."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from railplanner.analysis.figures import KeyFigure
from railplanner.drawing.canvas import font
from railplanner.drawing.palette import LIGHT

_FIGURES_IN_A_ROW = 4
_PADDING = 10


@dataclass(frozen=True)
class Piece:
    height: float
    paint: Callable[[QPainter, QRectF], None]
    space_before: float = 0
    """Left out at the top of a page."""
    keeps_with_next: bool = False
    header: "Piece | None" = None
    """Repeated above this piece when it starts a page."""


def exact_font(size: int, *, bold: bool = False) -> QFont:
    """Unhinted, so that text measured on the screen is as wide on paper."""
    exact = font(size, bold=bold)
    exact.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return exact


def wrapped_lines(text: str, style: QFont, width: float) -> list[str]:
    """Broken between words, or inside a word that is wider than a line."""
    if "\n" not in text and QFontMetricsF(style).horizontalAdvance(text) <= width:
        return [text] if text else []
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    lines = []
    for paragraph in text.split("\n"):
        layout, units = QTextLayout(paragraph, style), paragraph.encode("utf-16-le", "replace")
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
    return lines


def line_height(style: QFont) -> float:
    return style.pixelSize() * 1.4


def text_height(text: str, style: QFont, width: float) -> float:
    return len(wrapped_lines(text, style, width)) * line_height(style)


def write(painter: QPainter, area: QRectF, text: str, style: QFont, colour: str, *, right: bool = False) -> None:
    """From the top of the area down, wrapped to its width."""
    painter.setFont(style)
    painter.setPen(QColor(colour))
    for place, line in enumerate(wrapped_lines(text, style, area.width())):
        left = area.right() - QFontMetricsF(style).horizontalAdvance(line) if right else area.left()
        painter.drawText(QPointF(left, area.top() + (place + 0.75) * line_height(style)), line)


def text_pieces(
    text: str, style: QFont, colour: str, width: float, space_before: float, *, keeps_with_next: bool = False
) -> list[Piece]:
    """One for each line, so that a page can end inside a paragraph."""
    lines = wrapped_lines(text, style, width)
    height = line_height(style)

    def piece(place: int, line: str) -> Piece:
        kept = keeps_with_next or (len(lines) > 1 and place in (0, len(lines) - 2))
        return Piece(height, lambda p, area: write(p, area, line, style, colour), 0 if place else space_before, kept)

    return [piece(place, line) for place, line in enumerate(lines)]


def figure_pieces(figures: tuple[KeyFigure, ...], width: float) -> list[Piece]:
    if not figures:
        return []
    row_count = -(-len(figures) // _FIGURES_IN_A_ROW)
    across = -(-len(figures) // row_count)
    card = (width + _PADDING) / max(across, 2) - _PADDING
    return [_figure_row(figures[first : first + across], card) for first in range(0, len(figures), across)]


def _figure_row(figures: tuple[KeyFigure, ...], card: float) -> Piece:
    inner, small = card - 2 * _PADDING, exact_font(10)
    widest = max(QFontMetricsF(exact_font(20, bold=True)).horizontalAdvance(figure.text) for figure in figures)
    large = exact_font(max(12, min(20, int(20 * inner / (widest + 2)))), bold=True)
    lines = [
        ([figure.label for figure in figures], small, LIGHT.muted),
        ([figure.text for figure in figures], large, LIGHT.text),
        ([figure.note for figure in figures], small, LIGHT.muted),
    ]
    heights = [max(text_height(text, style, inner) for text in texts) + 2 for texts, style, _ in lines]

    def paint(painter: QPainter, area: QRectF) -> None:
        for place in range(len(figures)):
            left, top = area.left() + place * (card + _PADDING), area.top() + _PADDING
            painter.fillRect(QRectF(left, area.top(), card, area.height()), QColor(LIGHT.panel))
            for (texts, style, colour), height in zip(lines, heights, strict=True):
                write(painter, QRectF(left + _PADDING, top, inner, height), texts[place], style, colour)
                top += height

    return Piece(sum(heights) + 2 * _PADDING - 4, paint, _PADDING)
