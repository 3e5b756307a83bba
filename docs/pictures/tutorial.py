"""The pictures of docs/tutorial.md, made by following it, and the README's overview."""

import tempfile
from pathlib import Path
from typing import cast

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from docs.pictures._steps import add_service, import_file, sample, save, solve
from railplanner.editing.free_slots import with_free_tracks
from railplanner.editing.operations import DoubleTrack, Edit
from railplanner.exchange.importing.sheets.template import write_template
from railplanner.gui.chart.pane import ChartPane
from railplanner.gui.compare.commands import ScenarioCommands
from railplanner.gui.main_window import MainWindow
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.scenarios import BASE
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.judge import Verdict

_LEFT, _NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_BUSY_TIME = 10 * HOUR


def shoot(window: MainWindow, folder: Path) -> None:
    _fix_by_hand(window, folder)
    _ask_what_if(window, folder)
    _add_to_an_import(window, folder)
    _shoot_overview(window, folder)


def _fix_by_hand(window: MainWindow, folder: Path) -> None:
    pane, document = _open(window, "valley-line.json"), window.document
    save(window, folder / "tutorial-start.png")
    view, express = pane.view, document.timetable.by_train[TrainId("Express 1", 1)]
    assert view.graph is not None
    held = view.mapping.point(express.departures[4], view.graph.axis.positions[4]).toPoint()
    dropped = held + QPoint(round(14 * MINUTE * view.mapping.per_second), 0)
    QTest.mousePress(view.viewport(), _LEFT, _NO_KEYS, held)
    QTest.mouseMove(view.viewport(), dropped)
    save(window, folder / "tutorial-drag.png")
    QTest.mouseRelease(view.viewport(), _LEFT, _NO_KEYS, dropped)
    view.pointer = None
    document.select([TrainId("Express 2", 1)])
    window.action("nearest_slot").trigger()
    window.action("resolve").trigger()
    save(window, folder / "tutorial-resolve.png")
    window.preview_bar.accept()
    document.select([])


def _ask_what_if(window: MainWindow, folder: Path) -> None:
    document = window.document
    solve(window)
    cast(ScenarioCommands, window.findChild(ScenarioCommands)).add("variant", BASE, "Double track")
    for section in ("Birch Ford-Cold Spring", "Cold Spring-Deepdale"):
        document.edit("Double track", Edit(document.project).then(DoubleTrack(section)))
    solve(window)
    window.show_pane("compare-timetables")
    save(window, folder / "tutorial-variant.png")


def _add_to_an_import(window: MainWindow, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_template(workbook := Path(scratch) / "template.xlsx")
        import_file(window, workbook)
    add_service(window, "Extra", "Denholm", "Ashby", "610")
    window.show_pane("services")
    cast(ChartPane, window.show_pane("chart")).state.set_time_range(5.9 * HOUR, 8.1 * HOUR)
    save(window, folder / "tutorial-extra.png")


def _shoot_overview(window: MainWindow, folder: Path) -> None:
    pane, document = _open(window, "bergen-line.json"), window.document
    solve(window)
    path = _path_with_a_few_conflicts(document.verdict)
    document.edit_timetable("Move", with_free_tracks(document.verdict, [path]).timetable)
    document.select([path.train])
    window.show_pane("conflicts")
    window.action("rejected_trains").trigger()
    pane.state.set_time_range(path.departures[0] - HOUR, path.arrivals[-1] + HOUR)
    window.status.clearMessage()
    save(window, folder / "overview.png")


def _path_with_a_few_conflicts(verdict: Verdict) -> TrainPath:
    """A train of the busy hours, moved until it is in the way."""
    alone = [path for path in verdict.timetable.paths if verdict.plan.service_by_id[path.service].count == 1]
    moved = [path.shifted(round(minutes * MINUTE)) for path in alone for minutes in (-2, -1, -0.5, 0.5, 1, 2)]

    def unfitness(path: TrainPath) -> tuple[bool, float]:
        breaches = with_free_tracks(verdict, [path]).breaches
        only_conflicts = bool(breaches) and all(breach.rule.is_conflict for breach in breaches)
        return not only_conflicts, abs(len(breaches) - 3) + abs(path.departures[0] - _BUSY_TIME) / HOUR

    return min(moved, key=unfitness)


def _open(window: MainWindow, name: str) -> ChartPane:
    window.document.open(sample(name))
    return cast(ChartPane, window.show_pane("chart"))
