"""Labels and tooltips in which the planner's text stays text."""

import html
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from railplanner.gui.widgets.layouts import NO_MARGINS, Margins

Role = Literal["body", "muted", "heading", "title"]
"""The theme gives each its size and colour."""
Align = Qt.AlignmentFlag
LEFT, RIGHT, CENTRE = Align.AlignLeft | Align.AlignVCenter, Align.AlignRight | Align.AlignVCenter, Align.AlignCenter


def plain_label(
    text: str = "", role: Role = "body", *, wrap: bool = False, align: Align = LEFT, margins: Margins = NO_MARGINS
) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap, alignment=align)
    label.setProperty("role", role)
    label.setContentsMargins(*margins)
    return label


def label_for(field: QWidget, text: str, role: Role = "muted") -> QLabel:
    """A screen reader then calls the field by it."""
    field.setAccessibleName(text)
    return plain_label(text, role)


def plain_tooltip(text: str) -> str:
    """Tooltips have no plain mode, so this escapes the text. It also lets long lines wrap."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def plain_caption(text: str) -> str:
    """For buttons, tabs and menu entries, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


class ElidedLabel(QLabel):
    """One line that ends in an ellipsis rather than widening its pane."""

    def __init__(self, text: str = "", role: Role = "body", align: Align = LEFT, margins: Margins = NO_MARGINS) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, alignment=align)
        self.setProperty("role", role)
        self.setContentsMargins(*margins)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.splitlines()))
        self.setToolTip(plain_tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)
