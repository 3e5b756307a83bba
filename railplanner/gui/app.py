"""Assembles the window and starts the program."""

import importlib
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from railplanner.gui.frame.errors import start_log
from railplanner.gui.main_window import MainWindow
from railplanner.gui.solving.feature import keep_a_solver_warm

# The packages with a `feature.py`. Menu entries and tabs come in this order.
_FEATURES = (
    "project",
    "frame",
    "services",
    "panes",
    "solving",
    "chart",
    "infrastructure",
    "importing",
    "exporting",
    "compare",
    "studies",
    "analysis",
    "help",
)
# The default is 5 ms, which the GUI thread would wait many times in each frame while a job runs beside it.
_GIL_TURN_SECONDS = 0.0005
_PLACING_MS = 200


def build_window() -> MainWindow:
    window = MainWindow()
    for package in _FEATURES:
        importlib.import_module(f"railplanner.gui.{package}.feature").install(window)
    window.restore_layout()
    return window


def start(project: Path | None) -> MainWindow:
    """The window as a planner gets it, shown and opening that project."""
    start_log()
    sys.setswitchinterval(_GIL_TURN_SECONDS)
    window = build_window()
    window.errors.catch_uncaught()
    keep_a_solver_warm(window)
    if project:
        window.files.open(project, window.files.offer_recovery)
    room = window.screen().availableSize()
    if window.width() >= room.width() or window.height() >= room.height():
        window.showMaximized()
    else:
        window.show()
    if not project:
        # Once the window has its place on the screen, so that the question is centred on it.
        QTimer.singleShot(_PLACING_MS, window, window.files.offer_recovery)
    return window


def run(project: Path | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("RailPlanner")
    application.setDesktopFileName("railplanner")
    window = start(project)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    return application.exec()
