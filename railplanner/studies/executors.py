"""Where the runs of a study are carried out: on this computer, or on a Dask cluster."""

import time
from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import Any, TypeVar

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Abandoned, TimeLimit, When, stopping_on
from railplanner.processes.pool import ProcessPool
from railplanner.processes.worker import JobError, Listener
from railplanner.solvers.search import available_cores
from railplanner.studies.optional_libraries import import_extra

T = TypeVar("T")

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2
_DROPPED = "The cluster dropped this run."


class Executor(AbstractContextManager["Executor"]):
    """What a study needs of the machines that it runs on."""

    @abstractmethod
    def slots(self) -> int:
        """How many jobs can run at once just now. Raises InputError if the machines are gone for good."""

    @abstractmethod
    def submit(self, job: Callable[[], T], timeout: float) -> Future[T]:
        """`job` must be picklable. One that takes more than `timeout` seconds may be taken to hang, and failed."""

    @abstractmethod
    def close(self) -> None:
        """End the jobs under way and release the machines."""

    def __exit__(self, *_: object) -> None:
        self.close()


def open_executor(scheduler: str | None = None, workers: int | None = None) -> Executor:
    """The Dask scheduler at that address, or else so many local processes: by default, one for each core."""
    return LocalExecutor(workers) if scheduler is None else DaskCluster(scheduler)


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


class DaskCluster(Executor):
    """Dask itself gives the job of a lost worker to another."""

    def __init__(self, address: str, connect_seconds: float = _CONNECT_SECONDS) -> None:
        self._dask = import_extra("distributed", "cluster", "Running a study on a Dask scheduler")
        self._address = address.strip()
        if not self._address:
            # Given no address, Dask would start a cluster of its own.
            raise InputError("The scheduler's address is empty; write it as tcp://HOST:PORT.")
        try:
            self._client = self._dask.Client(self._address, timeout=connect_seconds, set_as_default=False)
        except (OSError, RuntimeError, TypeError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at “{address}”. Start one with “dask scheduler” and give the address "
                "that it prints, as tcp://HOST:PORT."
            ) from None
        self._jobs: set[Any] = set()
        self._slots, self._counted_at = 0, -float("inf")

    def slots(self) -> int:
        try:
            # While Dask tries to reconnect, it fails every job that it is given.
            if self._client.status != "running":
                raise ConnectionError
            if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
                self._slots, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
        except (OSError, AttributeError, RuntimeError):
            raise InputError(
                f"The Dask scheduler at “{self._address}” no longer answers. The finished runs are saved; "
                "start the scheduler again and resume the study."
            ) from None
        return self._slots

    def submit(self, job: Callable[[], T], timeout: float) -> Future[T]:
        outcome: Future[T] = Future()
        try:
            remote = self._client.submit(partial(_run_on_worker, job), pure=False)
        except self._dask.client.ClosedClientError:
            outcome.set_exception(JobError(_DROPPED))
            return outcome
        self._jobs.add(remote)
        remote.add_done_callback(partial(self._hand_over, outcome))
        return outcome

    def close(self) -> None:
        # The scheduler cancels the jobs of a client that leaves.
        with suppress(OSError):
            self._client.close()

    def _hand_over(self, outcome: Future[Any], remote: Any) -> None:
        try:
            outcome.set_result(remote.result())
        except self._dask.KilledWorker:
            outcome.set_exception(JobError("Each worker that tried this run died; it may need more memory."))
        except Exception as error:
            outcome.set_exception(JobError(_DROPPED) if remote.cancelled() else error)
        self._jobs.discard(remote)


def _run_on_worker(job: Callable[[], T]) -> T:
    """Dask cannot kill a job, so the job is told when nobody waits for it any more."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with stopping_on(When(lambda: task.state == "cancelled")):
        return job()
