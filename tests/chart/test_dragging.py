import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from railplanner.editing.finding_queries import conflict_count
from railplanner.gui.document import Preview
from railplanner.model.clock import parse_clock
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from tests.builders import path, service_data
from tests.chart.driving import CTRL, LEFT, NO_KEYS, SHIFT, Chart, clocks, planned

UP, DOWN = service_data("Up"), service_data("Down", "CBA")


@pytest.fixture
def chart(window):
    return Chart(window, planned([UP, DOWN], path("Up", dwell=120), path("Down", "CBA", "08:40", dwell=120)))


def test_a_drag_snaps_to_the_step_and_is_one_undo_step(chart):
    chart.drag(chart.at("08:05", "AB"), chart.at("07:54:48", "AB"))
    assert clocks(chart.path("Up").departures) == ["07:50", "08:02", "08:12"]
    assert chart.document.undo_stack.count() == 1
    chart.document.undo_stack.undo()
    assert chart.path("Up") == path("Up", dwell=120)


def test_a_conflict_is_red_while_the_train_is_held_and_escape_takes_it_back(chart):
    chart.hold(chart.at("08:05", "AB"), chart.at("08:33", "AB"))
    assert chart.is_red(chart.at("08:45", "BC"))
    chart.key(Qt.Key.Key_Escape)
    chart.release(chart.at("08:33", "AB"))
    assert not chart.is_red(chart.at("08:45", "BC"))
    assert chart.document.undo_stack.count() == 0


def test_a_train_dropped_on_a_crossing_takes_the_free_track(chart):
    chart.drag(chart.at("08:05", "AB"), chart.at("08:45", "AB"))
    assert chart.path("Up").tracks == ("1", "2", "1")
    assert chart.document.verdict.is_conflict_free


def test_the_free_slots_show_and_one_key_drops_the_train_into_the_nearest(chart):
    chart.hold(chart.at("08:05", "AB"), chart.at("08:41", "AB"))
    assert (39 * 60, 41 * 60) in chart.view.drag_picture.slots
    assert chart.view.drag_picture.window == (-7200, 7200)
    chart.key(Qt.Key.Key_F)
    chart.release(chart.at("08:41", "AB"))
    assert clocks(chart.path("Up").departures)[0] == "08:39"
    assert chart.document.verdict.is_conflict_free
    assert chart.document.undo_stack.count() == 1


def test_a_departure_takes_what_follows_along(chart):
    chart.click(chart.at("08:05", "AB"))
    chart.drag(chart.at("08:12", "B"), chart.at("08:17", "B"))
    assert clocks(chart.path("Up").arrivals) == ["08:00", "08:10", "08:27"]


def test_with_ctrl_an_arrival_takes_what_precedes_along(chart):
    chart.click(chart.at("08:05", "AB"))
    chart.drag(chart.at("08:10", "B"), chart.at("08:04", "B"), CTRL)
    assert clocks(chart.path("Up").departures) == ["07:54", "08:12", "08:22"]


def test_an_arrival_stops_at_the_least_running_time(chart):
    chart.click(chart.at("08:05", "AB"))
    chart.drag(chart.at("08:10", "B"), chart.at("08:02", "B"))
    assert chart.document.undo_stack.count() == 0


def test_a_stop_is_dragged_as_a_whole(window):
    chart = Chart(window, planned([UP], path("Up", run=900, dwell=600)))
    chart.click(chart.at("08:07:30", "AB"))
    chart.drag(chart.at("08:20", "B"), chart.at("08:23", "B"))
    assert clocks(chart.path("Up").arrivals) == ["08:00", "08:18", "08:40"]
    assert clocks(chart.path("Up").departures)[1] == "08:28"


def test_a_drag_turns_a_pass_into_a_stop_and_back(window):
    service = service_data("Up", dep=("08:00", "09:00"))
    service["calls"][1] |= {"mode": "either", "dwell": [60, 900]}
    chart = Chart(window, planned([service]))
    chart.click(chart.at("08:05", "AB"))
    chart.drag(chart.at("08:10", "B"), chart.at("08:15", "B"))
    assert (chart.path("Up").stops[1], clocks(chart.path("Up").departures)[1]) == (True, "08:15")
    chart.drag(chart.at("08:15", "B"), chart.at("08:08", "B"))
    assert (chart.path("Up").stops[1], clocks(chart.path("Up").departures)[1]) == (False, "08:10")


def test_a_run_of_nudges_is_one_undo_step(chart):
    chart.click(chart.at("08:05", "AB"))
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Left):
        chart.key(key)
    chart.key(Qt.Key.Key_Right, SHIFT)
    assert clocks(chart.path("Up").departures)[0] == "08:06"
    assert chart.document.undo_stack.count() == 1


