"""A pool of threads, each supervising a warm solver process. A thread alone would not escape the GIL."""

import math
import multiprocessing
import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from multiprocessing.process import BaseProcess

from PySide6.QtCore import QObject, QThread, Signal

from railplanner.gui.workers import child
from railplanner.gui.workers.messages import (
    Began,
    Compiling,
    Explain,
    Failure,
    Pipe,
    Solve,
    StopNow,
    Warmed,
    WarmUp,
    Withdrawn,
    receive,
    send,
)
from railplanner.solvers.contract import Progress

POOL_SIZE = 6
_POLL_SECONDS = 0.05
_STOP_GRACE_SECONDS = 4.0
_OVERRUN_SECONDS = 60.0
_SPARE_IDLE_SECONDS = 120.0


@dataclass(eq=False)
class Job:
    order: Solve | Explain
    listener: Callable[[object], None]
    """Gets each message of the process, on the GUI thread."""
    stopped: threading.Event = field(default_factory=threading.Event)


def is_last(message: object) -> bool:
    return not isinstance(message, Compiling | Warmed | Began | Progress)


class Worker(QThread):
    heard = Signal(object)
    """A job and a message for it."""
    compiling = Signal(bool)

    def __init__(self, is_spare: bool) -> None:
        super().__init__()
        self.job: Job | None = None
        """Set and read on the GUI thread only."""
        self.process: BaseProcess | None = None
        self._pipe: Pipe | None = None
        self._is_compiling = False
        self._idle_limit = _SPARE_IDLE_SECONDS if is_spare else None
        self._orders: queue.SimpleQueue[Job | WarmUp | None] = queue.SimpleQueue()
        self._quitting = threading.Event()

    def give(self, order: Job | WarmUp) -> None:
        self._orders.put(order)

    def end(self) -> None:
        self._quitting.set()
        self._orders.put(None)
        # The thread may be blocked on a full pipe, which only the end of the process frees.
        if process := self.process:
            process.kill()
        self.wait()

    def run(self) -> None:
        while not self._quitting.is_set():
            try:
                order = self._orders.get(timeout=self._idle_limit)
            except queue.Empty:
                self._end_process()
                continue
            try:
                if isinstance(order, WarmUp):
                    self._warm_up(order)
                elif order is not None:
                    self.heard.emit((order, self._supervise(order)))
            except Exception as error:
                details = f"{error!r}; exit code {self._end_process()}"
                if isinstance(order, Job):
                    message = self.tr("The solver's process ended unexpectedly; memory may have run out.")
                    self.heard.emit((order, Failure(message, details)))
        self._end_process()

    def _warm_up(self, order: WarmUp) -> None:
        """Listens only until the next order comes, whose supervision hears the rest."""
        send(pipe := self._open_pipe(), order)
        while self._orders.empty():
            if pipe.poll(_POLL_SECONDS) and isinstance(self._receive(pipe), Warmed):
                return

    def _receive(self, pipe: Pipe) -> object:
        message = receive(pipe)
        self._set_compiling(isinstance(message, Compiling))
        return message

    def _set_compiling(self, is_compiling: bool) -> None:
        if is_compiling != self._is_compiling:
            self._is_compiling = is_compiling
            self.compiling.emit(is_compiling)

    def _supervise(self, job: Job) -> object:
        """Passes messages on, and returns the last."""
        pipe = self._open_pipe()
        send(pipe, job.order)
        if self._is_compiling:
            self.heard.emit((job, Compiling()))
        began, told_to_stop, deadline = False, False, math.inf
        while not self._quitting.is_set() and time.monotonic() < deadline:
            if job.stopped.is_set() and not told_to_stop:
                send(pipe, StopNow())
                told_to_stop, deadline = True, time.monotonic() + (_STOP_GRACE_SECONDS if began else 0.5)
            if pipe.poll(_POLL_SECONDS):
                if is_last(message := self._receive(pipe)):
                    return message
                if isinstance(message, Began) and isinstance(job.order, Solve):
                    allowed = _STOP_GRACE_SECONDS if told_to_stop else job.order.time_limit + _OVERRUN_SECONDS
                    began, deadline = True, time.monotonic() + allowed
                if not isinstance(message, Warmed):
                    self.heard.emit((job, message))
        self._end_process()
        return Withdrawn()

    def _open_pipe(self) -> Pipe:
        if self._pipe is None or self.process is None or not self.process.is_alive():
            self._end_process()
            context = multiprocessing.get_context("spawn")
            mine, theirs = context.Pipe()
            process = context.Process(target=child.serve, args=(theirs,), name="railplanner-solver", daemon=True)
            with theirs:
                process.start()
            self.process, self._pipe = process, mine
        return self._pipe

    def _end_process(self) -> int | None:
        self._set_compiling(False)
        process, pipe, self.process, self._pipe = self.process, self._pipe, None, None
        if process is None or pipe is None:
            return None
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode


class SolverPool(QObject):
    """Jobs beyond its size wait for their turn."""

    compiling = Signal(bool)
    """A process has begun or ended the compilation that a new installation needs."""

    def __init__(self, parent: QObject | None = None, size: int = POOL_SIZE) -> None:
        super().__init__(parent)
        self.workers: list[Worker] = []
        self._size = size
        self._waiting: deque[Job] = deque()

    def submit(self, order: Solve | Explain, listener: Callable[[object], None]) -> Job:
        self._waiting.append(job := Job(order, listener))
        self._dispatch()
        return job

    def is_waiting(self, job: Job) -> bool:
        return job in self._waiting

    def stop(self, job: Job) -> None:
        job.stopped.set()
        if job in self._waiting:
            self._waiting.remove(job)
            job.listener(Withdrawn())

    def warm_up(self, method: str) -> None:
        if worker := self._idle_worker():
            worker.give(WarmUp(method))

    def shut_down(self) -> None:
        self._waiting.clear()
        for worker in self.workers:
            worker.end()
        self.workers.clear()

    def _idle_worker(self) -> Worker | None:
        if idle := [worker for worker in self.workers if worker.job is None]:
            return next((worker for worker in idle if worker.process), idle[0])
        if len(self.workers) == self._size:
            return None
        self.workers.append(worker := Worker(is_spare=bool(self.workers)))
        worker.heard.connect(self._pass_on)
        worker.compiling.connect(self.compiling)
        worker.start()
        return worker

    def _dispatch(self) -> None:
        while self._waiting and (worker := self._idle_worker()):
            worker.job = self._waiting.popleft()
            worker.give(worker.job)

    def _pass_on(self, heard: tuple[Job, object]) -> None:
        job, message = heard
        worker = next((worker for worker in self.workers if worker.job is job), None)
        if worker is None:
            return
        if is_last(message):
            worker.job = None
            self._dispatch()
        job.listener(message)
