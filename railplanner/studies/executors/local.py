"""The cores of this computer."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from railplanner.model.stop_criteria import Abandoned, TimeLimit
from railplanner.processes.pool import ProcessPool
from railplanner.processes.worker import JobError, Listener
from railplanner.solvers.search import available_cores
from railplanner.studies.executors.interface import Executor

T = TypeVar("T")


class LocalExecutor(Executor):
    def __init__(self, size: int | None = None) -> None:
        self._size = size or available_cores()
        self._threads = ThreadPoolExecutor(self._size, thread_name_prefix="study")
        self._processes = ProcessPool()

    def slots(self) -> int:
        return self._size

    def submit(self, job: Callable[[], T], timeout: float) -> Future[T]:
        return self._threads.submit(self._supervise, job, timeout)

    def close(self) -> None:
        self._processes.close()
        self._threads.shutdown(cancel_futures=True)

    def _supervise(self, job: Callable[[], T], timeout: float) -> T:
        try:
            return self._processes.run(partial(_without_messages, job), deadline=TimeLimit(timeout))
        except Abandoned:
            raise JobError("The run went on far beyond its time limit and was ended.") from None


def _without_messages(job: Callable[[], T], _: Listener) -> T:
    return job()
