import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from railplanner.model.timetable import TrainId
from tests.builders import path, service_data
from tests.chart.driving import CTRL, Chart, clocks, planned

UP, DOWN = service_data("Up"), service_data("Down", "CBA")


@pytest.fixture
def chart(window):
    """Both trains need track 1 at B."""
    chart = Chart(window, planned([UP, DOWN], path("Up", dwell=240), path("Down", "CBA", "08:02", dwell=600)))
    chart.state.show_station("B")
    chart.settle()
    return chart


@pytest.fixture
def tracks(chart):
    return chart.pane.station_view


def test_a_train_is_taken_by_its_name_too(window):
    chart = Chart(window, planned([DOWN], path("Down", "CBA", dwell=60)))
    chart.state.show_station("B")
    chart.settle()
    chart.drag(*(chart.on_track("08:11", lane) + QPoint(25, 0) for lane in (0, 1)), view=chart.pane.station_view)
    assert chart.path("Down").tracks == ("1", "2", "1")


def test_a_sideways_drag_moves_the_whole_train(chart, tracks):
    chart.drag(chart.on_track("08:20", 0), chart.on_track("09:00", 0) + QPoint(0, 3), view=tracks)
    assert clocks(chart.path("Down").departures) == ["08:42", "09:02", "09:12"]
    assert chart.document.undo_stack.count() == 1


def test_a_drag_to_another_track_keeps_the_times_however_far_the_hand_strays(chart, tracks):
    before = chart.path("Down").departures
    chart.hold(chart.on_track("08:20", 0), chart.on_track("08:20", 1), view=tracks)
    chart.move(chart.on_track("08:50", 1), tracks)
    QTest.keyClick(tracks, Qt.Key.Key_F)
    chart.release(chart.on_track("08:50", 1), tracks)
    assert (chart.path("Down").tracks[1], chart.path("Down").departures) == ("2", before)


def test_hovering_explains_a_conflict_over_the_track(chart, tracks):
    chart.move(chart.on_track("08:20", 0), tracks)
    assert "both need track 1 at B" in tracks.card_lines()[1].text


def test_ctrl_click_adds_to_the_selection(chart, tracks):
    chart.document.select([TrainId("Up", 1)])
    chart.click(chart.on_track("08:20", 0), CTRL, tracks)
    assert chart.document.selection == {TrainId("Up", 1), TrainId("Down", 1)}


def test_an_offer_leaves_the_tracks_in_sight(chart, tracks):
    chart.document.select([TrainId("Up", 1)])
    chart.dragger.nudge(3 * 3600)
    offer = chart.pane.offer_bar
    assert offer.isVisible()
    assert offer.mapToGlobal(offer.rect().bottomLeft()).y() < tracks.mapToGlobal(QPoint()).y()
