"""The pictures of docs/analyses.md."""

from pathlib import Path
from typing import cast

from docs.pictures._steps import sample, save, solve
from railplanner.gui.analysis.knock_on_pane import KnockOnPane
from railplanner.gui.main_window import MainWindow

_DELAY = 12 * 60


def shoot(window: MainWindow, folder: Path) -> None:
    _open_solved(window, "bergen-line.json", 20)
    for name in ("line_capacity", "robustness"):
        window.show_pane(name)
        save(window, folder / f"{name.replace('_', '-')}.png")
    _open_solved(window, "valley-line.json", 5)
    window.show_pane("station_capacity")
    save(window, folder / "station-capacity.png")
    window.document.select([window.document.timetable.paths[0].train])
    pane = cast(KnockOnPane, window.show_pane("knock_on"))
    pane.delay.setValue(_DELAY)
    pane.draw()
    save(window, folder / "knock-on.png")
    window.document.set_preview(None)
    window.document.undo_stack.setClean()


def _open_solved(window: MainWindow, name: str, seconds: int) -> None:
    window.document.open(sample(name))
    if not window.document.verdict.is_conflict_free:
        solve(window, seconds)
