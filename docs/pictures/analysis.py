"""The pictures of docs/analyses.md."""

from pathlib import Path
from typing import cast

from PySide6.QtTest import QTest

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.gui.analysis.knock_on_pane import KnockOnPane
from railplanner.gui.main_window import MainWindow

_DELAY = 12 * 60


def shoot(window: MainWindow, folder: Path) -> None:
    _open_solved(window, "bergen-line.json", 20)
    for name in ("line_capacity", "robustness"):
        window.show_pane(name)
        _save(window, folder / f"{name.replace('_', '-')}.png")
    _open_solved(window, "valley-line.json", 5)
    window.show_pane("station_capacity")
    _save(window, folder / "station-capacity.png")
    window.document.select([window.document.timetable.paths[0].train])
    pane = cast(KnockOnPane, window.show_pane("knock_on"))
    pane.delay.setValue(_DELAY)
    pane.draw()
    _save(window, folder / "knock-on.png")
    window.document.set_preview(None)
    window.document.undo_stack.setClean()


def _open_solved(window: MainWindow, sample: str, seconds: int) -> None:
    window.document.open(load_project(bundled_folder("sample_projects") / sample))
    if not window.document.verdict.is_conflict_free:
        run = window.runs.start("auto", time_limit=seconds, accept_at_once=True)
        while run.is_active:
            QTest.qWait(100)


def _save(window: MainWindow, path: Path) -> None:
    QTest.qWait(300)
    while window.background.is_busy:
        QTest.qWait(100)
    QTest.qWait(300)
    window.grab().save(str(path))
