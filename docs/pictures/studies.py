"""The pictures of docs/studies.md. They run the Bergen study, with a shorter time for each run."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import cast

from msgspec.structs import replace
from PySide6.QtTest import QTest

from docs.pictures._steps import sample
from railplanner.gui.main_window import MainWindow
from railplanner.gui.studies.pane import StudyPane

_RUNS_DONE_IN_THE_QUEUE = 4
_SECONDS_A_RUN = 20.0


def shoot(window: MainWindow, folder: Path) -> None:
    bergen = sample("bergen-line.json")
    assert bergen.study
    window.document.open(replace(bergen, study=replace(bergen.study, time_limit=_SECONDS_A_RUN)))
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
