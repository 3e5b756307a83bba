"""The planner's whole job, with the mouse."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from railplanner.exchange.timetable_csv import read_timetable_csv
from railplanner.gui.exporting.export_dialog import ExportDialog
from railplanner.gui.project.welcome import SampleCard
from railplanner.model.clock import parse_clock
from railplanner.model.timetable import TrainId
from tests.shell.steps import PATIENCE, click, dialog, give_file, settle

LEFT = Qt.MouseButton.LeftButton
EXPRESS = TrainId("Express 1", 1)


def click_tool(window, name):
    click(window.toolbar.widgetForAction(window.action(name)))


def click_tab(bar, title):
    index = next(index for index in range(bar.count()) if title in bar.tabText(index))
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())


def red_pixels(view, start, end):
    picture = view.viewport().grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.array(picture.constBits()).reshape(picture.height(), picture.width(), 4)
    left, right = (round(view.mapping.x(parse_clock(time))) for time in (start, end))
    red, green, blue, _ = pixels[:, left:right].T
    return int(((red > 200) & (green < 70) & (blue < 70)).sum())


def point_on(view, path):
    """In the middle of its first leg."""
    x = round(view.mapping.x((path.departures[0] + path.arrivals[1]) / 2))
    hits = [y for y in range(view.height()) if (hit := view.hit_at(QPoint(x, y).toPointF())) and hit.path == path]
    return QPoint(x, hits[len(hits) // 2])


def test_open_drag_undo_solve_accept_export_save_and_reopen(window, qtbot, tmp_path):
    document = window.document
    click(window.findChildren(SampleCard)[0])
    qtbot.waitUntil(lambda: document.is_open, timeout=PATIENCE)
    view, wished = window.show_pane("chart").view, document.timetable
    qtbot.waitUntil(lambda: view.painted is not None, timeout=PATIENCE)
    assert red_pixels(view, "05:58", "06:28") == 0

    grip = point_on(view, wished.by_train[EXPRESS])
    reach = round(28 * 60 * view.mapping.per_second)
    QTest.mousePress(view.viewport(), LEFT, pos=grip)
    for share in (0.25, 0.5, 0.75, 1):
        QTest.mouseMove(view.viewport(), grip - QPoint(round(share * reach), 0), delay=20)
    assert red_pixels(view, "05:58", "06:28") > 20
    QTest.mouseRelease(view.viewport(), LEFT, pos=grip - QPoint(reach, 0))
    assert any(breach.start < parse_clock("06:28") for breach in document.verdict.involving([EXPRESS]))
    assert red_pixels(view, "05:58", "06:28") > 20

    click_tool(window, "undo")
    assert document.timetable == wished
    assert red_pixels(view, "05:58", "06:28") == 0

    click_tab(window.workspaces.places["bottom"].tabBar(), "Solver")
    solver = window.show_pane("solver")
    qtbot.keyClicks(solver.form.method_box, "Exact")
    with qtbot.waitSignal(window.runs.finished, timeout=PATIENCE) as finished:
        click(solver.form.solve_button)
    click(solver.rows[finished.args[0]].accept_button)
    assert (document.verdict.is_conflict_free, document.undo_stack.count()) == (True, 1)
    assert red_pixels(view, "05:58", "10:50") == 0
    solved = document.timetable

    click_tool(window, "export")
    export = dialog(qtbot, window, ExportDialog)
    click_tab(export.formats, "CSV")
    qtbot.waitUntil(export.export_button.isEnabled, timeout=PATIENCE)
    click(export.export_button)
    give_file(qtbot, window, tmp_path / "valley.csv")
    settle(qtbot, window)
    assert read_timetable_csv(tmp_path / "valley.csv") == solved

    click_tool(window, "save")
    give_file(qtbot, window, tmp_path / "valley.json")
    settle(qtbot, window)
    saved = document.stored
    click_tool(window, "open")
    with qtbot.waitSignal(document.opened, timeout=PATIENCE):
        give_file(qtbot, window, tmp_path / "valley.json")
    assert document.stored is not saved
    assert (document.stored, document.timetable, document.verdict.is_conflict_free) == (saved, solved, True)
