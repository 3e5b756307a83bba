import random
from contextlib import suppress

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from railplanner.gui.document import Document
from railplanner.gui.widgets.dialog import FormDialog
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from tests.editors.railways import running
from tests.editors.random_edits import random_edit
from tests.editors.steps import CTRL, click_on, drag, fill, spot, table, type_in
from tests.shell.steps import PATIENCE, click, dialog, settle


def form(qtbot, window, action):
    window.action(action).trigger()
    return dialog(qtbot, window, FormDialog)


def submit(form):
    click(form.ok_button)
    assert not form.isVisible(), form.reason.text()
    QApplication.processEvents()


def add_service(qtbot, window, name, origin, destination, departure, *, trains=1, all_stops=True):
    new = form(qtbot, window, "services.new")
    fill(new.name, name)
    QTest.keyClicks(new.origin, origin)
    QTest.keyClicks(new.destination, destination)
    if not all_stops:
        QTest.keyClick(new.all_stops, Qt.Key.Key_Space)
    fill(new.departure, departure)
    fill(new.count, str(trains))
    submit(new)


def test_a_branching_single_track_railway_is_built_from_new_and_solved(qtbot, window):
    window.action("new").trigger()
    qtbot.waitUntil(lambda: window.document.is_open, timeout=PATIENCE)
    document, pane = window.document, window.show_pane("infrastructure")

    line = form(qtbot, window, "infrastructure.line")
    QGuiApplication.clipboard().setText("Alby\t0\t3\nBrook\t9\t3\nCrest\t17\t1\nDale\t33\t2\n")
    QTest.keyClick(line.stations, Qt.Key.Key_V, CTRL)
    submit(line)
    click(pane.tools["connect"])
    drag(pane.schematic, spot(pane.schematic, "Brook"), spot(pane.schematic, "Crest") + QPoint(60, 80))
    QTest.keyClick(pane.schematic, Qt.Key.Key_Escape)
    type_in(table(window, "links"), 3, km="12")
    type_in(table(window, "locations"), 4, Name="Fjord")
    click_on(pane.schematic, "Crest-Dale")
    submit(form(qtbot, window, "infrastructure.loop"))
    times = form(qtbot, window, "infrastructure.running_times")
    fill(times.types["Regional"][1][0], "100")
    submit(times)

    add_service(qtbot, window, "Local", "Alby", "Dale", "700", trains=2)
    back = form(qtbot, window, "services.return")
    fill(back.departure, "7.02")
    submit(back)
    add_service(qtbot, window, "Branch", "Fjord", "Alby", "0651", trains=2, all_stops=False)
    assert document.project.service_by_id["Local return"].route == ("Dale", "Loop 1", "Crest", "Brook", "Alby")
    assert not any(link.one_way for link in document.project.links)
    assert not document.verdict.is_conflict_free

    with qtbot.waitSignal(window.runs.finished, timeout=PATIENCE):
        window.action("solve").trigger()
    qtbot.waitUntil(lambda: document.preview is not None and not window.background.is_busy, timeout=PATIENCE)
    window.action("accept_preview").trigger()
    settle(qtbot, window)
    assert document.verdict.is_conflict_free
    assert len(document.timetable.paths) == 6


def test_a_form_stays_open_with_the_reason_for_a_refusal(qtbot, window, document):
    new = form(qtbot, window, "services.new")
    fill(new.name, "Up")
    click(new.ok_button)
    assert new.isVisible()
    assert "already a service “Up”" in new.reason.text()
    new.reject()


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_are_all_undone_and_redone(qapp, seed):
    chance, document = random.Random(seed), Document()
    document.open(running())
    history = [document.stored]
    for _ in range(60):
        with suppress(InputError):
            document.edit("Edit", random_edit(document.project, chance))
        if document.stored is not history[-1]:
            history.append(document.stored)
            require_valid(document.project)
            assert not document.verdict.table.uncovered
    assert len(history) == document.undo_stack.count() + 1 > 15
    for step, projects in ((document.undo_stack.undo, history[-2::-1]), (document.undo_stack.redo, history[1:])):
        for project in projects:
            step()
            assert document.stored == project
