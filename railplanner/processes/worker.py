"""What a worker process does, and how messages travel to it and from it."""

import io
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Cancelled, stopping_on

Listener = Callable[[object], None]
STOP = b""
"""Sent in place of a job, it cancels the last one."""
_NICENESS = 10
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


class JobError(Exception):
    """One job failed, and the others go on. The message is for the planner, and the details are for the log."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details


def describe_failure(error: BaseException) -> str:
    if isinstance(error, InputError | JobError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The run needed more memory than there is; make fewer runs at once."
    return f"The method failed ({type(error).__name__}: {error})."


class Returned(NamedTuple):
    value: Any


class _YieldingBuffer(io.BytesIO):
    """Pickle keeps the GIL for a whole project unless it calls into Python, as it does here for each frame."""

    def write(self, data: Any, /) -> int:
        return super().write(data)

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size)


def encode(message: object) -> bytes:
    stream = _YieldingBuffer()
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    return stream.getvalue()


def decode(data: bytes) -> Any:
    return pickle.load(_YieldingBuffer(data))


def serve(pipe: Connection) -> None:
    """Answers each job with its messages, and last with Returned or a JobError."""
    _defer_to_parent()
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, jobs), daemon=True).start()
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock, suppress(OSError):
            pipe.send_bytes(encode(message))

    while True:
        job, cancelled = jobs.get()
        try:
            with stopping_on(Cancelled(cancelled)):
                send(Returned(decode(job)(send)))
        except Exception as error:
            # Not every exception survives pickling; its words do.
            send(JobError(describe_failure(error), "" if isinstance(error, InputError) else traceback.format_exc()))


def _listen(pipe: Connection, jobs: queue.SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    """Ends the process as soon as the parent's end of the pipe is gone."""
    cancelled = threading.Event()
    try:
        while True:
            if (data := pipe.recv_bytes()) == STOP:
                cancelled.set()
            else:
                jobs.put((data, cancelled := threading.Event()))
    finally:
        os._exit(0)


def _defer_to_parent() -> None:
    """Runs at a lower priority, so that the window stays quick while every core is searching."""
    # Ctrl+C in a terminal reaches the whole group, and the parent decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)
