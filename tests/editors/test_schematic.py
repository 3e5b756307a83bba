from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QTransform
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from railplanner.editing.network.sections import double_section
from railplanner.exchange.project_file import load_project
from railplanner.gui.infrastructure.diagram import Diagram, fitting
from railplanner.gui.infrastructure.label_placement import place_labels
from railplanner.gui.infrastructure.schematic_view import SchematicView
from tests.editors.railways import running
from tests.editors.steps import LEFT, SHIFT, click_cell, click_on, drag, spot, table
from tests.shell.steps import SAMPLES, answer, dialog, settle


def test_a_location_is_moved_in_one_undo_step_and_stays_under_the_pointer_after_a_zoom(document, schematic):
    schematic.zoom(1.3, QPointF(spot(schematic, "C")))
    other, target = spot(schematic, "A"), spot(schematic, "C") + QPoint(25, -50)
    drag(schematic, spot(schematic, "C"), target)
    assert (spot(schematic, "C") - target).manhattanLength() <= 2
    assert (spot(schematic, "A"), document.undo_stack.count()) == (other, 1)


def test_escape_cancels_a_move(document, schematic):
    start = spot(schematic, "C")
    QTest.mousePress(schematic, LEFT, pos=start)
    QTest.mouseMove(schematic, start + QPoint(0, -50))
    assert spot(schematic, "C") != start
    QTest.keyClick(schematic, Qt.Key.Key_Escape)
    QTest.mouseRelease(schematic, LEFT, pos=start + QPoint(0, -50))
    assert (spot(schematic, "C"), document.undo_stack.count()) == (start, 0)


def test_a_location_placed_by_hand_has_tracks_and_can_be_renamed(qtbot, window, document, schematic):
    QTest.mouseDClick(schematic, LEFT, pos=spot(schematic, "E") + QPoint(0, 70))
    QTest.keyClick(schematic, Qt.Key.Key_F2)
    question = dialog(qtbot, window, QInputDialog)
    question.setTextValue("Quarry")
    question.accept()
    assert schematic.selected_locations == ["Quarry"]
    assert document.project.location_by_id["Quarry"].tracks


def test_the_schematic_and_its_tables_share_one_selection(window, schematic):
    click_on(schematic, "C-D")
    assert [row.key for row in window.show_pane("infrastructure").tabs.currentWidget().view.selected_rows()] == ["C-D"]
    click_cell(table(window, "tracks"), 3, "Track")
    assert (schematic.selected_locations, schematic.selected_links) == (["B"], [])


def test_an_area_is_selected_and_doubled_in_one_step(window, document, schematic):
    drag(schematic, spot(schematic, "C") - QPoint(20, 25), spot(schematic, "E") + QPoint(20, 25), SHIFT)
    window.action("infrastructure.double").trigger()
    assert {link.id for link in document.project.links if link.one_way} == {"C-D", "D-C", "D-E", "E-D"}
    assert document.undo_stack.count() == 1


def test_deleting_a_link_first_says_which_services_it_cuts(qtbot, window, document, schematic):
    click_on(schematic, "D-E")
    QTest.keyClick(schematic, Qt.Key.Key_Delete)
    assert "Up and Down" in answer(qtbot, window, "Delete")
    assert "D-E" not in document.project.link_by_id


def test_an_action_with_nothing_selected_says_what_to_select(qtbot, window, schematic):
    window.action("infrastructure.double").trigger()
    assert "Select the single-track section" in answer(qtbot, window, "OK")


def test_laying_out_moves_locations_and_nothing_else(qtbot, window, document):
    before = document.project
    window.action("infrastructure.layout").trigger()
    settle(qtbot, window)
    assert document.project.locations != before.locations
    assert document.project.timetable is before.timetable


def test_double_track_is_drawn_as_two_lines_in_the_colours_given(qtbot):
    view = SchematicView()
    qtbot.addWidget(view)
    view.resize(900, 300)
    view.set_plan(double_section(running(), "C-D"))
    view.set_colours(links={"C-D": "#0000ff", "D-C": "#00ff00"}, locations={})
    image = view.grab().toImage()
    there, back = (view.diagram.lines[name].pointAt(share) for name, share in (("C-D", 0.25), ("D-C", 0.75)))
    assert [image.pixelColor(int(point.x()), int(point.y())) for point in (there, back)] == [
        QColor("#0000ff"),
        QColor("#00ff00"),
    ]
    with qtbot.waitSignal(view.link_clicked) as clicked:
        QTest.mouseClick(view, LEFT, pos=back.toPoint())
    assert clicked.args == ["D-C"]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_names_never_overlap(qapp, sample):
    project = load_project(sample)
    diagram = Diagram(project, fitting(project, QRectF(40, 70, 1280, 200)))
    labels = place_labels(diagram)
    turn = QTransform().rotate(-labels.angle)
    letters = [
        box.translated(turn.map(diagram.points[name])).adjusted(0, 3, 0, -3) for name, box in labels.boxes.items()
    ]
    assert len(letters) >= 0.7 * len(project.locations)
    assert not any(one.intersects(other) for one, other in combinations(letters, 2))


def test_doubling_a_section_moves_no_location(qapp):
    project, area = load_project(SAMPLES / "valley-line.json"), QRectF(0, 0, 1300, 300)
    doubled = double_section(double_section(project, project.links[1].id), project.links[2].id)
    assert fitting(doubled, area) == fitting(project, area)


def test_posts_are_not_named_where_stations_lack_the_room(qapp):
    project = load_project(SAMPLES / "bergen-line.json")
    labels = place_labels(Diagram(project, fitting(project, QRectF(0, 0, 300, 200))))
    assert len(labels.boxes) > 10
    assert all(len(project.location_by_id[name].tracks) > 1 for name in labels.boxes)
