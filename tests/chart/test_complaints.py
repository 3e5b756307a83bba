"""What users of other planners complain about."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from railplanner.bundled import bundled_folder
from railplanner.editing.path_edits import times_of
from railplanner.exchange.project_file import load_project
from railplanner.model.timetable import TrainId
from tests.builders import path, service_data
from tests.chart.driving import LEFT, NO_KEYS, SHIFT, Chart, clocks, planned

UP, DOWN = service_data("Up"), service_data("Down", "CBA")


def meeting():
    """On B–C at 08:15."""
    return planned([UP, DOWN], path("Up"), path("Down", "CBA", "08:10", tracks="222"))


def test_a_drag_across_midnight_keeps_arrivals_after_departures(window):
    project = planned([service_data("Up", dep=("23:00", "25:00"))], path("Up", start="23:30"), cycle=86400)
    chart = Chart(window, project, "23:00", "25:00")
    chart.drag(chart.at("23:35", "AB"), chart.at("24:00", "AB"))
    assert clocks(chart.path("Up").arrivals) == ["23:55", "00:05 +1", "00:15 +1"]


def test_a_shifted_train_keeps_its_speed(window):
    before = path("Up", run=660, dwell=180)
    chart = Chart(window, planned([UP], before))
    chart.drag(chart.at("08:05:30", "AB"), chart.at("08:42:30", "BC"))
    assert {now - was for now, was in zip(times_of(chart.path("Up")), times_of(before), strict=True)} == {37 * 60}


def test_the_view_stays_put_when_dragging_after_a_zoom(window):
    chart = Chart(window, meeting())
    chart.wheel(chart.at("08:05", "AB"), 3, Qt.KeyboardModifier.ControlModifier)
    zoomed = chart.view.mapping
    assert zoomed.end - zoomed.start < 4000
    chart.hold(chart.at("08:05", "AB"), chart.at("08:00", "AB"))
    assert chart.view.mapping == zoomed
    chart.release(chart.at("08:00", "AB"))
    assert clocks(chart.path("Up").departures)[0] == "07:55"
    chart.document.undo_stack.undo()
    chart.settle()
    assert chart.view.mapping == zoomed


def test_the_station_view_follows_a_train_while_it_is_dragged(window):
    chart = Chart(window, planned([UP], path("Up", dwell=120)))
    chart.click(QPoint(20, chart.at("08:00", "B").y()))
    tracks = chart.pane.station_view
    chart.hold(chart.at("08:05", "AB"), chart.at("08:25", "AB"))
    tracks.picture()
    assert tracks.isVisible()
    assert tracks.bars.left[0] == pytest.approx(chart.at("08:30", "B").x(), abs=1)
    chart.release(chart.at("08:25", "AB"))


def test_the_mark_of_a_conflict_leaves_the_trains_visible(window):
    chart = Chart(window, meeting())
    crossing, palette = chart.at("08:15", "BC"), chart.view.colours
    assert chart.is_red(crossing)
    assert chart.pixels(palette.series[0], crossing, reach=2) >= 3
    assert chart.pixels(palette.conflict, crossing, reach=2) == 0


def test_clicking_a_conflict_on_the_chart_selects_its_trains_and_then_one_can_be_dragged_clear(window):
    chart = Chart(window, meeting())
    chart.click(chart.at("08:15", "BC"))
    assert chart.document.selection == {TrainId("Up", 1), TrainId("Down", 1)}
    chart.drag(chart.at("08:05", "AB"), chart.at("07:50", "AB"))
    assert chart.document.verdict.is_conflict_free


def test_clicking_a_conflict_in_the_list_brings_it_into_view(window):
    chart = Chart(window, meeting(), "15:00", "23:00")
    table = window.show_pane("conflicts").table
    QTest.mouseClick(table.viewport(), LEFT, NO_KEYS, table.visualRect(table.model().index(0, 1)).center())
    chart.settle()
    assert chart.is_red(chart.at("08:15", "BC"))
    assert chart.view.mapping.end - chart.view.mapping.start < 2 * 3600


def test_a_group_shows_the_conflict_of_any_one_of_its_trains(window):
    group = service_data("Up", count=2, period=3600)
    paths = path("Up", start="07:40"), path("Up", start="08:40", number=2), path("Down", "CBA", "09:10", tracks="222")
    chart = Chart(window, planned([group, DOWN], *paths))
    chart.hold(chart.at("07:45", "AB"), chart.at("08:05", "AB"), SHIFT)
    assert chart.is_red(chart.at("09:15", "BC"))
    chart.release(chart.at("08:05", "AB"))
    assert chart.is_red(chart.at("09:15", "BC"))


def test_moving_a_group_keeps_the_changes_made_to_one_of_its_trains(window):
    group = service_data("Up", count=2, period=3600)
    for call in group["calls"]:
        call["tolerance"] = 300
    chart = Chart(window, planned([group], path("Up", start="07:40"), path("Up", start="08:42", number=2, dwell=120)))
    chart.drag(chart.at("07:45", "AB"), chart.at("08:05", "AB"))
    chart.answer("Move the group")
    assert chart.path("Up", 2) == path("Up", start="09:02", number=2, dwell=120)


def test_a_drag_of_many_trains_tells_the_views_once(window):
    chart = Chart(window, planned([service_data("Up", dep=("07:40", "09:00"), count=30, period=600)]))
    changes = []
    chart.document.changed.connect(lambda: changes.append(1))
    chart.drag(chart.at("08:05", "AB"), chart.at("08:09", "AB"), SHIFT)
    assert clocks([chart.path("Up", 30).departures[0]]) == ["12:34"]
    assert len(changes) == 1


@pytest.mark.parametrize("sample", ["oslo-west", "meshed-network"])
def test_labels_never_overlap_and_lie_beside_their_own_path(window, sample):
    chart = Chart(window, load_project(bundled_folder("sample_projects") / f"{sample}.json"), None)
    for _ in range(3):
        labels, drawn = chart.view.painted.labels, chart.view.painted.drawn
        assert labels
        assert not any(one.outline.intersects(other.outline) for one, other in combinations(labels, 2))
        for label in labels:
            own = drawn.where(chart.view.graph.table.train[drawn.row] == label.train)
            assert own.distances(label.centre.x(), label.centre.y()).min() < 1.4 * label.height
        chart.wheel(chart.view.plot_rect.center(), 1)


def test_no_name_lies_under_a_conflict_mark(window):
    chart = Chart(window, load_project(bundled_folder("sample_projects") / "oslo-west.json"), "05:40", "06:45")
    marks, mapping, labels = chart.view.graph.marks, chart.view.mapping, chart.view.painted.labels
    spots = [QPointF(*spot) for spot in marks.spots(mapping, *marks.in_view(mapping, None)).T]
    assert len(labels) > 10
    assert not any(label.outline.containsPoint(spot, Qt.FillRule.OddEvenFill) for label in labels for spot in spots)
