"""The pictures of docs/window.md."""

from pathlib import Path

from PySide6.QtTest import QTest

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.gui.main_window import MainWindow


def shoot(window: MainWindow, folder: Path) -> None:
    """The window must have no project open yet."""
    samples = bundled_folder("sample_projects")
    _save(window, folder / "welcome.png")
    window.document.open(load_project(samples / "valley-line.json"))
    window.action("resolve").trigger()
    _save(window, folder / "resolve.png")
    window.document.open(load_project(samples / "path-market.json"))
    window.show_pane("solver")
    for method in ("ga", "auto"):
        window.runs.start(method, time_limit=10)
    _save(window, folder / "solver.png")
    window.runs.discard_all()


def _save(window: MainWindow, path: Path) -> None:
    QTest.qWait(300)
    while window.background.is_busy or window.runs.active:
        QTest.qWait(300)
    window.grab().save(str(path))
