import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from railplanner.analysis.sections.stations import StationKey
from railplanner.drawing.palette import current_palette
from railplanner.gui.document import Preview
from railplanner.model.capacity import CapacityData, StationInputs, TurnoutGroup, TypeInputs
from railplanner.model.project import Project
from railplanner.model.timetable import TrainId
from tests.analysis.cases import project_with, with_kept
from tests.builders import path, timetable

X, Y = TrainId("X", 1), TrainId("Y", 1)
TRAINS = path("X", dwell=120), path("Y", "CBA", dwell=120, tracks="222")
PANES = ("line_capacity", "station_capacity", "robustness", "operating_figures")


@pytest.fixture
def show(window, qtbot):
    """Shows a pane of a project with one crossing, and waits for its figures."""
    window.document.open(with_kept(project_with(*TRAINS), "Alone", timetable(TRAINS[0])))

    def show(name):
        pane = window.show_pane(name)
        qtbot.waitUntil(lambda: pane.is_up_to_date, timeout=20_000)
        return pane

    return show


def click_row(qtbot, pane, title):
    view = next(view for view in pane.report.tables if view.table.title == title)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.model().index(0, 0)).center())


def test_a_pane_says_that_a_preview_is_not_what_it_analyses(window, show):
    pane = show("operating_figures")
    window.document.set_preview(Preview(window.document.verdict, "Result", accept=lambda: None))
    assert pane.status.text() == "Accept the preview to analyse it."
    window.document.set_preview(None)
    assert not pane.status.text()


def test_each_pane_has_a_picture_and_a_table_alone_and_side_by_side(show):
    panes = [show(name) for name in PANES]
    assert all(pane.report.plots and pane.report.tables for pane in panes)
    panes[-1].second.setCurrentText("Alone")
    for name in PANES:
        assert [row[0] for row in show(name).report.tables[0].table.rows] == [
            "Current timetable",
            "Alone",
            "Difference",
        ]


def test_a_project_with_no_trains_says_what_to_do(window, show):
    window.document.open(Project())
    assert all("Add a service" in show(name).notice.hint.text() for name in PANES)


def test_a_hidden_pane_does_no_work(window, show, qtbot):
    line = show("line_capacity")
    before = line.analyses
    show("operating_figures").common.editors["turnaround"].setValue(60)
    show("operating_figures")
    assert line.analyses is before


def test_a_lower_threshold_marks_the_schematic_and_can_be_undone(window, show):
    show("line_capacity").forms[1].editors["threshold"].setValue(20)
    assert show("line_capacity").schematic.links.colours["AB"] == current_palette().series_colour(1)
    window.document.undo_stack.undo()
    assert (window.document.stored.capacity, show("line_capacity").forms[1].editors["threshold"].value()) == (None, 75)


def test_the_compressed_graph_goes_on_the_chart_over_the_planned_paths(window, show, qtbot):
    document = window.document
    show("line_capacity").to_chart.click()
    qtbot.waitUntil(lambda: document.preview is not None)
    assert [each.departures[0] - 28800 for each in document.shown.timetable.paths] == [0, 660]
    assert [each.departures[0] - 28800 for each in document.changes.old_paths] == [720]
    document.set_preview(None)
    assert not document.changes.changes


def test_a_station_s_own_times_can_be_taken_over_as_its_track_gap(window, show):
    pane = show("station_capacity")
    pane.report.clicked.emit(StationKey("B"))
    show("station_capacity").times.editors["route_setting"].setValue(20)
    pane.take_over.click()
    pane.findChild(QMessageBox).defaultButton().click()
    assert [location.track_gap for location in window.document.project.locations] == [60, 219, 60]


def test_turnout_groups_are_edited_and_go_back_to_the_default(window, show):
    pane = show("station_capacity")
    pane.choose_station("B")
    dialog = pane.edit_groups()
    dialog.remove_group()
    for row in (0, 1):
        dialog.tracks.item(row).setCheckState(Qt.CheckState.Unchecked)
    dialog.names.item(0).setText("East loop")
    dialog.accept()
    [group] = window.document.project.capacity.station("B").groups
    assert group == TurnoutGroup(name="East loop", side="b", links=("BC",), tracks=("2",))
    dialog = pane.edit_groups()
    dialog.restore_defaults()
    dialog.accept()
    assert window.document.project.capacity is None


def test_inputs_for_a_station_or_type_that_is_gone_do_no_harm(window, show):
    show("station_capacity").choose_station("C")
    stale = CapacityData(stations=(StationInputs(location="C", platform_tracks=1),), types=(TypeInputs(type="Q"),))
    window.document.open(replace(project_with(path("X", "AB"), names="AB"), capacity=stale))
    assert show("station_capacity").station.currentText() == "All stations"


def test_a_mistyped_time_is_explained_and_changes_nothing(window, show, qtbot):
    pane = show("station_capacity")
    editor = pane.method.editors["idle_time"]
    qtbot.keyClicks(editor, "soon")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    assert "not a duration" in pane.findChild(QMessageBox).informativeText()
    assert (editor.text(), window.document.project.capacity) == ("", None)


def test_one_train_type_can_have_its_own_delays(window, show):
    pane = show("robustness")
    pane.train_type.setCurrentText("R")
    pane.delays["entry_delay"].editors["share"].setValue(0)
    pane.delays["dwell_delay"].editors["share"].setValue(0)
    assert show("robustness").analyses.simulation.mean_delay == 0
    assert window.document.project.capacity.entry_delay == CapacityData().entry_delay


def test_a_click_on_a_tight_pair_selects_both_trains_and_reveals_the_place(window, show, qtbot):
    pane = show("robustness")
    with qtbot.waitSignal(window.document.reveal_requested) as revealed:
        click_row(qtbot, pane, "The tightest pairs")
    assert (window.document.selection, revealed.args[0].rule) == ({X, Y}, "single track")


def test_delay_this_train_draws_the_knock_on_and_leaves_the_timetable_alone(window, show, qtbot):
    document = window.document
    document.select([X])
    window.action("delay_train").trigger()
    pane = window.show_pane("knock_on")
    qtbot.waitUntil(lambda: pane.is_drawn)
    assert document.shown.timetable.by_train[Y].arrivals[-1] == TRAINS[1].arrivals[-1] + 240
    assert (set(document.changes.old_paths), document.shown.is_conflict_free) == (set(TRAINS), True)
    pane.delay.setValue(30)
    qtbot.waitUntil(lambda: not pane.result.others)
    pane.button.click()
    assert (document.preview, document.ghost, document.undo_stack.count()) == (None, None, 0)


def test_the_report_is_saved_from_the_window(window, show, qtbot, tmp_path):
    show("operating_figures").session.save(tmp_path / "analysis.pdf")
    qtbot.waitUntil(lambda: not window.background.is_busy, timeout=20_000)
    assert (tmp_path / "analysis.pdf").read_bytes().startswith(b"%PDF")
