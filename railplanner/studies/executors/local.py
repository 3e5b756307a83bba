"""A pool of processes on this computer.

The standard library's pool fails every job when one process dies and cannot end a job under way, so here each
thread of a thread pool supervises a process of its own.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection
from typing import TypeVar, cast

from railplanner.solvers.search import available_cores
from railplanner.studies.executors.interface import Executor, JobError, describe_failure
from railplanner.studies.executors.priority import defer_to_parent

T = TypeVar("T")


class LocalPool(Executor):
    """Processes start when first needed and then stay warm."""

    def __init__(self, size: int | None = None) -> None:
        self._size = size or available_cores()
        self._threads = ThreadPoolExecutor(self._size, thread_name_prefix="study")
        self._lock = threading.Lock()
        self._workers: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._closed = False

    def slots(self) -> int:
        return self._size

    def submit(self, job: Callable[[], T], patience: float) -> Future[T]:
        return self._threads.submit(self._supervise, job, patience)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in list(self._workers):
            self._retire(worker)

    def _supervise(self, job: Callable[[], T], patience: float) -> T:
        worker = self._take_worker()
        try:
            worker.pipe.send(job)
            answer = worker.pipe.recv() if worker.pipe.poll(patience) else None
        except (EOFError, OSError):
            self._retire(worker)
            raise JobError("The process of this run ended unexpectedly; it may have run out of memory.") from None
        if answer is None:
            self._retire(worker)
            raise JobError("The run went on far beyond its time limit and was ended.")
        with self._lock:
            self._idle.append(worker)
        if isinstance(answer, JobError):
            raise answer
        return cast(T, answer[0])

    def _take_worker(self) -> "_Worker":
        with self._lock:
            if self._closed:
                raise JobError("The study was stopped.")
            while self._idle:
                if (worker := self._idle.pop()).process.is_alive():
                    return worker
            worker = _Worker()
            self._workers.add(worker)
            return worker

    def _retire(self, worker: "_Worker") -> None:
        with self._lock:
            self._workers.discard(worker)
            worker.process.kill()
            worker.process.join()
            worker.pipe.close()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), name="railplanner study", daemon=True)
        self.process.start()
        far_end.close()


def _serve(pipe: Connection) -> None:
    defer_to_parent()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            pipe.send(_answer(pipe.recv()))
    except (EOFError, OSError):
        return


def _answer(job: Callable[[], T]) -> tuple[T] | JobError:
    try:
        return (job(),)
    except Exception as error:
        # Not every exception survives pickling; its words do.
        return JobError(describe_failure(error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
