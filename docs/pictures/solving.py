"""The pictures of docs/conflicts.md and docs/solving.md."""

from pathlib import Path
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from docs.pictures._steps import sample, save, wait
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes.conflicts import ConflictsPane
from railplanner.model.clock import MINUTE
from railplanner.model.timetable import TrainId


def shoot(window: MainWindow, folder: Path) -> None:
    _shoot_unfolded_conflict(window, folder)
    window.document.open(sample("valley-line.json"))
    window.action("resolve").trigger()
    save(window, folder / "resolve.png")
    window.document.open(sample("path-market.json"))
    window.show_pane("solver")
    for method in ("ga", "auto"):
        window.runs.start(method, time_limit=10)
    save(window, folder / "solver.png")


def _shoot_unfolded_conflict(window: MainWindow, folder: Path) -> None:
    """An express leaves right behind a local train, and catches it up."""
    document = window.document
    document.open(sample("valley-line.json"))
    express = document.timetable.by_train[TrainId("Express 1", 1)]
    document.edit_timetable("Move", document.timetable.with_paths([express.shifted(-30 * MINUTE)]))
    pane = cast(ConflictsPane, window.show_pane("conflicts"))
    wait(window)
    pane.step(1)
    QTest.keyClick(pane.table, Qt.Key.Key_Right)
    save(window, folder / "conflicts.png")