def test_the_arrow_keys_move_the_handle_last_clicked(chart):
    chart.click(chart.at("08:05", "AB"))
    chart.click(chart.at("08:12", "B"))
    chart.key(Qt.Key.Key_Right)
    assert clocks(chart.path("Up").departures) == ["08:00", "08:13", "08:23"]


def test_a_framed_selection_moves_together(chart):
    chart.drag(chart.at("07:50", "AB") - QPoint(0, 9), chart.at("09:10", "AB") + QPoint(0, 9), SHIFT)
    chart.drag(chart.at("08:05", "AB"), chart.at("08:15", "AB"))
    assert clocks([chart.path("Up").departures[0], chart.path("Down").departures[0]]) == ["08:10", "08:50"]


def test_a_drop_outside_the_window_offers_to_move_it_in_the_same_undo_step(window):
    project = planned([service_data("Up", dep=("07:55", "08:05"))], path("Up"))
    chart = Chart(window, project)
    chart.drag(chart.at("08:05", "AB"), chart.at("08:35", "AB"))
    assert [breach.rule for breach in chart.document.verdict.breaches] == [Rule.WINDOW]
    chart.answer("Move the window")
    assert clocks(chart.document.project.services[0].calls[0].dep) == ["08:25", "08:35"]
    assert chart.document.verdict.is_conflict_free
    chart.document.undo_stack.undo()
    assert chart.document.project == project


def test_a_fixed_train_can_be_moved_with_its_fixed_times(window):
    calls = [{"at": "A", "wish_dep": "08:00"}, {"at": "B", "wish_arr": "08:10"}]
    chart = Chart(window, planned([{"id": "Up", "type": "R", "status": "fixed", "calls": calls}]))
    chart.drag(chart.at("08:05", "AB"), chart.at("08:15", "AB"))
    chart.answer("Move the fixed times")
    assert chart.document.project.services[0].calls[1].wish_arr == parse_clock("08:20")
    assert chart.document.verdict.is_conflict_free


@pytest.fixture
def group(window):
    paths = [path("Up", start=start, number=n) for n, start in enumerate(("07:40", "08:10", "08:40"), 1)]
    return Chart(window, planned([service_data("Up", dep=("07:35", "07:45"), count=3, period=1800)], *paths))


def starts(chart):
    return sorted(clocks(path.departures[0] for path in chart.document.timetable.paths))


def test_shift_drags_the_whole_group(group):
    group.drag(group.at("08:15", "AB"), group.at("08:18", "AB"), SHIFT)
    assert starts(group) == ["07:43", "08:13", "08:43"]
    assert group.dragger.offer is None


def test_a_drop_beyond_the_tolerance_offers_to_move_the_group(group):
    group.drag(group.at("08:15", "AB"), group.at("08:25", "AB"))
    group.answer("Move the group")
    assert starts(group) == ["07:50", "08:20", "08:50"]
    assert group.document.verdict.is_conflict_free
    assert group.document.undo_stack.count() == 1


def test_a_drop_beyond_the_tolerance_offers_to_detach_the_train(group):
    group.drag(group.at("08:15", "AB"), group.at("08:25", "AB"))
    group.answer("Detach this train")
    assert starts(group) == ["07:40", "08:20", "08:40"]
    assert group.document.selection == {TrainId("Up/2", 1)}
    assert group.document.verdict.is_conflict_free
    assert group.document.undo_stack.count() == 1


def test_a_preview_cannot_be_dragged(chart):
    chart.document.set_preview(Preview(chart.document.verdict.with_paths([path("Up", start="07:40")]), "Other"))
    chart.settle()
    chart.drag(chart.at("07:45", "AB"), chart.at("07:55", "AB"))
    assert chart.document.undo_stack.count() == 0
    chart.key(Qt.Key.Key_Escape)
    assert chart.document.preview is None


def test_an_undo_in_the_middle_of_a_drag_ends_the_drag(chart):
    chart.drag(chart.at("08:05", "AB"), chart.at("07:55", "AB"))
    chart.hold(chart.at("07:55", "AB"), chart.at("07:45", "AB"))
    chart.document.undo_stack.undo()
    chart.release(chart.at("07:45", "AB"))
    assert chart.path("Up") == path("Up", dwell=120)


def test_the_copy_from_the_day_before_can_be_dragged(window):
    project = planned([service_data("Up", dep=("23:00", "25:00"))], path("Up", start="24:10"), cycle=86400)
    chart = Chart(window, project, "00:00", "02:00")
    chart.drag(chart.at("00:15", "AB"), chart.at("00:25", "AB"))
    assert clocks(chart.path("Up").departures)[0] == "00:20 +1"


