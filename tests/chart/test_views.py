import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from railplanner.gui.chart.corridor_dialog import CorridorDialog
from railplanner.gui.chart.overlay import advice, lines_at
from railplanner.gui.document import Preview
from railplanner.model.clock import parse_clock
from railplanner.model.project import Project
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import judge
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.chart.driving import LEFT, NO_KEYS, Chart, clocks, planned

UP, DOWN = service_data("Up"), service_data("Down", "CBA")


def branching():
    """A–B–C, with a branch B–D."""
    data = line_data("ABCD", services=[UP, service_data("Branch", "ABD", dep=("12:00", "13:00"))])
    data["links"][2] |= {"id": "BD", "from": "B"}
    data["services"][0] = UP | {"count": 2, "period": 3600}
    return project_from(data)


def services_drawn(chart):
    table = chart.view.graph.table
    return {table.paths[train].service for train in table.train[chart.view.painted.drawn.row]}


def test_the_wheel_zooms_about_the_mouse_and_fit_shows_everything_again(window):
    chart = Chart(window, planned([UP], path("Up")))
    point = chart.at("08:40", "B")
    chart.wheel(point, 40)
    assert abs(chart.at("08:40", "B").x() - point.x()) < 40
    window.action("fit").trigger()
    assert chart.view.plot_rect.contains(chart.at("08:00", "A"))
    assert chart.view.plot_rect.contains(chart.at("08:20", "C"))


def test_dragging_the_background_pans(window):
    chart = Chart(window, planned([UP], path("Up")))
    chart.drag(chart.at("09:00", "AB"), chart.at("08:30", "AB"))
    assert chart.state.time_range[0] == pytest.approx(parse_clock("08:00"), abs=15)


def test_hovering_gives_times_and_track(window):
    chart = Chart(window, planned([UP], path("Up", dwell=240, tracks="121")))
    chart.move(chart.at("08:11", "B"))
    chart.move(chart.at("08:12", "B"))
    assert "B  08:10 – 08:14 · track 2" in [line.text for line in lines_at(chart.view, chart.view.pointer)]


def test_the_filter_menu_hides_a_day_and_an_operator(window):
    services = [UP | {"days": ["Sat"]}, DOWN | {"operator": "West"}, service_data("Late")]
    chart = Chart(window, planned(services, path("Up"), path("Down", "CBA", "08:30"), path("Late", start="09:00")))
    menu = chart.pane.filter.menu()
    for text, left in (("Mon", {"Down", "Late"}), ("West", {"Late"})):
        menu.aboutToShow.emit()
        entries = [entry for action in menu.actions() if action.menu() for entry in action.menu().actions()]
        next(entry for entry in entries if entry.text() == text).trigger()
        chart.settle()
        assert services_drawn(chart) == left


def test_revealing_a_train_switches_to_a_corridor_that_shows_it(window):
    chart = Chart(window, branching())
    assert "D" not in chart.view.graph.axis.locations
    chart.document.reveal_requested.emit(TrainId("Branch", 1))
    chart.settle()
    assert chart.view.graph.axis.locations == ["A", "B", "D"]
    assert chart.view.plot_rect.contains(chart.at("12:20", "D"))


def test_a_preview_of_another_plan_is_drawn_with_its_ghost(window):
    chart = Chart(window, planned([UP], path("Up")))
    other = planned([service_data("Far", "ABCD")], names="ABCD")
    chart.document.set_preview(Preview(judge(other, timetable(path("Far", "ABCD", "08:30"))), "Other"))
    chart.document.set_ghost(chart.document.timetable)
    chart.settle()
    assert services_drawn(chart) == {"Far"}
    assert chart.pixels(chart.view.colours.ghost, chart.at("08:07:30", "ABBB"), reach=3) > 0


def test_a_project_with_no_line_says_what_to_do(window):
    window.document.open(Project())
    pane = window.show_pane("chart")
    QApplication.processEvents()
    assert pane.empty.isVisible()


def test_a_corridor_is_made_and_stored_through_the_editor(window):
    chart = Chart(window, branching())
    window.action("corridors").trigger()
    dialog = window.findChild(CorridorDialog)
    QTest.mouseClick(dialog.buttons["new"], LEFT)
    for place in "DC":
        dialog.place.setCurrentText(place)
        QTest.mouseClick(dialog.buttons["extend"], LEFT)
    dialog.accept()
    assert chart.document.project.corridors[-1].name == "D–C"
    assert chart.view.graph.axis.locations == ["D", "B", "C"]


