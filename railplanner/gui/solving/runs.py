"""Starts solves of the open project, and lets the planner take what they find."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from railplanner.editing.published import new_trains, released_timetable
from railplanner.editing.relax_constraints import in_slot
from railplanner.editing.scenarios import active_scenario
from railplanner.editing.variants.resolution import timetable_of
from railplanner.gui.document import Document
from railplanner.gui.phrases import breach_summary, some_names
from railplanner.gui.solving.result_merge import MergedResult, is_outdated, may_replace, merge
from railplanner.gui.solving.run import Phase, SolverRun
from railplanner.gui.solving.run_preview import RunPreview
from railplanner.gui.widgets.questions import ask
from railplanner.gui.workers.background import Background
from railplanner.gui.workers.messages import Began, Compiling, Explain, Failure, Reasons, Solve
from railplanner.gui.workers.pool import Job, SolverPool
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.judge import Verdict
from railplanner.solvers.contract import Problem, Progress, Rejection, Result, SettingValue, Solution
from railplanner.solvers.methods import method_named
from railplanner.solvers.partial_timetables import unplaced_services, without_needless_changes
from railplanner.solvers.settings import resolve_settings

_log = logging.getLogger(__name__)


def _bare_plan(plan: Plan) -> Plan:
    """Without the variants, approvals and timetables of a project, which a solver has no use for."""
    return Plan(**{name: getattr(plan, name) for name in Plan.__struct_fields__})


def _unplaced(problem: Problem, best: Solution) -> tuple[list[str], Timetable]:
    services = unplaced_services(problem, best)
    return services, without_needless_changes(problem, best.timetable, services) if services else best.timetable


class Runs(QObject):
    """Each signal carries a Run."""

    added = Signal(object)
    updated = Signal(object)
    finished = Signal(object)
    """Its `result` is set, even if it was stopped or has failed; `result.best` may be None."""
    accepted = Signal(object)
    removed = Signal(object)
    needs_decision = Signal(object)
    """A run that was to be accepted at once did not fully succeed."""
    asked_for = Signal(object)
    """The planner wants to see its result."""

    def __init__(self, window: QWidget, document: Document, background: Background) -> None:
        super().__init__(window)
        self.all: list[SolverRun] = []
        self.pool = SolverPool(self)
        self.preview = RunPreview(document, background, self.accept)
        self.preview.changed.connect(self.updated)
        self._window, self._document, self._background = window, document, background
        self._jobs: dict[SolverRun, Job] = {}
        self._started = 0
        self.never_earlier = True
        """Whether runs keep approved and imported trains from running earlier at public stops."""
        document.opened.connect(self._start_afresh)
        document.undo_stack.indexChanged.connect(self._notice_undo)

    @property
    def active(self) -> list[SolverRun]:
        return [run for run in self.all if run.is_active]

    @property
    def undecided(self) -> list[SolverRun]:
        """Those with a new timetable that the planner has neither taken nor passed over."""

        def present(run: SolverRun) -> Timetable | None:
            elsewhere = run.elsewhere(self._document.stored)
            return timetable_of(self._document.stored, elsewhere) if elsewhere else self._document.timetable

        return [run for run in self.all if run.best and not run.is_passed_over and run.best.timetable != present(run)]

    def confirm_leaving(self, then: Callable[[], object]) -> None:
        if not (undecided := self.undecided):
            then()
            return
        run = undecided[-1]
        label = run.with_scenario(run.label, self._document.stored)
        question = self.tr("The result of run {0}, {1}, has not been accepted.").format(run.number, label)
        show: Callable[[], object] = partial(self.asked_for.emit, run)
        answers = {self.tr("Show the result"): show, self.tr("Discard it"): then}
        ask(self._window, question, self.tr("Runs are not saved with the project, so it would be lost."), answers)

    def start(
        self,
        method: str,
        *,
        time_limit: float,
        seed: int = 0,
        start: Timetable | None = None,
        free: Iterable[TrainId] | None = None,
        settings: Mapping[str, SettingValue] | None = None,
        label: str | None = None,
        accept_at_once: bool = False,
    ) -> SolverRun:
        """By default it starts from the current timetable. `label` also names the undo step."""
        document, chosen = self._document, method_named(method)
        resolve_settings(chosen.settings, settings or {})
        if not document.project.services:
            raise InputError(self.tr("There is nothing to solve yet. Add a service first."))
        if start is None:
            start = document.project.timetable if free is None else document.timetable
        trains = None if free is None else frozenset(free)
        problem = Problem(
            document.project,
            start if start and start.paths else None,
            trains,
            dict(settings or {}),
            published=released_timetable(document.stored) if self.never_earlier else None,
            new=new_trains(document.stored),
        )
        self._started += 1
        scenario = active_scenario(document.stored)
        run = SolverRun(
            self._started, label or chosen.title, method, seed, time_limit, problem, document.timetable, scenario
        )
        run.accept_at_once = accept_at_once
        order = Solve(replace(problem, plan=_bare_plan(problem.plan)), method, time_limit, seed)
        self._jobs[run] = self.pool.submit(order, partial(self._on_message, run))
        if self.pool.is_waiting(self._jobs[run]):
            run.phase = Phase.WAITING
        self.all.append(run)
        if not accept_at_once:
            self.preview.watch(run)
        self.added.emit(run)
        return run

    def explain_rejections(
        self, plan: Plan, timetable: Timetable, listener: Callable[[object], None], only: tuple[str, ...] | None = None
    ) -> Job:
        """The listener gets the answers to an Explain, of `only` those services if any are given."""
        return self.pool.submit(Explain(Problem(_bare_plan(plan), timetable), only), listener)

    def take_slot(self, plan: Plan, timetable: Timetable, rejection: Rejection) -> None:
        """One undo step, which makes the timetable that the slot was found in the current one. Its run is done with."""
        document = self._document
        shown = ((run, each) for run in self.all if run.best for each in (run.slot_base, run.best.timetable))
        source = next((run for run, each in shown if each is timetable), None)
        is_current = timetable == document.timetable or (source and source.before == document.timetable)
        if not (is_current and plan.has_rules_of(document.project)):
            raise InputError(self.tr("The project has changed since this slot was found. Solve again."))
        label = self.tr("Give {0} the nearest slot").format(rejection.service)
        document.edit(label, in_slot(document.project, timetable, rejection.slot))
        if source:
            self.discard(source)
        document.reveal(*(path.train for path in rejection.slot))

    def stop(self, run: SolverRun) -> None:
        """It keeps the best timetable so far."""
        if run.is_active:
            run.phase, run.was_stopped = Phase.STOPPING, True
            self.updated.emit(run)
            self.pool.stop(self._jobs[run])

    def stop_all(self) -> None:
        for run in self.active:
            self.stop(run)

    def discard(self, run: SolverRun) -> None:
        if run is self.preview.run:
            self.preview.watch(None)
        self.all.remove(run)
        self.stop(run)
        if run.unplaced and run in self._jobs:
            self.pool.stop(self._jobs[run])
        self.removed.emit(run)

    def discard_all(self) -> None:
        for run in self.all[::-1]:
            self.discard(run)

    def accept(self, run: SolverRun) -> None:
        """One undo step. It first stops the run, goes to its scenario, and asks if that has changed meanwhile."""
        run.is_wanted = run.is_active
        self.stop(run)
        if run.is_active or run.best is None:
            return
        if elsewhere := run.elsewhere(self._document.stored):
            self._document.switch_to(elsewhere)
        found, present = run.best.timetable, self._document.verdict
        if is_outdated(run, present.plan, present.timetable) and not any(
            may_replace(run, other, present) for other in self.all
        ):
            self._background.run(partial(merge, run, found, present), partial(self._ask, run, present), key="accept")
        else:
            self._take(run, found, present)

    def _ask(self, run: SolverRun, present: Verdict, merged: MergedResult) -> None:
        def taking(verdict: Verdict) -> partial[None]:
            return partial(self._take, run, verdict.timetable, present)

        theirs, mine = merged.solver_wins, merged.planner_wins
        if merged.contested:
            names = some_names([present.plan.train_name(train) for train in merged.contested])
            detail = self.tr("You changed {0}.\n\nKeeping your paths gives: {1}.\nReplacing them gives: {2}.")
            detail = detail.format(names, breach_summary(mine).lower(), breach_summary(theirs).lower())
            answers = {self.tr("Keep my paths"): taking(mine), self.tr("Replace them"): taking(theirs)}
        else:
            detail = self.tr("Your changes stay. Judged against the project as it is now, the result is: {0}.")
            detail, answers = detail.format(breach_summary(theirs).lower()), {self.tr("Accept"): taking(theirs)}
        if run in self.all:
            ask(self._window, self.tr("The project has changed since this run began."), detail, answers)

    def _take(self, run: SolverRun, timetable: Timetable, present: Verdict) -> None:
        if present is not self._document.verdict:
            self.accept(run)
            return
        label = run.label if run.accept_at_once else self.tr("Accept the result of {0}").format(run.label)
        before = self._document.stored
        self._document.edit_timetable(label, timetable)
        run.made_a_step = self._document.stored is not before
        run.accepted_at = self._document.undo_stack.index()
        for other in [run] if run.accept_at_once else self.all:
            if not other.elsewhere(self._document.stored):
                other.is_passed_over = not other.is_active
        self.preview.watch(None)
        self.updated.emit(run)
        self.accepted.emit(run)

    def _on_message(self, run: SolverRun, message: object) -> None:
        shown = run.best
        match message:
            case Compiling() | Began():
                began = isinstance(message, Began)
                run.began_at = time.monotonic() if began else None
                if run.phase is not Phase.STOPPING:
                    run.phase = Phase.SEARCHING if began else Phase.COMPILING
            case Progress():
                run.note(message)
            case _:
                self._end(run, message)
        if run not in self.all:
            return
        if run is self.preview.run and (run.best is not shown or not run.is_active):
            self.preview.refresh()
        self.updated.emit(run)
        if not run.is_active:
            self.finished.emit(run)
            if run.is_wanted:
                self._document.after_gesture(partial(self.accept, run))
            elif run.accept_at_once or run.problem.free is not None:
                self._background.run(run.places_selection, partial(self._after_selection_judged, run))
            if run.best and not run.is_wanted:
                work = partial(_unplaced, run.problem, run.best)
                self._background.run(work, partial(self._explain_unplaced, run))

    def _explain_unplaced(self, run: SolverRun, found: tuple[list[str], Timetable]) -> None:
        def on_message(message: object) -> None:
            if not isinstance(message, Compiling):
                del self._jobs[run]
                run.rejections = message.found if isinstance(message, Reasons) else []
                self.updated.emit(run)

        services, run.slot_base = found
        if services and run in self.all:
            run.unplaced = tuple(services)
            self.updated.emit(run)
            self._jobs[run] = self.explain_rejections(run.problem.plan, run.slot_base, on_message, run.unplaced)

    def _end(self, run: SolverRun, message: object) -> None:
        if isinstance(message, Failure):
            run.failure = message.message
            _log.error("Run of %s: %s %s", run.method, message.message, message.details)
        run.result = message if isinstance(message, Result) else run.result_so_far()
        run.best, run.phase = run.result.best, Phase.ENDED
        del self._jobs[run]

    def _after_selection_judged(self, run: SolverRun, has_placed_selection: bool) -> None:
        if run not in self.all:
            return
        run.has_placed_selection = has_placed_selection
        self.updated.emit(run)
        is_conflict_free = run.problem.free is None and run.best is not None and not run.best.breaches
        if run.accept_at_once and (has_placed_selection or is_conflict_free):
            self._document.after_gesture(partial(self.accept, run))
        elif run.accept_at_once:
            self.preview.watch(run)
            self.needs_decision.emit(run)
        elif run is self.preview.run:
            self.preview.refresh()

    def _start_afresh(self) -> None:
        self.discard_all()
        self._started, self.never_earlier = 0, True

    def _notice_undo(self, index: int) -> None:
        for run in self.all:
            if run.accepted_at is not None and index < run.accepted_at:
                run.accepted_at = None
                self.updated.emit(run)
