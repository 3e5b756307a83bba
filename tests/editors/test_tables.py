from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from railplanner.editing.concept.new_services import duplicate_services
from railplanner.model.clock import parse_clock
from railplanner.model.timetable import TrainId
from tests.editors.railways import branching, running, train
from tests.editors.steps import (
    LEFT,
    SHIFT,
    click_cell,
    copy,
    editor_of,
    paste,
    refusal,
    shown,
    table,
    type_in,
    type_text,
)
from tests.shell.steps import answer


def many_services():
    project = running()
    for _ in range(4):
        project = duplicate_services(project, list(project.service_by_id), 60)
    return project


def click_heading(view, title):
    header, section = view.horizontalHeader(), [column.title for column in view.records.columns].index(title)
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(section) + 15, 8))


def test_a_wrong_value_is_refused_in_its_cell_until_it_is_put_right(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Departs")
    type_text(view, "7:65")
    assert "“7:65” is not a clock time" in view.refusal.text()
    assert (editor_of(view).text(), document.undo_stack.count()) == ("7:65", 0)
    type_text(view, "7.35")
    assert not view.refusal.isVisible()
    assert train(document.project, "Up").departures[0] == parse_clock("07:35")


def test_a_value_that_would_spoil_the_project_is_refused_with_the_reason(window, document):
    assert "already a service “Down”" in refusal(table(window, "services"), 0, "Service", "Down")
    assert "no departure window" in refusal(table(window, "calls"), 0, "Departure window", "")
    assert "cannot be empty" in refusal(table(window, "links"), 0, "km", "")
    assert document.undo_stack.count() == 0


def test_an_edit_of_several_rows_is_one_undo_step(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Departs")
    click_cell(view, 2, "Departs", SHIFT)
    type_text(view, "+2")
    assert shown(view, "Departs") == ["06:02", "10:02", "12:02"]
    document.undo_stack.undo()
    assert shown(view, "Departs") == ["06:00", "10:00", "12:00"]


def test_opening_one_of_several_selected_cells_changes_none(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Departs")
    click_cell(view, 2, "Departs", SHIFT)
    QTest.keyClick(view, Qt.Key.Key_F2)
    QTest.keyClick(editor_of(view), Qt.Key.Key_Tab)
    assert document.undo_stack.count() == 0


def test_sorting_and_filtering_keep_the_selection_with_its_row(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Type")
    click_heading(view, "Service")
    assert shown(view, "Service") == ["Branch", "Down", "Up"]
    assert [row.key for row in view.selected_rows()] == [view.current_row().key] == ["Up"]
    QTest.keyClicks(window.show_pane("services").filter, "bran")
    assert shown(view, "Service") == ["Branch"]
    type_in(view, 0, Operator="North")
    assert [service.operator for service in document.project.services] == ["", "", "North"]


def test_selection_scroll_and_current_cell_outlast_a_rename_and_its_undo(window):
    window.document.open(many_services())
    view = table(window, "services")
    click_heading(view, "Service")
    click_cell(view, 40, "Service")
    place = view.verticalScrollBar().value(), view.currentIndex().row(), list(view.selected_cells())
    type_text(view, "Aardvark")
    assert {train.service for train in window.document.selection} == {"Aardvark"}
    for _ in range(2):
        assert (view.verticalScrollBar().value(), view.currentIndex().row(), list(view.selected_cells())) == place
        window.document.undo_stack.undo()


def test_the_services_table_and_the_chart_share_one_selection(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Type")
    assert document.selection == {TrainId("Up", number) for number in (1, 2, 3)}
    document.select([TrainId("Down", 1)])
    assert [row.key for row in view.selected_rows()] == ["Down"]
    assert shown(table(window, "calls"), "Location") == list("EDCBA")


def test_every_table_takes_its_own_copy_back_unchanged(window, document):
    for name in ("locations", "tracks", "links", "runs", "types", "services", "calls"):
        view = table(window, name)
        view.selectAll()
        paste(view, copy(view, headings=True))
        assert not view.refusal.isVisible(), view.refusal.text()
    assert document.undo_stack.count() == 0


def test_services_copied_from_one_project_are_rebuilt_in_another(window, document):
    view = table(window, "services")
    type_in(view, 0, Days="Mon-Fri", Amount="250", Per_minute="3")
    original = document.project.services
    view.selectAll()
    block = copy(view)
    document.open(branching())
    paste(table(window, "services"), block)
    assert document.undo_stack.count() == 1
    view.selectAll()
    assert copy(view) == block
    assert [(service.route, service.value) for service in document.project.services] == [
        (s.route, s.value) for s in original
    ]


def test_a_paste_with_headings_may_bring_any_columns_in_any_order(window, document):
    view = table(window, "services")
    paste(view, "to\tFrom\tDeparts\tEvery\tTrains\r\nG\tC\t7:35:00 PM\t30\t2\r\n", as_new=True)
    assert train(document.project, "R1", 2).departures[0] == parse_clock("20:05")
    assert [row.key for row in view.selected_rows()] == ["R1"]


def test_a_paste_may_bring_the_headings_of_version_1(window, document):
    paste(table(window, "locations"), "Name\tTrack gap\nHill\t2:30\n", as_new=True)
    assert document.project.location_by_id["Hill"].track_gap == 150


def test_a_paste_runs_on_into_new_rows(window, document):
    view = table(window, "locations")
    click_cell(view, 6, "Name")
    paste(view, "Glen\tG\t4\nHill\tH\t1\n")
    assert [(place.label, len(place.tracks)) for place in document.project.locations[-2:]] == [("Glen", 4), ("Hill", 1)]


def test_one_wrong_cell_refuses_the_whole_paste_and_is_named(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Departs")
    paste(view, "700\t2\n800\tmany\n")
    assert view.refusal.text().startswith("Down, Trains: “many” is not a whole number")
    assert document.undo_stack.count() == 0


def test_a_formula_is_copied_as_text_and_pasted_as_it_was(window, document):
    view = table(window, "services")
    type_in(view, 0, Operator="=SUM(A1)")
    assert copy(view) == "'=SUM(A1)\n"
    click_cell(view, 1, "Operator")
    paste(view, "'=SUM(A1)\n")
    assert document.project.services[1].operator == "=SUM(A1)"


def test_a_bulk_delete_tells_the_views_once(window):
    window.document.open(many_services())
    view, changes = table(window, "services"), []
    window.document.changed.connect(lambda: changes.append("project"))
    view.records.rowsRemoved.connect(lambda: changes.append("rows"))
    view.selectAll()
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert (sorted(changes), window.document.timetable.paths) == (["project", "rows"], ())


def test_a_deletion_first_says_what_depends_on_it(qtbot, window, document):
    view = table(window, "locations")
    click_cell(view, 6, "Name")
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert "Services cut back: Branch" in answer(qtbot, window, "Cancel")
    assert document.undo_stack.count() == 0
    QTest.keyClick(view, Qt.Key.Key_Delete)
    answer(qtbot, window, "Delete")
    assert train(document.project, "Branch").locations == tuple("ABF")


def test_a_hidden_table_waits_until_it_is_shown(window, document):
    view = table(window, "links")
    table(window, "services")
    document.edit(
        "Shorten",
        replace(document.project, links=(replace(document.project.links[0], km=1), *document.project.links[1:])),
    )
    assert shown(view, "km")[0] == "10"
    assert shown(table(window, "links"), "km")[0] == "1"


def test_stops_are_ticked_in_a_list(window, document):
    view = table(window, "services")
    click_cell(view, 1, "Stops")
    QTest.keyClick(view, Qt.Key.Key_Return)
    editor = editor_of(view)
    QTest.keyClick(editor, Qt.Key.Key_Down)
    QTest.mouseClick(editor.ticks.viewport(), LEFT, pos=editor.ticks.visualItemRect(editor.ticks.item(0)).center())
    QTest.keyClick(editor.ticks, Qt.Key.Key_Escape)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()
    assert shown(view, "Stops")[1] == "D, B"
