import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QHelpEvent
from PySide6.QtWidgets import QToolTip

from railplanner.analysis.report_items import Bars, Measure, Point, Section, Series, Table
from railplanner.drawing.palette import current_palette
from railplanner.drawing.plots.pictures import picture_bytes, plot_image
from railplanner.drawing.plots.scales import ValueScale
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.reports.report_view import ReportView
from railplanner.gui.reports.table_view import ReportTableView
from railplanner.model.errors import InputError
from tests.analysis.gallery import BARS, BOXES, FRONTS, HEAT, HISTOGRAM, PLOTS

TABLE = Table(
    "Trains",
    (Measure("Train", "text"), Measure("Delay", "duration")),
    (("=A1", 600), ("B", None), ("C", 90)),
    keys=("a", "b", "c"),
)


def shown(qtbot, plot):
    view = PlotView(plot)
    qtbot.addWidget(view)
    view.resize(640, 320)
    view.show()
    qtbot.waitExposed(view)
    return view


def red_pixels(plot):
    image = plot_image(plot, 500, 1)
    blue, green, red, _ = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4).T
    return int(((red > 180) & (green < 80) & (blue < 80)).sum())


@pytest.mark.parametrize(
    ("measure", "values", "proposed", "labels", "heading"),
    [
        (Measure("Energy", unit="kWh"), (900, 3700), 1000, ["1,000", "2,000", "3,000"], "Energy (kWh)"),
        (Measure("Delay", "duration"), (0, 110), 25, ["0:00", "0:30", "1:00", "1:30"], "Delay (min:s)"),
        (Measure("Delay", "duration"), (0, 840), 5, ["0", "5", "10"], "Delay (min)"),
        (Measure("Delay", "duration"), (0, 18000), 2.5, ["0", "3"], "Delay (h)"),
        (Measure(kind="clock"), (79200, 90000), 50, ["22:00", "23:00", "00:00 +1", "01:00 +1"], ""),
        (Measure(kind="percent"), (0.981, 0.999), 0.005, ["98.5%", "99.0%", "99.5%"], ""),
        (Measure(kind="count"), (0, 0, None), 0.2, ["0", "1"], ""),
    ],
)
def test_ticks_are_round_in_the_unit_that_planners_read(measure, values, proposed, labels, heading):
    scale = ValueScale(measure, values)
    assert (list(scale.ticks(lambda low, high: proposed).values()), scale.heading) == (labels, heading)


def test_only_a_conflict_is_red(qapp):
    assert not any(map(red_pixels, PLOTS))
    assert red_pixels(replace(FRONTS, series=(Series("", (Point(1, 1, conflict=True),), "points"),)))


@pytest.mark.parametrize(
    "plot",
    [
        replace(FRONTS, series=()),
        replace(FRONTS, series=(Series("", (Point(float("nan"), 1), Point(5, 5)), "front"),)),
        replace(FRONTS, series=(Series("", (Point(0, 0), Point(1e-13, 1e-13)), "front"),)),
        replace(BARS, categories=(), series=(), keys=()),
        replace(BARS, series=(Bars("", (None, float("inf"), 0)),)),
        replace(HISTOGRAM, edges=(), series=()),
        replace(BOXES, boxes=()),
        replace(HEAT, rows=(), columns=(), values=(), keys=()),
    ],
)
def test_a_plot_with_little_or_no_data_still_paints_its_frame(qtbot, plot):
    untitled = replace(plot, title="")
    assert plot_image(plot) != plot_image(untitled)
    assert shown(qtbot, plot).grab().toImage() != shown(qtbot, untitled).grab().toImage()


@pytest.mark.parametrize("name", ["<script>&", "$a^{2$ _x", "_first", "上海虹桥", "תל אביב", "القاهرة"])
def test_a_name_stays_text_in_an_svg(qapp, name):
    plot = replace(BARS, title=f"{name}\x01", categories=(name, "B", "C"), series=(Bars(name, (1, 2, 3)),) * 2)
    drawing = etree.fromstring(picture_bytes(plot, Path("plot.svg")))
    assert sum(name in text.text for text in drawing.iter("{*}text")) == 4


