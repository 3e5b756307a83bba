"""Adds this package's panes and actions to the window."""

from railplanner.gui.main_window import MainWindow


def install(window: MainWindow) -> None:
    pass
