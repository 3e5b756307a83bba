"""Takes what has been typed into a cell but not yet entered."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QAbstractItemView, QWidget


def enter_open_cell(window: QWidget) -> None:
    """A shortcut, a menu or the toolbar leaves the keyboard in the cell, so Qt does not do this itself."""
    holder: QObject | None = window.focusWidget()
    while holder is not None:
        if isinstance(holder, QAbstractItemView) and holder.state() == QAbstractItemView.State.EditingState:
            holder.setFocus()
            return
        holder = holder.parent()
