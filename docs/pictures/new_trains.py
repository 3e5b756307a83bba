"""The picture of docs/new-trains.md: the valley line is solved, imported as published, and given a peak service."""

import tempfile
from pathlib import Path
from typing import cast

import railplanner
from docs.pictures._steps import add_service, import_file, sample, save, wait
from railplanner.gui.chart.pane import ChartPane
from railplanner.gui.main_window import MainWindow
from railplanner.model.clock import HOUR


def shoot(window: MainWindow, folder: Path) -> None:
    valley = sample("valley-line.json")
    best = railplanner.solve(valley, time_limit=10).best
    assert best
    with tempfile.TemporaryDirectory() as scratch:
        railplanner.export(valley, workbook := Path(scratch) / "Valley line.xlsx", best.timetable)
        import_file(window, workbook)
    add_service(window, "Peak", "Fell Head", "Aldmouth", "610", count=2)
    window.document.select([])
    window.action("solve").trigger()
    wait(window)
    window.show_pane("changed_trains")
    cast(ChartPane, window.show_pane("chart")).state.set_time_range(5.75 * HOUR, 9.5 * HOUR)
    save(window, folder / "new-trains.png")
