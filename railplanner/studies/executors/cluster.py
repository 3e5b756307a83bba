"""The workers of a Dask scheduler. Dask itself gives the job of a lost worker to another."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import When, stopping_on
from railplanner.processes.worker import JobError
from railplanner.studies.executors.interface import Executor
from railplanner.studies.optional_libraries import import_extra

T = TypeVar("T")

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2
_DROPPED = "The cluster dropped this run."


class DaskCluster(Executor):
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
