"""What several areas do in the window."""

import time
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.gui.importing.import_dialog import ImportDialog
from railplanner.gui.main_window import MainWindow
from railplanner.gui.services.new_service import NewServiceDialog
from railplanner.model.clock import HOUR
from railplanner.model.project import Project


def sample(name: str) -> Project:
    return load_project(bundled_folder("sample_projects") / name)


def wait(window: MainWindow) -> None:
    QTest.qWait(400)
    while window.background.is_busy or window.runs.active:
        # qWait keeps Python's lock, which would starve the background jobs.
        time.sleep(0.1)
        QTest.qWait(100)
    QTest.qWait(300)


def save(window: MainWindow, path: Path, part: QWidget | None = None) -> None:
    wait(window)
    (part or window).grab().save(str(path))


def solve(window: MainWindow, seconds: int = 20) -> None:
    run = window.runs.start("auto", time_limit=seconds)
    wait(window)
    window.runs.accept(run)
    wait(window)


def import_file(window: MainWindow, source: Path) -> None:
    window.document.undo_stack.setClean()
    dialog = ImportDialog(window, source)
    dialog.open()
    wait(window)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    wait(window)


def add_service(window: MainWindow, name: str, origin: str, destination: str, departure: str, count: int = 1) -> None:
    """With a train every two hours."""
    form = NewServiceDialog(window, window.document)
    form.name.setText(name)
    form.origin.setCurrentText(origin)
    form.destination.setCurrentText(destination)
    form.departure.setText(departure)
    form.count.setValue(count)
    form.period.setValue(2 * HOUR)
    form.carry_out()
