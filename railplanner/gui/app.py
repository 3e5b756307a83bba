"""Assembles the window and starts the program."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from railplanner.gui.analysis import feature as analysis
from railplanner.gui.chart import feature as chart
from railplanner.gui.compare import feature as compare
from railplanner.gui.exporting import feature as exporting
from railplanner.gui.frame import feature as frame
from railplanner.gui.frame.errors import start_log
from railplanner.gui.help import feature as manual
from railplanner.gui.importing import feature as importing
from railplanner.gui.infrastructure import feature as infrastructure
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes import feature as panes
from railplanner.gui.project import feature as project_files
from railplanner.gui.services import feature as services
from railplanner.gui.solving import feature as solving
from railplanner.gui.studies import feature as studies

# Menu entries and tabs come in this order.
_FEATURES = (
    project_files,
    frame,
    services,
    panes,
    solving,
    chart,
    infrastructure,
    importing,
    exporting,
    compare,
    studies,
    analysis,
    manual,
)
# The default is 5 ms, which the GUI thread would wait many times in each frame while a job runs beside it.
_GIL_TURN_SECONDS = 0.0005
_PLACING_MS = 200


def build_window() -> MainWindow:
    window = MainWindow()
    for feature in _FEATURES:
        feature.install(window)
    window.restore_layout()
    return window


def start(project: Path | None) -> MainWindow:
    """The window as a planner gets it, shown and opening that project."""
    start_log()
    sys.setswitchinterval(_GIL_TURN_SECONDS)
    window = build_window()
    window.errors.catch_uncaught()
    solving.keep_a_solver_warm(window)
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
