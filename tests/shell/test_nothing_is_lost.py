import os
import signal
import sys
import time
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from railplanner.exchange.project_file import load_project
from railplanner.gui.project.recovery import RecoveryCopy, RecoveryNote, abandoned_copies
from tests.shell.steps import answer, crossing_project, program, rename, settle

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL and file size limits")


def autosave(window, qtbot):
    with qtbot.waitSignal(window.files.autosave.written, timeout=30_000):
        window.files.autosave.write()
    return window.files.autosave.copy.file


def abandoned(name, file=None, stamp=None, age=0):
    copy = RecoveryCopy()
    copy.write(crossing_project(name=name), RecoveryNote(name, file and str(file), stamp))
    copy.release()
    make_older(copy.file, age)
    return copy


def make_older(file, seconds):
    os.utime(file, (time.time() - seconds,) * 2)


def type_a_name(window, qtbot, name):
    """Into the first row of the Services table, without Enter."""
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    view = window.show_pane("services").view
    view.setFocus()
    view.setCurrentIndex(view.model().index(0, 0))
    QTest.keyClick(view, Qt.Key.Key_F2)
    QTest.keyClicks(window.focusWidget(), name)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_an_edit_is_autosaved_unasked(opened, qtbot):
    with qtbot.waitSignal(opened.files.autosave.written, timeout=30_000):
        rename(opened.document, "Renamed")
    assert load_project(opened.files.autosave.copy.file).name == "Renamed"


def test_a_running_windows_copy_is_not_offered_to_another(opened, qtbot):
    rename(opened.document, "Renamed")
    autosave(opened, qtbot)
    assert abandoned_copies() == []


def test_a_running_windows_copy_stays_its_own_however_old(opened, qtbot):
    rename(opened.document, "Renamed")
    make_older(autosave(opened, qtbot).with_suffix(".lock"), 3600)
    assert abandoned_copies() == []


def test_a_copy_is_offered_although_its_lock_names_a_process_that_runs(window):
    copy = abandoned("Before the restart")
    copy.claim()
    lock = copy.file.with_suffix(".lock")
    owner = lock.read_bytes()
    copy.release()
    lock.write_bytes(owner)
    make_older(lock, 3600)
    assert [found.file for found in abandoned_copies()] == [copy.file]


def test_an_older_copy_can_be_recovered_without_discarding_a_newer(window, qtbot):
    newer, _ = abandoned("Newer"), abandoned("Older", age=3600)
    window.files.offer_recovery()
    assert "Newer" in answer(qtbot, window, "Later")
    answer(qtbot, window, "Recover")
    settle(qtbot, window)
    assert window.document.project.name == "Older"
    assert newer.file.exists()


def test_recovering_says_when_the_file_has_been_saved_since(window, file, qtbot):
    abandoned("Stale", file, stamp=(1, 1))
    window.files.offer_recovery()
    answer(qtbot, window, "Recover")
    settle(qtbot, window)
    assert "line.json has been saved again" in answer(qtbot, window, "OK")


def test_save_takes_a_value_that_is_still_being_typed(opened, file, qtbot):
    type_a_name(opened, qtbot, "Typed")
    opened.action("save").trigger()
    settle(qtbot, opened)
    assert "Typed" in load_project(file).service_by_id
    assert not opened.document.is_modified


def test_leaving_asks_about_a_value_that_is_still_being_typed(opened, qtbot):
    type_a_name(opened, qtbot, "Typed")
    opened.action("new").trigger()
    assert "Save the changes" in answer(qtbot, opened, "Cancel")


def test_leaving_waits_for_a_save_under_way_without_asking(opened, file, qtbot):
    rename(opened.document, "Renamed")
    opened.files.save()
    opened.files.new()
    settle(qtbot, opened)
    assert (load_project(file).name, opened.document.project.name) == ("Renamed", "New project")


def test_the_project_stays_open_if_a_save_under_way_fails(opened, tmp_path, qtbot):
    opened.files.save_to(tmp_path / "no such folder" / "copy.json")
    opened.files.new()
    settle(qtbot, opened)
    assert "was not saved" in answer(qtbot, opened, "OK")
    assert opened.document.project.name == "Test line"


def test_saving_removes_the_recovery_copy(opened, qtbot):
    rename(opened.document, "Renamed")
    folder = autosave(opened, qtbot).parent
    opened.files.save()
    settle(qtbot, opened)
    assert list(folder.iterdir()) == []


@posix_only
def test_a_kill_during_a_save_leaves_the_last_good_file(file, tmp_path):
    with program(tmp_path, file, "rename('Lost'); die_in_next_write(); window.files.save()") as killed:
        assert killed.wait(120) == -signal.SIGKILL
    assert load_project(file).name == "Test line"


@posix_only
def test_after_a_kill_during_autosave_the_last_whole_copy_is_recovered(window, file, tmp_path, qtbot):
    body = """
        autosave = window.files.autosave
        autosave.written.connect(lambda: (rename("Half written"), die_in_next_write(), autosave.write()))
        rename("Autosaved")
        autosave.write()
    """
    with program(tmp_path, file, body) as killed:
        assert killed.wait(120) == -signal.SIGKILL
    assert window.files.offer_recovery()
    answer(qtbot, window, "Recover")
    settle(qtbot, window)
    assert (window.document.project.name, window.document.path) == ("Autosaved", file)
    assert window.document.is_modified


@posix_only
def test_a_full_disk_leaves_the_file_the_project_and_the_window_intact(opened, file, qtbot):
    import resource

    rename(opened.document, "Renamed")
    opened.close()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (200, limits[1]))
    try:
        answer(qtbot, opened, "Save")
        settle(qtbot, opened)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "was not saved" in answer(qtbot, opened, "OK")
    assert [load_project(left).name for left in file.parent.iterdir()] == ["Test line"]
    assert opened.isVisible()
    assert opened.document.is_modified


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_solver_process_ends_when_the_window_is_killed(tmp_path):
    body = """
        def report(run):
            if run.began_at:
                print(window.runs.pool.processes.busy[0].process.pid, flush=True)

        window.runs.updated.connect(report)
        window.runs.start("cpsat", time_limit=300)
    """
    with program(tmp_path, "sample_projects/shanghai-hangzhou.json", body) as killed:
        solver = int(killed.stdout.readline())
        assert is_running(solver)
        killed.kill()
    deadline = time.monotonic() + 30
    while is_running(solver) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(solver)