def test_a_train_that_is_left_out_is_dragged_in_and_can_be_left_out_again(window):
    extra = service_data("Extra", dep=("08:30", "09:30"), status="optional")
    chart = Chart(window, planned([UP, extra], path("Up")))
    chart.drag(chart.at("08:35", "AB"), chart.at("08:45", "AB"))
    assert clocks(chart.path("Extra").departures)[0] == "08:40"
    chart.key(Qt.Key.Key_I)
    assert [path.service for path in chart.document.timetable.paths] == ["Up"]


def test_nudges_turn_a_pass_into_a_stop_and_back_without_a_dead_press(window):
    service = service_data("Up", dep=("08:00", "09:00"))
    service["calls"][1] |= {"mode": "either", "dwell": [180, 900]}
    chart = Chart(window, planned([service]))
    chart.click(chart.at("08:05", "AB"))
    chart.click(chart.at("08:10", "B"))
    departures = []
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, *[Qt.Key.Key_Left] * 3, Qt.Key.Key_Right):
        chart.key(key)
        departures.append(chart.path("Up").departures[1])
    assert clocks(departures) == ["08:13", "08:14", "08:13", "08:10", "08:10", "08:13"]


def test_a_train_held_beyond_the_edge_scrolls_the_chart_and_stays_in_the_hand(chart, qtbot):
    beyond = QPoint(chart.view.width() + 60, chart.at("08:05", "AB").y())
    chart.hold(chart.at("08:05", "AB"), beyond)
    qtbot.waitUntil(lambda: chart.state.time_range[1] > parse_clock("09:35"))
    chart.release(beyond)
    assert chart.path("Up").departures[0] + 300 == pytest.approx(chart.state.time_range[1], abs=60)


def test_the_free_slots_follow_a_view_that_zooms_out_during_the_drag(chart):
    chart.hold(chart.at("08:05", "AB"), chart.at("08:10", "AB"))
    chart.wheel(chart.at("08:10", "AB"), -8)
    reached = parse_clock("08:00") + chart.view.drag_picture.slots[-1].latest
    assert reached >= chart.view.mapping.end - 60 > parse_clock("14:00")


def second_press(chart, point):
    chart.click(point)
    at = QPointF(point)
    event = QMouseEvent(QEvent.Type.MouseButtonDblClick, at, at, LEFT, LEFT, NO_KEYS)
    QApplication.sendEvent(chart.view.viewport(), event)


def test_a_train_that_is_clicked_and_at_once_taken_hold_of_is_dragged(chart):
    second_press(chart, chart.at("08:05", "AB"))
    chart.move(chart.at("07:55", "AB"))
    chart.release(chart.at("07:55", "AB"))
    assert clocks(chart.path("Up").departures)[0] == "07:50"


def test_a_double_click_selects_the_group(window):
    chart = Chart(window, planned([UP | {"count": 2, "period": 1800}], path("Up"), path("Up", start="08:30", number=2)))
    second_press(chart, chart.at("08:05", "AB"))
    chart.release(chart.at("08:05", "AB"))
    assert chart.document.selection == {TrainId("Up", 1), TrainId("Up", 2)}


def test_the_train_stays_under_the_mouse_when_the_wheel_pans(chart):
    point = chart.at("08:10", "AB")
    chart.hold(chart.at("08:05", "AB"), point)
    chart.wheel(point, -3, SHIFT)
    assert chart.dragger.move.shift == pytest.approx(
        chart.view.mapping.time_at(point.x()) - parse_clock("08:05"), abs=45
    )


def test_the_card_gives_way_to_the_train_in_the_hand(window):
    chart = Chart(window, planned([DOWN], path("Down", "CBA", "07:35")))
    chart.hold(chart.at("07:40", "CB"), chart.at("07:42", "CB"))
    assert chart.view.drag_picture.card.corner == (1, 0)
    chart.move(chart.at("09:05", "CB"))
    assert chart.view.drag_picture.card.corner == (0, 0)


def test_the_tag_is_not_green_while_the_service_objects(window):
    chart = Chart(window, planned([UP], path("Up")), "07:30", "12:00")
    point = chart.at("10:30", "AB")
    chart.hold(chart.at("08:05", "AB"), point)
    assert chart.pixels(chart.view.colours.warning, point + QPoint(44, -4), tolerance=5) > 100


def test_one_key_takes_a_held_stop_to_where_it_is_clear(chart):
    chart.click(chart.at("08:05", "AB"))
    chart.hold(chart.at("08:11", "B"), chart.at("08:43", "B"))
    assert conflict_count(chart.dragger.move.verdict, [TrainId("Up", 1)])
    chart.key(Qt.Key.Key_F)
    assert chart.path("Up").departures[0] == parse_clock("08:00") < chart.path("Up").arrivals[1] - 1200
    assert not conflict_count(chart.document.verdict, [TrainId("Up", 1)])