def test_the_window_loads_no_matplotlib():
    code = "import sys, railplanner.gui.reports.report_view; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_picture_needs_a_known_suffix(qapp):
    assert picture_bytes(BARS, Path("plot.PDF")).startswith(b"%PDF")
    with pytest.raises(InputError, match=r"\.png"):
        picture_bytes(BARS, Path("plot.gif"))


@pytest.mark.parametrize(("plot", "key"), [(FRONTS, (1, 4)), (BARS, 0), (BOXES, "ga"), (HEAT, (1, 3))])
def test_a_click_hands_back_the_key_under_the_pointer(qtbot, plot, key):
    view = shown(qtbot, plot)
    place = next(place for mark, place in view.targets() if mark.key == key).center().toPoint()
    with qtbot.waitSignal(view.clicked) as clicked:
        qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert clicked.args == [key]


def test_a_double_click_activates(qtbot):
    view = shown(qtbot, BARS)
    place = next(place for mark, place in view.targets() if mark.key == 1).center().toPoint()
    with qtbot.waitSignal(view.activated) as activated:
        qtbot.mouseDClick(view.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    assert activated.args == [1]


def test_a_tip_stays_while_the_pointer_rests(qtbot):
    view = shown(qtbot, BARS)
    place = view.targets()[0][1].center()
    view.scene().sigMouseMoved.emit(place)
    rest = QHelpEvent(QEvent.Type.ToolTip, place.toPoint(), view.mapToGlobal(place.toPoint()))
    QGuiApplication.sendEvent(view.viewport(), rest)
    assert rest.isAccepted()
    assert "40%" in QToolTip.text()


def test_a_table_sorts_by_value_and_its_rows_keep_their_keys(qtbot):
    view = ReportTableView(TABLE)
    qtbot.addWidget(view)
    view.show()
    view.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert [view.model().index(row, 1).data() for row in range(3)] == ["1:30", "10:00", "–"]
    with qtbot.waitSignal(view.row_clicked) as clicked:
        qtbot.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.model().index(0, 0)).center()
        )
    assert clicked.args == ["c"]


def test_a_copied_table_holds_no_formula(qtbot):
    view = ReportTableView(TABLE)
    qtbot.addWidget(view)
    view.copy_table()
    assert QGuiApplication.clipboard().text().splitlines()[:2] == ["Train\tDelay", "'=A1\t10:00"]


def test_a_report_keeps_its_place_and_its_sorting_when_its_figures_change(qtbot):
    view = ReportView()
    qtbot.addWidget(view)
    view.resize(900, 400)
    view.show()
    view.set_sections([Section("All", (*PLOTS, TABLE))])
    qtbot.waitUntil(lambda: view.verticalScrollBar().maximum() > 500)
    qtbot.wait(20)
    view.verticalScrollBar().setValue(500)
    view.tables[0].sortByColumn(1, Qt.SortOrder.AscendingOrder)
    view.set_sections([Section("All", (*PLOTS, replace(TABLE, rows=(*TABLE.rows[:2], ("C", 30)))))])
    qtbot.waitUntil(lambda: view.verticalScrollBar().value() == 500)
    assert view.tables[0].model().index(0, 1).data() == "0:30"


def test_a_full_cell_shows_in_a_map_of_more_rows_than_pixels(qtbot):
    values = tuple((0.9 if row == 501 else 0.1, 0.2) for row in range(1000))
    plot = replace(HEAT, rows=tuple(map(str, range(1000))), columns=("A", "B"), values=values, keys=())
    view = shown(qtbot, plot)
    centre = next(place for mark, place in view.targets() if mark.tip.startswith("501\nA")).center().toPoint()
    image = view.grab().toImage()
    colours = {image.pixelColor(centre.x(), centre.y() + offset).name() for offset in (-1, 0, 1)}
    assert current_palette().series[1] in colours
