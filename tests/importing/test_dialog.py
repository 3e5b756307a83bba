from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QComboBox, QFileDialog

from railplanner.gui.importing.feature import open_import
from railplanner.gui.importing.import_dialog import ImportDialog
from tests.builders import line_data, project_from
from tests.importing.samples import CALLS, feed, saved


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.outcome is not None, timeout=30_000)
    return dialog.outcome.project


def test_a_dropped_file_is_previewed_and_opens_only_when_imported(window, qtbot, tmp_path):
    window.file_dropped.emit(saved(tmp_path, feed()))
    dialog = window.findChild(ImportDialog)
    settled(qtbot, dialog)
    assert "Bus routes" in dialog.summary.toPlainText()
    assert not window.document.is_open
    dialog.ok_button.click()
    qtbot.waitUntil(lambda: len(window.document.project.services) == 2, timeout=30_000)


def test_the_menu_asks_for_a_file_even_with_no_project_open(window):
    window.action("import").trigger()
    assert window.findChild(QFileDialog).close()


def test_date_routes_and_headway_change_the_preview(window, qtbot, tmp_path):
    dialog = open_import(window, saved(tmp_path, feed()))
    settled(qtbot, dialog)
    dialog.choices.routes.item(0).setCheckState(Qt.CheckState.Unchecked)
    dialog.choices.headway.setValue(240)
    project = settled(qtbot, dialog)
    assert (list(project.service_by_id), project.links[0].entry_headway) == (["201"], 240)
    dialog.choices.routes.item(0).setCheckState(Qt.CheckState.Checked)
    dialog.choices.date.setDate(QDate(2026, 1, 10))
    assert list(settled(qtbot, dialog).service_by_id) == ["901"]


def test_importing_into_the_open_project_follows_the_mapping_and_is_one_undo_step(window, qtbot, tmp_path):
    window.document.open(base := project_from(line_data()))
    dialog = open_import(window, saved(tmp_path, CALLS))
    settled(qtbot, dialog)
    dialog.choices.into_open.click()
    for row, location in enumerate("ABC"):
        cell = dialog.stations.visualRect(dialog.stations.model().index(row, 1))
        qtbot.mouseClick(dialog.stations.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
        picker = dialog.stations.findChildren(QComboBox)[-1]
        picker.setCurrentText(location)
        picker.activated.emit(picker.currentIndex())
    settled(qtbot, dialog)
    dialog.ok_button.click()
    assert [service.route for service in window.document.project.services] == [tuple("ABC")] * 2
    window.document.undo_stack.undo()
    assert window.document.project == base


def test_a_refusal_shows_as_plain_text_and_nothing_can_be_imported(window, qtbot, tmp_path):
    dialog = open_import(window, saved(tmp_path, CALLS.replace("07:15", "<b>soon</b>")))
    qtbot.waitUntil(lambda: "“<b>soon</b>” is not a time" in dialog.summary.toPlainText(), timeout=30_000)
    assert not dialog.ok_button.isEnabled()
