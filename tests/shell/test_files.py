import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from railplanner.exchange.project_file import load_project, save_project
from railplanner.gui.project.catalogue import recent_files
from railplanner.gui.project.settings_dialog import ProjectSettingsDialog
from tests.shell.steps import SAMPLES, answer, crossing_project, dialog, give_file, rename, settle


def drop(window, file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(file)])
    copy, left, plain = Qt.DropAction.CopyAction, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), copy, data, left, plain))


def test_a_new_project_repeats_daily_and_has_a_train_type(window, qtbot):
    window.action("new").trigger()
    settle(qtbot, window)
    assert (window.document.project.cycle, len(window.document.project.train_types)) == (86400, 1)


def test_save_writes_the_file_and_lists_it_as_recent(opened, file, qtbot):
    rename(opened.document, "Renamed")
    assert opened.isWindowModified()
    opened.action("save").trigger()
    settle(qtbot, opened)
    assert load_project(file).name == "Renamed"
    assert not opened.isWindowModified()
    assert recent_files() == [file]


def test_an_edit_made_during_a_save_stays_unsaved(opened, qtbot):
    rename(opened.document, "Saved")
    opened.files.save()
    rename(opened.document, "Later")
    settle(qtbot, opened)
    assert opened.document.is_modified


def test_saving_a_sample_asks_for_a_file_of_its_own(window, tmp_path, qtbot):
    window.files.open(SAMPLES / "valley-line.json")
    settle(qtbot, window)
    window.action("save").trigger()
    give_file(qtbot, window, tmp_path / "mine")
    settle(qtbot, window)
    assert window.document.path == tmp_path / "mine.json"


def test_a_faulty_file_is_refused_and_the_open_project_stays(opened, tmp_path, qtbot):
    (tmp_path / "new.json").write_text('{"format": "railplanner", "version": 9}')
    opened.files.open(tmp_path / "new.json")
    assert "newer RailPlanner" in answer(qtbot, opened, "OK")
    assert opened.document.project.name == "Test line"


def test_a_dropped_project_opens(window, file, qtbot):
    drop(window, file)
    settle(qtbot, window)
    assert window.document.path == file


def test_any_other_dropped_file_is_passed_on(window, tmp_path):
    passed = []
    window.file_dropped.connect(passed.append)
    (tmp_path / "other.json").write_text('{"nodes": []}')
    drop(window, tmp_path / "other.json")
    assert passed == [tmp_path / "other.json"]


@pytest.mark.parametrize(
    ("choice", "stays", "on_disk"),
    [("Cancel", True, "Test line"), ("Don’t save", False, "Test line"), ("Save", False, "Renamed")],
)
def test_closing_with_changes_asks_first(opened, file, qtbot, choice, stays, on_disk):
    rename(opened.document, "Renamed")
    assert not opened.close()
    answer(qtbot, opened, choice)
    settle(qtbot, opened)
    assert (opened.isVisible(), load_project(file).name) == (stays, on_disk)


def test_an_imported_project_counts_as_unsaved(window, qtbot):
    window.files.open_unsaved(crossing_project())
    settle(qtbot, window)
    assert (window.document.path, window.document.is_modified) == (None, True)


def test_a_change_on_disk_is_noticed_and_can_be_reloaded(opened, file, qtbot):
    save_project(replace(crossing_project(), name="Theirs"), file)
    assert "changed by another program" in answer(qtbot, opened, "Reload")
    settle(qtbot, opened)
    assert (opened.document.project.name, opened.document.is_modified) == ("Theirs", False)


def test_save_does_not_overwrite_another_programs_change_unasked(opened, file, qtbot):
    save_project(replace(crossing_project(), name="Theirs"), file)
    answer(qtbot, opened, "Keep my version")
    opened.files.save()
    dialog(qtbot, opened)
    assert load_project(file).name == "Theirs"
    answer(qtbot, opened, "Overwrite")
    settle(qtbot, opened)
    assert load_project(file).name == "Test line"


def test_the_settings_dialog_makes_one_undo_step(window, document, qtbot):
    window.action("project_settings").trigger()
    settings = dialog(qtbot, window, ProjectSettingsDialog)
    settings.name.setText("Clock face")
    settings.cycle_kind.setCurrentText("Every hour")
    settings.objectives.item(1).setCheckState(Qt.CheckState.Checked)
    settings.objectives.move_current(1)
    settings.accept()
    project = document.project
    assert (project.name, project.cycle, project.objectives) == ("Clock face", 3600, ("lost_time", "travel_time"))
    assert document.undo_stack.count() == 1


def test_the_settings_dialog_insists_on_an_objective(window, document):
    settings = ProjectSettingsDialog(document, window)
    settings.objectives.item(0).setCheckState(Qt.CheckState.Unchecked)
    settings.accept()
    assert "at least one" in settings.reason.text()
    assert not document.is_modified
