"""Edits that may reach every train, worked out off the GUI thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from railplanner.editing.operations import Edit, as_edit
from railplanner.editing.scenarios import store_edit
from railplanner.gui.document import Document, JudgedProject
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.busy import busy_cursor
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project

T = TypeVar("T")
_UNNOTICED_SECONDS = 0.05
_NOTE_AFTER_MS = 400
_POLL_MS = 15


def make_edit(widget: QWidget, document: Document, label: str, change: Callable[[Project], Edit | Project]) -> None:
    """As `document.edit` of what `change` makes of the project."""
    stored, project, judged = document.stored, document.project, document.judging()

    def work() -> Project | JudgedProject:
        if (edit := as_edit(change(project))).project is project:
            return stored
        require_valid(edit.project, project)
        return judged(store_edit(stored, edit))

    after = waited_for(widget, label, work)
    if document.stored is not stored:
        raise InputError(tr("The project has changed meanwhile, so this edit was not made. Make it again."))
    document.edit_stored(label, after)


def waited_for(widget: QWidget, label: str, work: Callable[[], T]) -> T:
    """Returns or raises as `work` does, so that a refusal reaches the cell or form that asked.

    Meanwhile the window paints, and keys and clicks wait their turn. `work` must touch no widget.
    """
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(work)
        if not wait([job], _UNNOTICED_SECONDS).done:
            _show_progress(widget.window(), label, job)
    return job.result()


def _show_progress(window: QWidget, label: str, job: Future[Any]) -> None:
    # A dialog would take the focus, and so close the editor of a cell.
    note = QFrame(window, frameShape=QFrame.Shape.StyledPanel)
    note.setAutoFillBackground(True)
    vbox(plain_label(f"{label}…"), QProgressBar(maximum=0, textVisible=False), into=note)
    note.adjustSize()
    note.move(window.rect().center() - note.rect().center())
    loop = QEventLoop()
    delay = timer(loop, _NOTE_AFTER_MS, note.show)
    delay.start()
    poll = timer(loop, _POLL_MS, lambda: loop.quit() if job.done() else None, repeats=True)
    poll.start()
    with busy_cursor(True):
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    poll.stop()
    delay.stop()
    note.hide()
    note.deleteLater()
