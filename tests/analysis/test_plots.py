from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from railplanner.analysis.report_items import Bars, Measure, Point, Section, Series, Table
from railplanner.drawing.plots.pictures import picture_bytes, plot_image
from railplanner.drawing.plots.ticks import ticks_for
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


def red_pixels(plot):
    image = plot_image(plot, 500, 1)
    blue, green, red, _ = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4).T
    return int(((red > 180) & (green < 80) & (blue < 80)).sum())


@pytest.mark.parametrize(
    ("measure", "values", "labels", "heading"),
    [
        (Measure("Energy", unit="kWh"), (1200, 4700), ("1,000", "2,000", "3,000", "4,000", "5,000"), "Energy (kWh)"),
        (Measure("Delay", "duration"), (0, 110), ("0:00", "0:30", "1:00", "1:30", "2:00"), "Delay (min:s)"),
        (Measure("Delay", "duration"), (0, 840), ("0", "5", "10", "15"), "Delay (min)"),
        (Measure(kind="clock"), (79200, 90000), ("22:00", "23:00", "00:00 +1", "01:00 +1"), ""),
        (Measure(kind="percent"), (0.981, 0.999), ("98.0%", "98.5%", "99.0%", "99.5%", "100.0%"), ""),
        (Measure(kind="count"), (0, 0, None), ("0", "1"), ""),
    ],
)
def test_ticks_are_round_in_the_unit_that_planners_read(measure, values, labels, heading):
    ticks = ticks_for(measure, values, 4)
    assert (ticks.labels, ticks.heading) == (labels, heading)


def test_only_a_conflict_is_red(qapp):
    assert not any(map(red_pixels, PLOTS))
    assert red_pixels(replace(FRONTS, series=(Series("", (Point(1, 1, conflict=True),), "points"),)))


@pytest.mark.parametrize(
    "plot",
    [
        replace(FRONTS, series=()),
        replace(FRONTS, series=(Series("", (Point(float("nan"), 1), Point(5, 5)), "front"),)),
        replace(BARS, categories=(), series=(), keys=()),
        replace(BARS, series=(Bars("", (None, float("inf"), 0)),)),
        replace(HISTOGRAM, edges=(), series=()),
        replace(BOXES, boxes=()),
        replace(HEAT, rows=(), columns=(), values=(), keys=()),
    ],
)
def test_a_plot_with_little_or_no_data_still_paints_its_frame(qapp, plot):
    assert plot_image(plot) != plot_image(replace(plot, title=""))


def test_a_title_stays_text_in_an_svg(qapp):
    drawing = etree.fromstring(picture_bytes(replace(BARS, title="<script>\x01&"), Path("plot.svg")))
    assert "<script>" in "".join(drawing.itertext())


def test_a_picture_needs_a_known_suffix(qapp):
    assert picture_bytes(BARS, Path("plot.PDF")).startswith(b"%PDF")
    with pytest.raises(InputError, match=r"\.png"):
        picture_bytes(BARS, Path("plot.gif"))


@pytest.mark.parametrize(("plot", "key"), [(FRONTS, (1, 4)), (BARS, 0), (BOXES, "ga"), (HEAT, (1, 3))])
def test_a_click_hands_back_the_key_under_the_pointer(qtbot, plot, key):
    view = PlotView(plot)
    qtbot.addWidget(view)
    view.resize(640, 320)
    area = next(hit.area for hit in view.hits() if hit.key == key)
    with qtbot.waitSignal(view.clicked) as clicked:
        qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=area.center().toPoint())
    assert clicked.args == [key]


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
