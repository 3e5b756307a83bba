"""Buttons, each made and connected in one call. Icons go by their qtawesome names."""

from collections.abc import Callable

import qtawesome
from PySide6.QtWidgets import QPushButton, QToolButton

Run = Callable[[], object]


def push_button(
    text: str, run: Run | None = None, *, icon: str = "", tip: str = "", primary: bool = False
) -> QPushButton:
    """In a dialog it does not take Enter from the default button."""
    button = QPushButton(text, autoDefault=False)
    button.setToolTip(tip)
    button.setProperty("primary", primary)
    if icon:
        button.setIcon(qtawesome.icon(icon, color="white") if primary else qtawesome.icon(icon))
    if run:
        button.clicked.connect(lambda: run())
    return button


def icon_button(icon: str, tip: str, run: Run | None = None) -> QToolButton:
    """Flat, and named by its tooltip."""
    button = QToolButton(autoRaise=True)
    button.setIcon(qtawesome.icon(icon))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    if run:
        button.clicked.connect(lambda: run())
    return button
