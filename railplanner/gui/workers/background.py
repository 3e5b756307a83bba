"""Runs short jobs off the GUI thread and hands their results back on it."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

from railplanner.model.stop_criteria import Cancelled, stopping_on

T = TypeVar("T")


class _Job(QThread):
    def __init__(
        self, work: Callable[[], Any], done: Callable[[Any], None], failed: Callable[[Exception], None], key: object
    ) -> None:
        super().__init__()
        self.work, self.done, self.failed, self.key = work, done, failed, key
        self.outcome: Any = None
        self.error: Exception | None = None
        self.cancelled = threading.Event()

    def run(self) -> None:
        try:
            with stopping_on(Cancelled(self.cancelled)):
                self.outcome = self.work()
        except Exception as error:
            self.error = error


class Background(QObject):
    failed = Signal(object)
    """The exception of a job that has no handler of its own."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: list[_Job] = []

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def run(
        self,
        work: Callable[[], T],
        done: Callable[[T], None],
        failed: Callable[[Exception], None] | None = None,
        key: object = None,
    ) -> None:
        """A newer job with the same `key`, such as its owner, cancels an older one, which then reports nothing."""
        if key is not None:
            self.cancel(key)
        job = _Job(work, done, failed or self.failed.emit, key)
        job.finished.connect(self._collect)
        self._jobs.append(job)
        job.start()

    def cancel(self, key: object) -> None:
        for job in self._jobs:
            if job.key == key:
                job.cancelled.set()

    def shut_down(self) -> None:
        for job in self._jobs:
            job.cancelled.set()
        for job in self._jobs:
            job.wait()
        self._jobs.clear()

    def _collect(self) -> None:
        job = self.sender()
        if not isinstance(job, _Job) or job not in self._jobs:
            return
        job.wait()
        self._jobs.remove(job)
        if job.cancelled.is_set():
            return
        if job.error is None:
            job.done(job.outcome)
        else:
            job.failed(job.error)
