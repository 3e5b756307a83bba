"""The pictures of docs/studies.md. They run the Bergen study, unless its runs are already saved."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import cast

from PySide6.QtTest import QTest

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.gui.main_window import MainWindow
from railplanner.gui.studies.pane import StudyPane

_RUNS_DONE_IN_THE_QUEUE = 4


def shoot(window: MainWindow, folder: Path) -> None:
    window.document.open(load_project(bundled_folder("sample_projects") / "bergen-line.json"))
    pane = cast(StudyPane, window.show_pane("studies"))
    session = pane.session
    pane.run()
    _wait_until(lambda: not session.is_running or _finished(pane) >= _RUNS_DONE_IN_THE_QUEUE)
    window.grab().save(str(folder / "study-queue.png"))
    _wait_until(lambda: not session.is_running)
    window.grab().save(str(folder / "study-report.png"))


def _finished(pane: StudyPane) -> int:
    return pane.session.progress.finished if pane.session.progress else 0


def _wait_until(condition: Callable[[], bool]) -> None:
    while not condition():
        # qWait keeps Python's lock, which would starve the thread that builds the report.
        QTest.qWait(5)
        time.sleep(0.05)
    QTest.qWait(1000)
