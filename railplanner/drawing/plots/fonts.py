"""The fonts of plots. Lengths are logical pixels, 96 to the inch."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF

from railplanner.drawing.canvas import unhinted_font
from railplanner.drawing.paper.text_layout import one_line

TEXT_SIZE, TITLE_SIZE, LINE_HEIGHT = 11, 13, 16


def plot_font(size: int = TEXT_SIZE) -> QFont:
    return unhinted_font(size, bold=size == TITLE_SIZE)


def text_width(*texts: str) -> float:
    """Of the widest."""
    return max(map(QFontMetricsF(plot_font()).horizontalAdvance, texts), default=0) + 2


def shortened(text: str, width: float, size: int = TEXT_SIZE) -> str:
    return QFontMetricsF(plot_font(size)).elidedText(one_line(text), Qt.TextElideMode.ElideRight, width)
