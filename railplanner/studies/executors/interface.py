"""What a study needs of the machines that it runs on."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import ContextVar
from typing import Self, TypeVar

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Flag

T = TypeVar("T")

abandoned: ContextVar[Flag | None] = ContextVar("abandoned", default=None)
"""An executor that cannot kill a job tells it here when nobody waits for it any more."""


class JobError(Exception):
    """One job failed, and the executor goes on. The message is for the planner."""


def describe_failure(error: BaseException) -> str:
    if isinstance(error, InputError | JobError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The run needed more memory than there is; use fewer workers."
    return f"The method failed ({type(error).__name__}: {error})."


class Executor(ABC):
    @abstractmethod
    def slots(self) -> int:
        """How many jobs can run at once just now. Raises InputError if the machines are gone for good."""

    @abstractmethod
    def submit(self, job: Callable[[], T], patience: float) -> Future[T]:
        """`job` must be picklable. One that takes more than `patience` seconds may be taken to hang, and failed."""

    @abstractmethod
    def close(self) -> None:
        """End the jobs under way and release the machines."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
