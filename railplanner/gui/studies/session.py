"""Runs one study at a time off the GUI thread."""

import threading
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from railplanner.gui.preferences import state_folder
from railplanner.gui.workers.background import Background
from railplanner.model.clock import DAY
from railplanner.model.project import Project
from railplanner.model.stop_criteria import Abandoned, AnyOf, Cancelled, current_stop, is_due
from railplanner.model.study import Study
from railplanner.studies.executors import open_executor
from railplanner.studies.run_queue import StudyProgress
from railplanner.studies.store import RunStore
from railplanner.studies.study_runner import StudyResult, run_study

if TYPE_CHECKING:
    from railplanner.studies.designs.design import Design

_UNUSED_RUNS_STAY = 90 * DAY


class Workload(NamedTuple):
    """What running a study would come to."""

    run_count: int
    keys: tuple[str, ...]
    """Of the runs that it begins with."""
    saved: int
    """How many of those have been made before."""


def workload_of(stored: Project, study: Study) -> Workload:
    """Slow; raises InputError if the study does not fit the project."""
    design, store = _design(stored, study), _store()
    runs = next(design.stages())
    return Workload(design.run_count, tuple(run.key for run in runs), sum(map(store.holds, runs)))


def _design(stored: Project, study: Study) -> "Design":
    # The statistics behind the designs take a second to import.
    from railplanner.studies.designs.choice import design_for

    return design_for(stored, study)


def _store() -> RunStore:
    return RunStore(state_folder("study-runs"))


class StudySession(QObject):
    state_changed = Signal()
    """It has started, is stopping or has ended."""
    failed = Signal(object)
    """The exception that kept the study from starting or from going on."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study: Study | None = None
        """The one that is running, or that `result` is of."""
        self.result: StudyResult | None = None
        self.progress: StudyProgress | None = None
        """It changes on another thread without a signal: look as often as is worth drawing."""
        self._stopped = threading.Event()
        self._background = Background(self)

    @property
    def is_running(self) -> bool:
        return self._background.is_busy

    @property
    def is_stopping(self) -> bool:
        return self.is_running and self._stopped.is_set()

    def start(self, stored: Project, study: Study, scheduler: str | None, workers: int, *, afresh: bool) -> None:
        def work() -> StudyResult:
            design, store, stop = _design(stored, study), _store(), AnyOf(Cancelled(self._stopped), current_stop())
            result = run_study(design, store, open_executor(scheduler, workers), stop, self._note, afresh=afresh)
            store.forget_unused(_UNUSED_RUNS_STAY)
            return result

        self.abandon()
        self.study = study
        self._stopped.clear()
        self._background.run(work, self._end, self._end)
        self.state_changed.emit()

    def stop(self) -> None:
        """The study still reports on the runs that are finished."""
        self._stopped.set()
        self.state_changed.emit()

    def abandon(self) -> None:
        """Ends the study, waits until its processes are gone, and forgets its results. The finished runs stay saved."""
        self._background.shut_down()
        self.progress = self.result = self.study = None
        self.state_changed.emit()

    def _note(self, progress: StudyProgress) -> None:
        if is_due(current_stop()):
            raise Abandoned
        self.progress = progress

    def _end(self, outcome: StudyResult | Exception) -> None:
        self.result = outcome if isinstance(outcome, StudyResult) else None
        self.state_changed.emit()
        if isinstance(outcome, Exception):
            self.failed.emit(outcome)
