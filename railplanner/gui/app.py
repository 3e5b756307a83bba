"""Assembles the window and starts the program."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from railplanner.exchange.project_file import load_project
from railplanner.gui.analysis import feature as analysis
from railplanner.gui.chart import feature as chart
from railplanner.gui.compare import feature as compare
from railplanner.gui.exporting import feature as exporting
from railplanner.gui.importing import feature as importing
from railplanner.gui.infrastructure import feature as infrastructure
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes import feature as panes
from railplanner.gui.services import feature as services
from railplanner.gui.studies import feature as studies


def build_window() -> MainWindow:
    window = MainWindow()
    for feature in (panes, chart, services, infrastructure, importing, exporting, compare, studies, analysis):
        feature.install(window)
    return window


def run(project: Path | None) -> int:
    application = QApplication(sys.argv[:1])
    window = build_window()
    if project:
        window.document.open(load_project(project), project)
    window.show()
    return application.exec()


if __name__ == "__main__":
    run(Path(sys.argv[1]))
