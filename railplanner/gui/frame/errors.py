"""The log file, and the dialogs for refused input and for errors that nobody expected."""

import faulthandler
import logging
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from railplanner.gui.preferences import state_folder
from railplanner.gui.widgets.questions import ask, tell
from railplanner.model.errors import InputError
from railplanner.version import __version__

_log = logging.getLogger(__name__)


def log_file() -> Path:
    return state_folder("logs") / "railplanner.log"


def open_log_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(log_file().parent))


def start_log() -> None:
    """A folder that cannot be written costs the log, not the start."""
    with suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=2**20, backupCount=2, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
        logger = logging.getLogger("railplanner")
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        logger.info("RailPlanner %s on Python %s, %s", __version__, sys.version.split()[0], sys.platform)
        faulthandler.enable(log_file().with_name("crashes.log").open("a", encoding="utf-8"))


class ErrorReporter(QObject):
    unexpected = Signal(object)
    _uncaught = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._is_reporting = False
        self._seen: set[str] = set()
        # Queued, because the error may come from another thread or from the middle of a paint.
        self._uncaught.connect(self._show_uncaught, Qt.ConnectionType.QueuedConnection)

    def catch_uncaught(self) -> None:
        sys.excepthook = lambda _kind, error, _traceback: self._uncaught.emit(error)
        threading.excepthook = lambda failure: self._uncaught.emit(failure.exc_value)

    def guarded(self, run: Callable[..., object], *arguments: object) -> None:
        try:
            run(*arguments)
        except Exception as error:
            self.show(error)

    def show(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            tell(self._window, str(error), warning=True)
            return
        _log.error("Unexpected error", exc_info=error)
        self.unexpected.emit(error)
        if self._is_reporting:
            return
        self._is_reporting = True
        detail = self.tr(
            "Your project is still open, and you can save it. If this happens again, report it with the log file."
            "\n\nCause: {0}\nLog file: {1}"
        ).format(str(error)[:300] or type(error).__name__, log_file())
        heading = self.tr("RailPlanner could not finish that because of an error of its own.")
        answers = {self.tr("Open the log folder"): open_log_folder}
        box = ask(self._window, heading, detail, answers, cancel_text=self.tr("Close"))
        box.setIcon(box.Icon.Warning)
        box.finished.connect(self._finish_report)

    def _show_uncaught(self, error: BaseException) -> None:
        # An error in a paint comes back with every repaint, the one after closing its dialog included.
        if isinstance(error, InputError) or repr(error) not in self._seen:
            self._seen.add(repr(error))
            self.show(error)

    def _finish_report(self) -> None:
        self._is_reporting = False
