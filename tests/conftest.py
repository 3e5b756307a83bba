import multiprocessing
import os
import threading
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmark cases and outside files beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "referee.py").is_file():
        pytest.skip("the shared folder is absent")
    return folder


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps each test away from the user's preferences, logs and recovery copies, and from other tests'."""
    folder = tmp_path_factory.getbasetemp() / f"home-{os.urandom(6).hex()}"
    monkeypatch.setenv("RAILPLANNER_HOME", str(folder))
    return folder


@pytest.fixture
def window(qtbot):
    """The whole window. The test fails on an unexpected error, and on a thread or process that outlives closing."""
    from PySide6.QtCore import QCoreApplication, QEvent, QThread

    from railplanner.gui.app import build_window

    processes, threads = set(multiprocessing.active_children()), set(threading.enumerate())
    window = build_window()
    errors = []
    window.errors.unexpected.connect(errors.append)
    window.show()
    yield window
    owned = window.findChildren(QThread)
    window.runs.discard_all()
    window.document.undo_stack.setClean()
    assert window.close()
    leaked = [thread for thread in owned if thread.isRunning()]
    leaked += [thread for thread in set(threading.enumerate()) - threads if not thread.daemon]
    leaked += set(multiprocessing.active_children()) - processes
    assert not leaked
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if errors:
        raise errors[0]