def test_a_train_is_drawn_with_one_stroke(window):
    chart = Chart(window, planned([UP], path("Up")))
    chart.key(Qt.Key.Key_N)
    chart.drag(chart.at("08:40", "C"), chart.at("09:00", "A"))
    drawn = chart.path("R 1")
    assert (drawn.locations, clocks(drawn.departures)[0]) == (("C", "B", "A"), "08:40")
    assert chart.document.verdict.is_conflict_free
    assert chart.view.tool is None


def test_a_drawn_train_wishes_to_arrive_where_nothing_else_would_hurry_it(window):
    chart = Chart(window, replace(planned([]), objectives=("deviation",)))
    chart.key(Qt.Key.Key_N)
    chart.drag(chart.at("08:40", "C"), chart.at("09:00", "A"))
    assert chart.document.project.services[0].calls[-1].wish_arr == chart.path("R 1").arrivals[-1]


def test_a_drawn_train_passes_a_block_post(window):
    through = service_data("Up")
    through["calls"][1] = {"at": "B", "mode": "pass"}
    project = planned([through])
    first, post, last = project.locations
    chart = Chart(window, replace(project, locations=(first, replace(post, tracks=post.tracks[:1]), last)))
    chart.key(Qt.Key.Key_N)
    chart.drag(chart.at("08:40", "C"), chart.at("09:00", "A"))
    assert chart.path("R 1").stops == (True, False, True)


def test_a_drawn_train_waits_where_a_stop_is_clicked_twice(window):
    chart = Chart(window, planned([]))
    chart.key(Qt.Key.Key_N)
    for time, place in (("08:00", "A"), ("08:10", "B"), ("08:25", "B"), ("08:40", "C")):
        chart.click(chart.at(time, place))
    chart.key(Qt.Key.Key_Return)
    assert clocks(chart.path("R 1").departures) == ["08:00", "08:25", "08:35"]
    assert chart.document.verdict.is_conflict_free


def test_a_pinned_train_is_not_given_to_a_solver(window, monkeypatch):
    chart = Chart(window, planned([UP, DOWN], path("Up"), path("Down", "CBA", "08:40")))
    chart.click(chart.at("08:05", "AB"))
    chart.key(Qt.Key.Key_P)
    assert chart.path("Up").pinned
    chart.click(chart.at("08:45", "BC"), Qt.KeyboardModifier.ControlModifier)
    started = []
    monkeypatch.setattr(window.runs, "start", lambda method, **options: started.append((method, options["free"])))
    window.action("find_path").trigger()
    window.action("optimise_selection").trigger()
    assert started == [("insert", {TrainId("Down", 1)}), ("auto", {TrainId("Down", 1)})]


def test_a_train_is_dragged_to_another_track(window):
    chart = Chart(window, planned([UP, DOWN], path("Up", dwell=240), path("Down", "CBA", "08:02", dwell=600)))
    assert not chart.document.verdict.is_conflict_free
    chart.state.show_station("B")
    chart.settle()
    chart.drag(chart.on_track("08:20", 0), chart.on_track("08:20", 1), view=chart.pane.station_view)
    assert chart.path("Down").tracks == ("1", "2", "1")
    assert chart.document.verdict.is_conflict_free


def test_the_station_view_zooms_with_the_chart(window):
    chart = Chart(window, planned([UP], path("Up")))
    chart.key(Qt.Key.Key_S)
    chart.wheel(chart.at("08:10", "B"), 2)
    assert chart.pane.station_view.mapping.x(30000.0) == pytest.approx(chart.view.mapping.x(30000.0))


def test_the_inspector_shortens_names_rather_than_cut_off_the_tracks(window):
    project = planned([UP], path("Up", start="24:10:30", dwell=60))
    places = tuple(replace(place, name="Llanfairpwllgwyngyllgogerych") for place in project.locations)
    Chart(window, replace(project, locations=places)).document.select([TrainId("Up", 1)])
    view = window.show_pane("inspector").view
    QApplication.processEvents()
    assert "…" in view.toPlainText()
    assert view.horizontalScrollBar().maximum() <= view.document().documentMargin()


def test_dragging_the_strip_never_leaves_the_timetable_behind(window):
    chart = Chart(window, planned([UP, DOWN], path("Up"), path("Down", "CBA", "14:00")))
    strip = chart.pane.overview
    left, right = (QPoint(round(strip.mapping.x(parse_clock(time))), 10) for time in ("08:00", "14:30"))
    QTest.mousePress(strip, LEFT, NO_KEYS, left)
    QTest.mouseMove(strip, right)
    QTest.mouseRelease(strip, LEFT, NO_KEYS, right)
    start, end = chart.state.time_range
    assert (end - start, end) == pytest.approx((7200, strip.mapping.end))


