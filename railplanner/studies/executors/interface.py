"""What a study needs of the machines that it runs on."""

from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager
from typing import TypeVar

T = TypeVar("T")


class Executor(AbstractContextManager["Executor"]):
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
