"""Feeds runs to an executor, saves each as it finishes, and says where the study stands."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Literal

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Stop, is_due
from railplanner.processes.worker import describe_failure
from railplanner.studies.executors import Executor
from railplanner.studies.runs import FoundTimetable, RunRecord, SavedRun, StudyRun, solve_run
from railplanner.studies.store import RunStore

POLL_SECONDS = 0.1
# Covers the start of a process and the one-off compilation on a slow machine.
GRACE_SECONDS = 900

State = Literal["waiting", "running", "done", "resumed", "failed"]
"""A resumed run was saved earlier and has not been made again."""


@dataclass(frozen=True)
class QueueEntry:
    run: StudyRun
    state: State = "waiting"
    started: float = 0.0
    """On the monotonic clock."""
    outcome: RunRecord | None = None
    problem: str = ""
    """Why the run failed, or why its outcome could not be saved."""

    @property
    def best(self) -> FoundTimetable | None:
        return self.outcome.best if self.outcome else None

    @property
    def is_finished(self) -> bool:
        return self.state not in ("waiting", "running")


@dataclass(frozen=True)
class StudyProgress:
    entries: tuple[QueueEntry, ...]
    """The runs that are known so far; later ones may depend on their outcomes."""
    total: int
    slots: int

    @property
    def finished(self) -> int:
        return sum(entry.is_finished for entry in self.entries)


class RunQueue:
    def __init__(
        self, store: RunStore, total: int, stop: Stop, listener: Callable[[StudyProgress], None], *, afresh: bool
    ) -> None:
        self.entries: dict[StudyRun, QueueEntry] = {}
        self._store, self._total, self._stop, self._listener, self._afresh = store, total, stop, listener, afresh
        self._slots = 0

    def work_through(self, runs: Sequence[StudyRun], executor: Executor) -> None:
        """Returns when each run has finished or failed, or the study is stopped."""
        self._slots = executor.slots()
        self._set(*map(QueueEntry, runs))
        waiting = deque(self._unsaved(runs))
        running: dict[Future[SavedRun], list[StudyRun]] = {}
        while (waiting or running) and not is_due(self._stop):
            self._fill(executor, waiting, running)
            if not running:
                time.sleep(POLL_SECONDS)
            finished = {future: running.pop(future) for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done}
            try:
                # The cores get new work before the slow judging begins.
                self._fill(executor, waiting, running)
            finally:
                for future, twins in finished.items():
                    self._finish(twins, future)
        for twins in running.values():
            self._set(*map(QueueEntry, twins))

    def _unsaved(self, runs: Sequence[StudyRun]) -> list[list[StudyRun]]:
        """Takes up the saved runs, and groups the rest by their inputs so that twins are solved once."""
        twins: dict[str, list[StudyRun]] = {}
        for run in runs:
            if is_due(self._stop):
                break
            if not self._afresh and (outcome := self._store.load(run)):
                self._set(QueueEntry(run, "resumed", outcome=outcome))
            else:
                twins.setdefault(run.key, []).append(run)
        return list(twins.values())

    def _fill(
        self, executor: Executor, waiting: deque[list[StudyRun]], running: dict[Future[SavedRun], list[StudyRun]]
    ) -> None:
        if (slots := executor.slots()) != self._slots:
            self._slots = slots
            self._announce()
        while waiting and len(running) < slots and not is_due(self._stop):
            twins = waiting.popleft()
            running[executor.submit(partial(solve_run, twins[0]), 2 * twins[0].time_limit + GRACE_SECONDS)] = twins
            self._set(*(QueueEntry(run, "running", time.monotonic()) for run in twins))

    def _finish(self, twins: list[StudyRun], future: Future[SavedRun]) -> None:
        try:
            saved = future.result()
            problem = self._save(twins[0], saved)
            entries = [QueueEntry(run, "done", outcome=RunRecord(run, saved), problem=problem) for run in twins]
        except Exception as error:
            entries = [QueueEntry(run, "failed", problem=describe_failure(error)) for run in twins]
        self._set(*entries)

    def _save(self, run: StudyRun, saved: SavedRun) -> str:
        try:
            self._store.save(run, saved)
        except InputError as error:
            return f"The run counts, but a resumed study will have to repeat it. {error}"
        return ""

    def _set(self, *entries: QueueEntry) -> None:
        self.entries |= {entry.run: entry for entry in entries}
        self._announce()

    def _announce(self) -> None:
        self._listener(StudyProgress(tuple(self.entries.values()), self._total, self._slots))
