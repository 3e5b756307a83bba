"""From a click on the chart, through a real solver process, to the undo step."""

import pytest
from PySide6.QtCore import Qt

from railplanner.exchange.project_file import load_project
from railplanner.gui.solving.run_row import figures_of, state_of
from railplanner.model.clock import show_clock
from railplanner.model.timetable import TrainId
from tests.chart.driving import Chart
from tests.shell.steps import PATIENCE, SAMPLES, answer, click, settle

EXPRESS = TrainId("Express 1", 1)


@pytest.fixture
def chart(window):
    chart = Chart(window, load_project(SAMPLES / "valley-line.json"), "05:50", "07:30")
    chart.click(chart.at("06:58", ["Elm Cross", "Fell Head"]))
    assert window.document.selection == {EXPRESS}
    return chart


def moved(before, after):
    return {path.train for path in after.timetable.paths if path != before.timetable.by_train[path.train]}


def test_optimising_the_selection_previews_a_move_of_only_that(chart, window, qtbot):
    document, before = window.document, window.document.verdict
    with qtbot.waitSignal(window.runs.finished, timeout=PATIENCE):
        window.action("optimise_selection").trigger()
    settle(qtbot, window)
    assert document.verdict is before
    (run,) = window.runs.all
    assert state_of(run) == "Placed without conflict"
    assert "2 breaches among the other trains" in figures_of(run)
    click(window.preview_bar.accept_button)
    assert moved(before, document.verdict) == {EXPRESS}
    assert not document.verdict.involving([EXPRESS])
    document.undo_stack.undo()
    assert document.timetable == before.timetable


def test_find_a_path_places_the_selection_in_one_undo_step(chart, window, qtbot):
    document, before = window.document, window.document.verdict
    with qtbot.waitSignal(window.runs.accepted, timeout=PATIENCE):
        chart.key(Qt.Key.Key_F6)
    assert moved(before, document.verdict) == {EXPRESS}
    assert not document.verdict.involving([EXPRESS])
    assert document.undo_stack.count() == 1
    assert window.status.currentMessage() == "Find a path for Express 1: done."
    assert not window.runs.all


def test_a_found_path_waits_for_a_drag_and_keeps_its_result(chart, window, qtbot):
    document, before = window.document, window.document.verdict
    with qtbot.waitSignal(window.runs.finished, timeout=PATIENCE):
        chart.key(Qt.Key.Key_F6)
        local = before.timetable.by_train[TrainId("Local down", 1)]
        grip, to = (chart.at(show_clock(local.departures[0] + late), local.locations[:1]) for late in (0, 120))
        chart.hold(grip, to)
    settle(qtbot, window)
    assert (chart.dragger.move.trains, document.verdict) == ([local.train], before)
    chart.release(to)
    answer(qtbot, window, "Accept")
    assert moved(before, document.verdict) == {EXPRESS, local.train}


def test_of_two_trains_in_conflict_the_slot_key_moves_the_one_without_a_group(chart, window):
    before = window.document.verdict
    window.action("next_conflict").trigger()
    chart.key(Qt.Key.Key_F)
    assert moved(before, window.document.verdict) == {EXPRESS}


def test_the_chart_takes_the_keyboard_after_a_jump_from_another_workspace(chart, window):
    view = window.show_pane("chart").view
    window.show_pane("market").setFocus()
    window.document.reveal_requested.emit(EXPRESS)
    assert window.focusWidget() is view
