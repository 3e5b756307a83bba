import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QTimer

from railplanner.gui.tables.long_edits import make_edit
from railplanner.model.errors import InputError


def held_until(action):
    """A change that can end only once the window has run that action."""
    has_run = threading.Event()
    QTimer.singleShot(0, lambda: (action(), has_run.set()))

    def change(project):
        assert has_run.wait(10)
        return replace(project, name="Edited")

    return change


def test_the_window_goes_on_during_a_long_edit(window):
    make_edit(window, window.document, "Edit", held_until(lambda: None))
    assert (window.document.project.name, window.document.undo_stack.undoText()) == ("Edited", "Edit")


def test_a_long_edit_never_overwrites_one_made_meanwhile(window):
    document = window.document
    change = held_until(lambda: document.edit("Note", replace(document.project, notes="Kept")))
    with pytest.raises(InputError, match="changed meanwhile"):
        make_edit(window, document, "Edit", change)
    assert document.project.notes == "Kept"
