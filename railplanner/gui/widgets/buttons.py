"""Buttons and pop-up menus, each made and connected in one call. Icons go by their qtawesome names."""

from collections.abc import Callable, Sequence

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton, QToolButton, QWidget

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


def tool_button(text: str = "", icon: str = "", run: Run | None = None, tip: str = "") -> QToolButton:
    """Flat, with its text beside its icon."""
    button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(text)
    button.setToolTip(tip)
    if icon:
        button.setIcon(qtawesome.icon(icon))
    if run:
        button.clicked.connect(lambda: run())
    return button


def icon_button(icon: str, tip: str, run: Run | None = None) -> QToolButton:
    """Flat, and named by its tooltip."""
    button = tool_button("", icon, run, tip)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
    button.setAccessibleName(tip)
    return button


def action_button(action: QAction, text: str) -> QToolButton:
    action.setIconText(text)
    button = tool_button()
    button.setDefaultAction(action)
    return button


def popup_menu(parent: QWidget, *groups: Sequence[QAction]) -> QMenu:
    """It is deleted once it is closed."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for actions in groups:
        menu.addActions(actions)
        menu.addSeparator()
    return menu
