import pytest
from PySide6.QtCore import Qt

from railplanner.drawing.graph.train_graph import DIMMED
from railplanner.drawing.palette import blend
from railplanner.gui.document import Preview
from railplanner.model.timetable import TrainId
from tests.builders import path, service_data
from tests.chart.driving import Chart, planned
from tests.shell.steps import click, settle

MOVED = TrainId("Moved", 1)


@pytest.fixture
def chart(window):
    services = [service_data(name, dep=("07:00", "10:00")) for name in ("Still", "Moved")]
    return Chart(window, planned(services, path("Still", dwell=240), path("Moved", start="08:40", dwell=240)))


def preview(chart):
    moved = path("Moved", start="08:47", dwell=240, tracks="121")
    chart.document.set_preview(Preview(chart.document.verdict.with_paths([moved]), "A result", accept=print))
    chart.settle()


def test_a_preview_draws_changed_trains_over_their_old_paths_and_dims_the_rest(chart):
    palette = chart.view.colours
    colour = palette.series_colour(0)
    preview(chart)
    assert chart.pixels(colour, chart.at("08:52", "AB"), reach=2) > 0
    assert chart.pixels(palette.closure, chart.at("08:45", "AB"), reach=2) > 0
    assert chart.pixels(colour, chart.at("08:05", "AB"), reach=2) == 0
    assert chart.pixels(blend(colour, palette.background, DIMMED), chart.at("08:05", "AB"), 2, tolerance=8) > 0
    chart.key(Qt.Key.Key_Escape)
    assert chart.pixels(colour, chart.at("08:05", "AB"), reach=2) > 0
    assert chart.pixels(palette.closure, chart.at("08:45", "AB"), reach=2) == 0


def test_the_station_view_shows_the_old_stay_in_grey(chart):
    chart.state.show_station("B")
    preview(chart)
    palette, view = chart.view.colours, chart.pane.station_view
    old, new, still = (chart.on_track(*where) for where in (("08:52", 0), ("08:57:10", 1), ("08:12", 0)))
    picture, colour = view.picture(), palette.series_colour(0)
    assert [picture.pixelColor(point).name() for point in (old, new, still)] == [
        palette.ghost,
        colour,
        blend(colour, palette.background, DIMMED),
    ]


def test_the_bar_sums_up_and_opens_a_list_that_leads_to_the_chart(chart, window, qtbot):
    preview(chart)
    assert window.preview_bar.summary.text() == "1 retimed by at most 7:00  ·  Conflict-free"
    click(window.preview_bar.list_button)
    settle(qtbot, window)
    changes = window.workspaces.places["bottom"].currentWidget().pane()
    assert changes.table.rows == (
        ("Moved", "A", "dep 08:40", "dep 08:47 (+7:00)"),
        ("Moved", "B", "track 1", "track 2"),
    )
    chart.state.set_time_range(0, 3600)
    chart.click(changes.visualRect(changes.model().index(1, 0)).center(), view=changes)
    assert (chart.document.selection, chart.state.station) == ({MOVED}, "B")
    assert chart.view.plot_rect.contains(chart.at("08:52", "AB"))
    click(window.preview_bar.back_button)
    assert not changes.isVisible()


def test_a_preview_does_not_take_away_a_drag_or_cover_its_result(chart, qtbot):
    chart.hold(chart.at("08:05", "AB"), chart.at("08:10", "AB"))
    preview(chart)
    qtbot.wait(120)
    chart.move(chart.at("08:15", "AB"))
    chart.release(chart.at("08:15", "AB"))
    qtbot.wait(120)
    assert (chart.path("Still").departures[0], chart.document.preview) == (8 * 3600 + 600, None)


def test_a_preview_comes_after_a_drag_that_changed_nothing(chart, qtbot):
    chart.hold(chart.at("08:05", "AB"), chart.at("08:10", "AB"))
    preview(chart)
    assert chart.document.preview is None
    chart.key(Qt.Key.Key_Escape)
    chart.release(chart.at("08:10", "AB"))
    qtbot.waitUntil(lambda: chart.document.preview is not None)


def test_a_preview_waits_for_a_train_that_is_half_drawn(chart, window):
    window.action("draw_train").trigger()
    chart.click(chart.at("09:10", "A"))
    preview(chart)
    assert (len(chart.pane.draw_tool.waypoints), chart.document.preview) == (1, None)


def test_the_status_bar_and_the_inspector_give_a_trains_own_shift(window):
    calls = [{"at": "A", "dep": ["07:00", "09:00"], "wish_dep": "08:00"}, {"at": "B", "wish_dep": "08:10"}, {"at": "C"}]
    Chart(
        window,
        planned([{"id": "Late", "type": "R", "calls": calls}], path("Late", start="08:07"), objectives=["deviation"]),
    )
    assert "Deviation 14 min (largest shift +7 min)" in window.status.score_label.text()
    window.document.select([TrainId("Late", 1)])
    assert "It runs up to 7 min later than wished." in window.show_pane("inspector").view.toPlainText()
