import itertools
import time

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from railplanner.exchange.exporting.formats import FORMATS
from railplanner.gui.chart.state import ChartState
from railplanner.gui.exporting.approve_dialog import ApproveDialog
from railplanner.gui.exporting.export_dialog import ExportDialog
from railplanner.model.stop_criteria import until_stopped
from tests.exporting.projects import approved, conflicting_project, plain_project
from tests.exporting.test_gtfs import bare_project, errors

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def settle(qtbot, window):
    return lambda: qtbot.waitUntil(lambda: not window.background.is_busy, timeout=30_000)


@pytest.fixture
def dialog_for(window, settle):
    def open_dialog(project, action, kind=ExportDialog):
        window.document.open(project)
        window.action(action).trigger()
        settle()
        return window.findChild(kind)

    return open_dialog


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_is_written_from_its_menu_entry(qtbot, dialog_for, settle, tmp_path, name):
    dialog = dialog_for(plain_project(), f"export_{name}")
    qtbot.mouseClick(dialog.export_button, LEFT)
    chooser = dialog.findChild(QFileDialog)
    chooser.setDirectory(str(tmp_path))
    chooser.accept()
    settle()
    assert (tmp_path / f"test-line-draft{FORMATS[name].suffixes[0]}").stat().st_size


def test_the_preview_follows_the_choices(qtbot, dialog_for):
    panel = dialog_for(plain_project(), "export_pdf").panel
    panel.hours.choose(24)
    panel.orientation.choose(False)
    panel.switches["working_timetable"].setChecked(False)
    sheet = panel.preview.sheet
    qtbot.waitUntil(lambda: sheet.pixmap().height() > sheet.pixmap().width(), timeout=30_000)
    assert len(panel.preview.booklet.pages) == 2


def test_the_graph_can_take_the_view_of_the_chart(qtbot, window, dialog_for):
    panel = dialog_for(plain_project(), "export_pdf").panel
    window.findChild(ChartState).set_time_range(-1790.5, 7200)
    qtbot.mouseClick(panel.as_on_chart, LEFT)
    assert (panel.options().corridors, panel.options().template.times) == (("A–C",), (-1800, 7200))


def test_the_page_choices_are_remembered(dialog_for):
    first = dialog_for(plain_project(), "print")
    first.panel.paper.choose("A3")
    first.reject()
    assert ExportDialog(first.parent(), "svg").panel.paper.value == "A3"


def test_printing_sends_the_chosen_pages(qtbot, dialog_for, settle, tmp_path):
    dialog = dialog_for(plain_project(), "print")
    qtbot.mouseClick(dialog.print_button, LEFT)
    question = dialog.findChild(QPrintDialog)
    question.printer().setOutputFileName(str(tmp_path / "job.pdf"))
    question.printer().setFromTo(2, 3)
    question.done(1)
    settle()
    assert (tmp_path / "job.pdf").read_bytes().count(b"/Type /Page\n") == 2


def test_a_failed_export_is_explained_and_the_dialog_stays(dialog_for, settle, tmp_path):
    dialog = dialog_for(plain_project(), "export_csv")
    dialog.export_to(tmp_path / "no such folder" / "out.csv")
    settle()
    assert "cannot be written" in dialog.findChild(QMessageBox).informativeText()
    assert dialog.export_button.isEnabled()


def test_gtfs_asks_for_what_is_lacking_and_keeps_the_answers(qtbot, window, dialog_for, settle, tmp_path):
    dialog = dialog_for(approved(bare_project()), "export_gtfs")
    panel = dialog.panel
    answers = "Test Rail", "https://example.org", "2027-01-04", "2027-01-31"
    for edit, text in zip((panel.agency, panel.url, panel.start, panel.end), answers, strict=True):
        qtbot.keyClicks(edit, text)
    panel.zone.setCurrentText("Europe/Oslo")
    assert not dialog.export_button.isEnabled()
    assert dialog.message.text() == "Latitude and longitude are missing for A, B and C."
    QApplication.clipboard().setText("60.0, 10.5\n60,1\t10,5\nC\t60.2\t10.5")
    panel.coordinates.setCurrentCell(0, 1)
    qtbot.keyClick(panel.coordinates, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert dialog.export_button.isEnabled()
    dialog.export_to(tmp_path / "feed.zip")
    settle()
    assert errors(tmp_path / "feed.zip") == []
    assert [location.latitude for location in window.document.project.locations] == [60.0, 60.1, 60.2]
    assert window.document.project.publishing.agency_name == "Test Rail"


def test_looking_at_the_feed_details_changes_nothing(window, dialog_for):
    dialog_for(plain_project(), "export_gtfs").reject()
    assert window.document.undo_stack.count() == 0


def test_approving_waits_for_a_reason_and_can_be_undone(qtbot, window, dialog_for, settle):
    dialog = dialog_for(conflicting_project(), "approve", ApproveDialog)
    dialog.name.setText("Planner")
    assert not dialog.ok_button.isEnabled()
    qtbot.waitUntil(dialog.table.isVisible)
    dialog.table.setCurrentIndex(dialog.waivers.index(0, 1))
    qtbot.keyClicks(dialog.table.findChild(QLineEdit), "Down is cancelled")
    qtbot.mouseClick(dialog.ok_button, LEFT)
    settle()
    details = window.show_pane("approvals").details
    qtbot.waitUntil(lambda: "Reason: Down is cancelled" in details.toPlainText(), timeout=30_000)
    window.document.undo_stack.undo()
    assert not window.document.stored.approvals


def test_the_pane_says_what_has_changed_and_shows_the_approved_timetable(qtbot, window, settle):
    project = approved(plain_project())
    window.document.open(project)
    pane = window.show_pane("approvals")
    qtbot.waitUntil(pane.isVisible)
    window.document.edit("Delete", replace(project, services=project.services[:-1]))
    qtbot.mouseClick(pane.show_button, LEFT)
    settle()
    assert "Fast no longer runs." in pane.details.toPlainText()
    assert len(window.document.shown.timetable.paths) == 6
    window.action("export").trigger()
    assert window.findChild(ExportDialog).source.value == 1


def test_an_export_under_way_can_be_stopped(qtbot, dialog_for, settle, tmp_path, monkeypatch):
    def endless(*_):
        for _ in until_stopped(itertools.count()):
            time.sleep(0.01)

    monkeypatch.setattr("railplanner.exchange.exporting.csv_tables.write_csv", endless)
    dialog = dialog_for(plain_project(), "export_csv")
    dialog.export_to(tmp_path / "out.csv")
    assert (dialog.close_button.text(), dialog.export_button.isEnabled()) == ("Stop", False)
    qtbot.mouseClick(dialog.close_button, LEFT)
    settle()
    assert (dialog.isVisible(), dialog.close_button.text(), dialog.export_button.isEnabled()) == (True, "Close", True)
    assert not (tmp_path / "out.csv").exists()
