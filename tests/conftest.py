import os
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


@pytest.fixture
def window(qtbot):
    from railplanner.gui.app import build_window

    window = build_window()
    window.show()
    yield window
    window.document.undo_stack.setClean()
    window.close()
