"""Layouts that many panes share."""

from PySide6.QtWidgets import QLayout, QVBoxLayout, QWidget


def in_column(*parts: QWidget | QLayout, stretching: int = -1, into: QWidget | None = None) -> QWidget:
    """One under the other, with no margins or gaps. The part at index `stretching` takes the spare room."""
    holder = into or QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    layout.setStretch(stretching % len(parts), 1)
    return holder
