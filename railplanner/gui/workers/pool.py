"""A pool of QThreads, each supervising a job in a warm process. A thread alone would not escape the GIL."""

import time
import traceback
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Qt, QThreadPool, Signal

from railplanner.gui.widgets.timers import timer
from railplanner.gui.workers.messages import Began, Compiling, Explain, Failure, Solve, WarmUp, Withdrawn
from railplanner.model.stop_criteria import Abandoned, When
from railplanner.processes.pool import ProcessPool
from railplanner.processes.worker import JobError, Listener, describe_failure
from railplanner.solvers.contract import Progress

POOL_SIZE = 6
_GRACE_SECONDS, _GRACE_SECONDS_BEFORE_BEGINNING = 4.0, 0.5
_OVERRUN_SECONDS = 60.0
_SPARE_IDLE_MS = 120_000


@dataclass(eq=False)
class Job:
    order: Solve | Explain | WarmUp
    listener: Listener
    """Gets each message of the process, on the GUI thread."""
    began_at: float | None = None
    stopped_at: float | None = None

    def is_stopped(self) -> bool:
        return self.stopped_at is not None

    def is_overdue(self) -> bool:
        now, began, stopped = time.monotonic(), self.began_at, self.stopped_at
        if stopped is not None:
            return now > stopped + (_GRACE_SECONDS_BEFORE_BEGINNING if began is None else _GRACE_SECONDS)
        limit = self.order.time_limit if isinstance(self.order, Solve) else 0
        return began is not None and now > began + limit + _OVERRUN_SECONDS


def is_last(message: object) -> bool:
    return not isinstance(message, Compiling | Began | Progress)


class SolverPool(QObject):
    """Jobs beyond its size wait for their turn."""

    compiling = Signal(bool)
    """A process has begun or ended the compilation that a new installation needs."""
    _heard = Signal(object)
    """A job and a message for it."""

    def __init__(self, parent: QObject | None = None, size: int = POOL_SIZE) -> None:
        super().__init__(parent)
        self.processes = ProcessPool()
        self._threads = QThreadPool(self)
        self._threads.setMaxThreadCount(size)
        self._waiting: list[Job] = []
        self._running: set[Job] = set()
        self._compiling: set[Job] = set()
        self._warm_up: Job | None = None
        self._heard.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        end_spares = partial(self.processes.end_idle, keep=1)
        self._spares = timer(self, _SPARE_IDLE_MS, lambda: self._threads.start(end_spares))

    def submit(self, order: Solve | Explain, listener: Listener) -> Job:
        self._waiting.append(job := Job(order, listener))
        if job is self._next_after_warm_up and self._warm_up in self._compiling:
            self._heard.emit((self._warm_up, Compiling()))
        self._dispatch()
        return job

    def is_waiting(self, job: Job) -> bool:
        return job in self._waiting and job is not self._next_after_warm_up

    def stop(self, job: Job) -> None:
        job.stopped_at = job.stopped_at or time.monotonic()
        if job in self._waiting:
            self._waiting.remove(job)
            job.listener(Withdrawn())

    def warm_up(self, method: str) -> None:
        if not self._running:
            self._warm_up = Job(WarmUp(method), self._hear_warm_up)
            self._start(self._warm_up)

    def shut_down(self) -> None:
        self._waiting.clear()
        self._running.clear()
        self._spares.stop()
        self.processes.close()
        self._threads.waitForDone()

    @property
    def _next_after_warm_up(self) -> Job | None:
        """It waits for the process that is warming up, since a new one would do the same work over again."""
        return self._waiting[0] if self._waiting and self._warm_up in self._running else None

    def _hear_warm_up(self, message: object) -> None:
        if isinstance(message, Compiling) and (job := self._next_after_warm_up):
            job.listener(message)

    def _dispatch(self) -> None:
        for job in [job for job in self._waiting if job is not self._next_after_warm_up]:
            if len(self._running) < self._threads.maxThreadCount():
                self._waiting.remove(job)
                self._start(job)

    def _start(self, job: Job) -> None:
        self._running.add(job)
        self._threads.start(partial(self._supervise, job))

    def _supervise(self, job: Job) -> None:
        """Runs on a thread of the pool."""

        def hear(message: object) -> None:
            if isinstance(message, Began):
                job.began_at = time.monotonic()
            self._heard.emit((job, message))

        try:
            hear(self.processes.run(job.order, hear, stop=When(job.is_stopped), deadline=When(job.is_overdue)))
        except Abandoned:
            hear(Withdrawn())
        except JobError as error:
            hear(Failure(str(error), error.details))
        except Exception as error:
            hear(Failure(describe_failure(error), traceback.format_exc()))

    def _pass_on(self, heard: tuple[Job, object]) -> None:
        job, message = heard
        if job not in self._running:
            return
        was_compiling = bool(self._compiling)
        (self._compiling.add if isinstance(message, Compiling) else self._compiling.discard)(job)
        if was_compiling != bool(self._compiling):
            self.compiling.emit(not was_compiling)
        if is_last(message):
            self._running.remove(job)
            self._spares.start()
            self._dispatch()
        job.listener(message)