def test_the_arrow_keys_pass_over_trains_on_another_part_of_the_line(window):
    services = [service_data("Near", "AB"), service_data("Far", "BC")]
    chart = Chart(window, planned(services, path("Near", "AB"), path("Far", "BC", "08:30")))
    chart.view.box.setYRange(0.7, 1, padding=0)
    chart.key(Qt.Key.Key_Down)
    assert chart.document.selection == {TrainId("Far", 1)}


def test_an_empty_chart_says_what_to_do(window):
    chart = Chart(window, planned([UP], path("Up")))
    assert not advice(chart.view)
    chart.state.set_options(hidden_types=frozenset(chart.document.project.type_by_id))
    chart.settle()
    assert "filter" in advice(chart.view)
    assert "Fit the timetable" in advice(Chart(window, planned([UP], path("Up")), "12:00", "13:00").view)
    assert "Press N" in advice(Chart(window, planned([])).view)


@pytest.fixture
def table(window):
    services = [UP, DOWN, service_data("Early")]
    window.document.open(planned(services, path("Up"), path("Down", "CBA", "09:00"), path("Early", start="07:00")))
    pane = window.show_pane("timetable_table")
    QApplication.processEvents()
    return pane


def column(pane, number):
    return [pane.model.index(row, number).data() for row in range(pane.model.rowCount())]


def type_into(pane, row, number, text):
    view, index = pane.table, pane.model.index(row, number)
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, view.visualRect(index).center())
    QTest.keyClick(view, Qt.Key.Key_F2)
    editor = view.indexWidget(index)
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def test_the_table_has_the_trains_of_one_direction_in_order(table):
    assert [column(table, n) for n in range(table.model.columnCount())] == [
        ["07:00", "07:10", "07:10", "07:20"],
        ["08:00", "08:10", "08:10", "08:20"],
    ]


def test_a_time_typed_in_the_table_moves_what_follows(window, table):
    type_into(table, 2, 1, "815")
    assert column(table, 1) == ["08:00", "08:10", "08:15", "08:25"]
    assert window.document.selection == {TrainId("Up", 1)}


def test_a_wrong_time_is_refused_with_the_reason(window, table):
    for row, text, reason in ((1, "-2", "08:10 at the earliest"), (2, "08:12:20", "step"), (0, "soon", "clock time")):
        type_into(table, row, 1, text)
        assert window.document.undo_stack.count() == 0
        assert reason in window.statusBar().currentMessage()


def test_a_track_is_changed_in_the_table(window, table):
    table.tracks.setChecked(True)
    type_into(table, 3, 1, "2")
    assert window.document.timetable.by_train[TrainId("Up", 1)].tracks == ("1", "2", "1")


def test_a_click_on_the_legend_hides_that_type(window):
    chart = Chart(window, planned([UP], path("Up")))
    QTest.mouseClick(chart.pane.legend, LEFT, NO_KEYS, chart.pane.legend.entries()[0][1].center().toPoint())
    chart.settle()
    assert services_drawn(chart) == set()


def test_zoomed_in_distance_the_view_ends_just_beyond_the_line(window):
    chart = Chart(window, planned([UP], path("Up")))
    chart.wheel(QPoint(20, chart.at("08:00", "B").y()), 8)
    chart.drag(chart.at("09:00", "B"), chart.at("09:00", "B") + QPoint(0, 5000))
    assert chart.view.mapping.bottom < 0.3
    assert chart.at("08:00", "A").y() - chart.view.plot_rect.top() == pytest.approx(17, abs=2)


def test_a_track_that_the_call_excludes_can_be_allowed_in_the_same_step(window):
    service = service_data("Up")
    service["calls"][1]["tracks"] = ["1"]
    chart = Chart(window, planned([service], path("Up", dwell=600)))
    chart.state.show_station("B")
    chart.settle()
    chart.drag(chart.on_track("08:15", 0), chart.on_track("08:15", 1), view=chart.pane.station_view)
    chart.answer("Allow this track")
    assert chart.document.project.services[0].calls[1].tracks == ("1", "2")
    assert chart.document.undo_stack.count() == 1


def test_trains_that_share_their_stock_change_track_together(window):
    ends = {"from": {"service": "Up", "at": "C", "event": "arr"}, "to": {"service": "Down", "at": "C", "event": "dep"}}
    tie = ends | {"min": 300, "max": 3600, "same_stock": True}
    chart = Chart(window, planned([UP, DOWN], path("Up"), path("Down", "CBA", "08:40"), ties=[tie]))
    chart.state.show_station("C")
    chart.settle()
    chart.drag(chart.on_track("08:30", 0), chart.on_track("08:30", 1), view=chart.pane.station_view)
    assert (chart.path("Up").tracks[2], chart.path("Down").tracks[0]) == ("2", "2")
