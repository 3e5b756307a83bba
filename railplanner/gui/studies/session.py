"""Runs one study at a time off the GUI thread."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from railplanner.gui.preferences import state_folder
from railplanner.model.clock import DAY
from railplanner.model.project import Project
from railplanner.model.study import Study
from railplanner.studies.executors.choice import open_executor
from railplanner.studies.run_queue import Standing
from railplanner.studies.store import RunStore
from railplanner.studies.study_runner import Findings, conduct

if TYPE_CHECKING:
    from railplanner.studies.designs.design import Design

_UNUSED_RUNS_STAY = 90 * DAY


class Prospect(NamedTuple):
    """What running a study would come to."""

    run_count: int
    keys: tuple[str, ...]
    """Of the runs that it begins with."""
    saved: int
    """How many of those have been made before."""


def prospect_of(stored: Project, study: Study) -> Prospect:
    """Slow; raises InputError if the study does not fit the project."""
    design, store = _design(stored, study), _store()
    runs = next(design.stages())
    return Prospect(design.run_count, tuple(run.key for run in runs), sum(map(store.holds, runs)))


def _design(stored: Project, study: Study) -> "Design":
    # The statistics behind the designs take a second to import.
    from railplanner.studies.designs.choice import design_for

    return design_for(stored, study)


def _store() -> RunStore:
    return RunStore(state_folder("study-runs"))


class _Abandoned(Exception):
    """Nobody will read the report."""


class _Conductor(QThread):
    def __init__(self, work: Callable[["_Conductor"], Findings]) -> None:
        super().__init__()
        self._work = work
        self.stop, self.is_abandoned = threading.Event(), False
        self.standing: Standing | None = None
        self.outcome: Findings | Exception | None = None

    def note(self, standing: Standing) -> None:
        if self.is_abandoned:
            raise _Abandoned
        self.standing = standing

    def run(self) -> None:
        try:
            self.outcome = self._work(self)
        except Exception as error:
            self.outcome = error


class StudySession(QObject):
    state_changed = Signal()
    """It has started, is stopping or has ended."""
    failed = Signal(object)
    """The exception that kept the study from starting or from going on."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study: Study | None = None
        """The one that is running, or that `findings` are of."""
        self.findings: Findings | None = None
        self._conductor: _Conductor | None = None
        self._last_standing: Standing | None = None

    @property
    def is_running(self) -> bool:
        return self._conductor is not None

    @property
    def is_stopping(self) -> bool:
        return self._conductor is not None and self._conductor.stop.is_set()

    @property
    def standing(self) -> Standing | None:
        """It changes on another thread without a signal: look as often as is worth drawing."""
        return self._conductor.standing if self._conductor else self._last_standing

    def start(self, stored: Project, study: Study, scheduler: str | None, workers: int, *, afresh: bool) -> None:
        def work(conductor: _Conductor) -> Findings:
            design, store = _design(stored, study), _store()
            findings = conduct(
                design, store, open_executor(scheduler, workers), conductor.stop, conductor.note, afresh=afresh
            )
            store.forget_unused(_UNUSED_RUNS_STAY)
            return findings

        self.abandon()
        self.study, self._conductor = study, _Conductor(work)
        self._conductor.finished.connect(self._collect)
        self._conductor.start()
        self.state_changed.emit()

    def stop(self) -> None:
        if self._conductor:
            self._conductor.stop.set()
            self.state_changed.emit()

    def abandon(self) -> None:
        """Ends the study, waits until its processes are gone, and forgets its results. The finished runs stay saved."""
        if conductor := self._conductor:
            conductor.is_abandoned = True
            conductor.stop.set()
            conductor.wait()
        self._conductor = self._last_standing = self.findings = self.study = None
        self.state_changed.emit()

    def _collect(self) -> None:
        if (conductor := self._conductor) is None or self.sender() is not conductor:
            return
        conductor.wait()
        self._conductor, self._last_standing = None, conductor.standing
        self.findings = conductor.outcome if isinstance(conductor.outcome, Findings) else None
        self.state_changed.emit()
        if isinstance(conductor.outcome, Exception):
            self.failed.emit(conductor.outcome)
