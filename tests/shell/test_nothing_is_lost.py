import os
import signal
import sys
import time
from pathlib import Path

import pytest

from railplanner.exchange.project_file import load_project
from railplanner.gui.project.recovery import abandoned_copies
from tests.shell.steps import answer, program, rename, settle

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL and file size limits")


def autosave(window, qtbot):
    with qtbot.waitSignal(window.files.autosave.written, timeout=30_000):
        window.files.autosave.write()
    return window.files.autosave.copy.file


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
                print(window.runs.pool.workers[0].process.pid, flush=True)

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
