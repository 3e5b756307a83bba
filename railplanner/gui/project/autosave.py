"""Keeps a recovery copy for as long as the project has unsaved changes."""

import logging
import time

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from railplanner.gui.document import Document
from railplanner.gui.project.disk_watch import DiskWatch
from railplanner.gui.project.recovery import RecoveryCopy, RecoveryNote
from railplanner.gui.widgets.timers import timer
from railplanner.gui.workers.background import Background

_SHORTEST_PAUSE_SECONDS = 2.0
_LONGEST_PAUSE_SECONDS = 30.0
# Writing competes with the window for the GIL, so a large project is written less often.
_PAUSE_PER_SECOND_OF_WRITING = 20

_log = logging.getLogger(__name__)


class Autosave(QObject):
    written = Signal()
    failed = Signal(str)

    def __init__(self, document: Document, background: Background, watch: DiskWatch) -> None:
        super().__init__(document)
        self._document, self._background, self._watch = document, background, watch
        self.copy: RecoveryCopy | None = None
        self._is_writing = False
        self._timer = timer(self, round(1000 * _SHORTEST_PAUSE_SECONDS), self.write)
        document.opened.connect(self.withdraw)
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._follow_saving)

    def write(self) -> None:
        document = self._document
        if not document.is_modified:
            return
        if self._is_writing or QGuiApplication.mouseButtons().value:
            self._timer.start()
            return
        copy = self.copy = self.copy or RecoveryCopy()
        stored, began = document.stored, time.monotonic()
        origin = RecoveryNote(stored.name, str(document.path) if document.path else None, self._watch.stamp)
        self._is_writing = True
        self._background.run(lambda: copy.write(stored, origin), lambda _: self._finish(began), self._fail)

    def withdraw(self) -> None:
        self._timer.stop()
        if self.copy:
            self.copy.remove()
        self.copy = None

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _follow_saving(self, is_clean: bool) -> None:
        if is_clean:
            self.withdraw()
        else:
            self._schedule()

    def _finish(self, began: float) -> None:
        self._is_writing = False
        pause = _PAUSE_PER_SECOND_OF_WRITING * (time.monotonic() - began)
        self._timer.setInterval(round(1000 * min(max(pause, _SHORTEST_PAUSE_SECONDS), _LONGEST_PAUSE_SECONDS)))
        self.written.emit()

    def _fail(self, error: Exception) -> None:
        self._is_writing = False
        self._timer.start(round(1000 * _LONGEST_PAUSE_SECONDS))
        _log.warning("Autosave failed", exc_info=error)
        self.failed.emit(self.tr("Autosave failed, so save your work yourself. {0}").format(error))
