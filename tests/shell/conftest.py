import pytest

from railplanner.exchange.project_file import save_project
from tests.shell.steps import crossing_project


@pytest.fixture
def document(window):
    window.document.open(crossing_project())
    return window.document


@pytest.fixture
def file(tmp_path):
    save_project(crossing_project(), tmp_path / "line.json")
    return tmp_path / "line.json"


@pytest.fixture
def opened(window, file, qtbot):
    """The window with `file` open."""
    with qtbot.waitSignal(window.document.opened, timeout=20_000):
        window.files.open(file)
    return window
