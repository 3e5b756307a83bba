import numpy as np
import pytest
import qtawesome
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from railplanner.drawing.graph import rule_legend
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.clock_grid import clock_steps
from railplanner.drawing.graph.options import GraphOptions
from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import DARK, LIGHT
from railplanner.editing.corridors import corridors_of
from railplanner.model.clock import DAY, HOUR, parse_clock
from railplanner.model.infrastructure import Corridor
from railplanner.rules.breach import Rule
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable
from tests.builders import line_data, path, project_from, service_data
from tests.chart.driving import planned

pytestmark = pytest.mark.usefixtures("qapp")
RECT = QRectF(0, 0, 600, 300)


def graph_of(project, **options):
    return TrainGraph(judge(project, current_timetable(project)), corridors_of(project)[0], GraphOptions(**options))


def painted(graph, start=7.5 * HOUR, end=9 * HOUR, palette=LIGHT):
    image = QImage(RECT.size().toSize(), QImage.Format.Format_RGBX8888)
    with QPainter(image) as painter:
        graph.paint(painter, RECT, (start, end), palette)
    view = graph.viewport(RECT, start, end)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int), view


def count(pixels, colour):
    return int((abs(pixels - QColor(colour).getRgb()[:3]).max(axis=2) < 25).sum())


def fixed(name, route):
    calls = [{"at": route[0], "wish_dep": "08:00"}, {"at": route[1], "wish_arr": "08:10"}]
    return {"id": name, "type": "R", "status": "fixed", "calls": calls}


@pytest.mark.parametrize("palette", [LIGHT, DARK])
def test_nothing_is_red_without_a_conflict(palette):
    project = planned([service_data("Up")], path("Up"), closures=[{"link": "AB", "start": "08:30", "end": "08:50"}])
    pixels, _ = painted(graph_of(project, minute_figures=True, headway_bands=True), palette=palette)
    assert count(pixels, palette.conflict) == 0
    assert count(pixels, palette.series[0]) > 100


def test_an_inherited_conflict_is_marked_but_not_in_red():
    pixels, _ = painted(graph_of(planned([fixed("Up", "AB"), fixed("Down", "BA")])))
    assert count(pixels, LIGHT.conflict) == 0
    assert count(pixels, LIGHT.inherited) > 5


def test_a_rule_between_trains_needs_no_shape_or_title_of_its_own(monkeypatch):
    monkeypatch.delitem(rule_legend._SHAPES, Rule.SINGLE_TRACK)
    project = planned([service_data("Up"), service_data("Down", "CBA")], path("Up"), path("Down", "CBA", "08:14"))
    assert count(painted(graph_of(project))[0], LIGHT.conflict) > 5
    shape = rule_legend.rule_shape(Rule.SINGLE_TRACK)
    assert shape not in (rule_legend.RING, *rule_legend._SHAPES.values())
    assert not qtawesome.icon(f"mdi6.{shape.icon}-outline").isNull()
    assert rule_legend.rule_title(Rule.SINGLE_TRACK) == "Single track"


def test_a_meeting_is_marked_where_the_paths_cross():
    project = planned([service_data("Up"), service_data("Down", "CBA")], path("Up"), path("Down", "CBA", "08:14"))
    marks = graph_of(project).marks
    assert (marks.time.tolist(), marks.position.tolist()) == ([parse_clock("08:17")], [pytest.approx(0.85)])


def test_a_conflict_with_a_copy_shows_beside_both_trains():
    services = [service_data("Night", dep=("24:00", "25:00")), service_data("Dawn", "CBA", dep=("00:00", "01:00"))]
    graph = graph_of(planned(services, path("Night", start="24:10"), path("Dawn", "CBA", "00:20"), cycle=DAY))
    assert all(count(painted(graph, start, start + HOUR)[0], LIGHT.conflict) > 5 for start in (0, DAY))


def test_mondays_night_train_shows_on_tuesday_morning():
    night = service_data("Night", dep=("24:00", "25:00"), days=["Mon"])
    project, view = planned([night], cycle=DAY), Viewport(RECT, 0, HOUR)
    graphs = {day: graph_of(project, day=day) for day in ("Mon", "Tue")}
    assert {day: len(g.strokes.in_view(view, DAY, g.filter).row) for day, g in graphs.items()} == {"Mon": 0, "Tue": 2}


def test_a_closure_is_shaded_on_its_link_only():
    pixels, view = painted(graph_of(planned([], closures=[{"link": "AB", "start": "08:30", "end": "08:50"}])))
    x = int(view.x(parse_clock("08:42")))
    closed, open_ = (pixels[int(view.y(y)) - 4 : int(view.y(y)) + 4, x - 4 : x + 4].mean() for y in (0.25, 0.75))
    assert closed < open_ - 15


def test_the_axis_goes_by_km_or_by_running_time_and_fills_gaps():
    data = line_data()
    data["links"][0]["km"] = 30
    plan, ends = project_from(data), Corridor(name="Ends", locations=("A", "C"))
    assert DistanceAxis(plan, ends, "km").positions.tolist() == [0, 0.75, 1]
    assert DistanceAxis(plan, ends, "time").positions.tolist() == [0, 0.5, 1]
    assert DistanceAxis(plan, ends, "km", least_spacing=0.4).positions.tolist() == pytest.approx([0, 0.6, 1])


def test_the_clock_grid_gets_finer_with_the_zoom():
    assert [clock_steps(1000 / span, 70) for span in (DAY, 2 * HOUR, 600)] == [(1800, 7200), (120, 600), (10, 60)]
