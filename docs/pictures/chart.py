"""The pictures of docs/chart.md."""

from pathlib import Path
from typing import cast

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from docs.pictures._steps import sample
from railplanner.gui.chart.pane import ChartPane
from railplanner.gui.main_window import MainWindow
from railplanner.model.clock import HOUR
from railplanner.model.timetable import TrainId

_LEFT, _NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def shoot(window: MainWindow, folder: Path) -> None:
    def save(widget: QWidget, name: str) -> None:
        QTest.qWait(200)
        widget.grab().save(str(folder / f"chart-{name}.png"))

    window.document.open(sample("valley-line.json"))
    pane = cast(ChartPane, window.show_pane("chart"))
    QTest.qWait(200)
    pane.state.set_time_range(5.85 * HOUR, 9 * HOUR)
    QTest.qWait(50)
    express, view = window.document.timetable.by_train[TrainId("Express 1", 1)], pane.view
    assert view.graph is not None
    held = view.mapping.point(express.departures[2], view.graph.axis.positions[2]).toPoint()
    QTest.mousePress(view.viewport(), _LEFT, _NO_KEYS, held)
    QTest.mouseMove(view.viewport(), held + QPoint(90, 0))
    save(pane, "drag")
    QTest.keyClick(view, Qt.Key.Key_Escape)
    QTest.mouseRelease(view.viewport(), _LEFT, _NO_KEYS, held)
    view.pointer = None
    pane.state.show_station("Birch Ford")
    pane.state.set_time_range(5.9 * HOUR, 7.1 * HOUR)
    save(pane, "station")
    save(window.show_pane("timetable_table"), "table")
    window.show_pane("chart")
