"""A pool of warm processes, each supervised by the thread that has borrowed it.

The standard library's pool fails every job when one process dies, and can neither hear from a job nor end it.
"""

import multiprocessing
import threading
from collections.abc import Callable
from typing import TypeVar, cast

from railplanner.model.stop_criteria import NEVER, Abandoned, Stop, is_due
from railplanner.processes.worker import STOP, JobError, Listener, Returned, decode, encode, serve

T = TypeVar("T")
_POLL_SECONDS = 0.05
_LOST = "The process of this run ended unexpectedly; it may have run out of memory."


class WorkerProcess:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=serve, args=(far_end,), name="railplanner-worker", daemon=True)
        with far_end:
            self.process.start()

    def supervise(self, job: bytes, listener: Listener, stop: Stop, deadline: Stop) -> Returned | JobError:
        self._pipe.send_bytes(job)
        while not is_due(deadline):
            if is_due(stop):
                self._pipe.send_bytes(STOP)
                stop = NEVER
            if self._pipe.poll(_POLL_SECONDS):
                if isinstance(message := decode(self._pipe.recv_bytes()), Returned | JobError):
                    return message
                listener(message)
        raise Abandoned

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self._pipe.close()


class ProcessPool:
    """It grows to the number of threads that call `run` at once."""

    def __init__(self) -> None:
        self.busy: list[WorkerProcess] = []
        self.idle: list[WorkerProcess] = []
        self._lock = threading.Lock()
        self._is_closed = False

    def run(
        self,
        job: Callable[[Listener], T],
        listener: Listener = lambda _: None,
        *,
        stop: Stop = NEVER,
        deadline: Stop = NEVER,
    ) -> T:
        """Blocks while a process does the job, which must be picklable. Raises JobError if either fails.

        What the job gives to its argument reaches `listener`, and `stop` reaches it as its `current_stop()`.
        At `deadline` the process is killed, and Abandoned is raised.
        """
        data, outcome, worker = encode(job), None, self._borrow()
        try:
            outcome = worker.supervise(data, listener, stop, deadline)
        except (EOFError, OSError) as error:
            worker.process.join(_POLL_SECONDS)
            raise JobError(_LOST, f"{error!r}; exit code {worker.process.exitcode}") from None
        finally:
            self._give_back(worker, is_reusable=outcome is not None)
        if isinstance(outcome, JobError):
            raise outcome
        return cast(T, outcome.value)

    def end_idle(self, keep: int = 0) -> None:
        with self._lock:
            while len(self.idle) > keep:
                self.idle.pop(0).end()

    def close(self) -> None:
        """The jobs under way fail at once, and no process is left when their threads have returned."""
        with self._lock:
            self._is_closed = True
            for worker in self.busy:
                worker.process.kill()
        self.end_idle()

    def _borrow(self) -> WorkerProcess:
        with self._lock:
            if self._is_closed:
                raise Abandoned
            while self.idle and not self.idle[-1].process.is_alive():
                self.idle.pop().end()
            self.busy.append(self.idle.pop() if self.idle else WorkerProcess())
            return self.busy[-1]

    def _give_back(self, worker: WorkerProcess, *, is_reusable: bool) -> None:
        with self._lock:
            self.busy.remove(worker)
            if is_reusable and not self._is_closed:
                self.idle.append(worker)
                return
        worker.end()
