"""Shows a run's best timetable on the chart, now and as it improves."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from railplanner.analysis.comparison import Comparison, compare_timetables
from railplanner.editing.published import new_trains
from railplanner.editing.scenarios import scenario_view
from railplanner.editing.variants.scenario_edits import switch
from railplanner.gui.document import Document, Preview
from railplanner.gui.solving.result_merge import fitted
from railplanner.gui.solving.run import SolverRun
from railplanner.gui.workers.background import Background
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable


class RunPreview(QObject):
    changed = Signal(object)
    """A Run that has come onto the chart or left it."""

    def __init__(self, document: Document, background: Background, accept: Callable[[SolverRun], object]) -> None:
        super().__init__(document)
        self.run: SolverRun | None = None
        self._document, self._background, self._accept = document, background, accept
        self._is_judging = self._has_preview = False
        document.changed.connect(lambda: self.watch(None))
        document.shown_changed.connect(self._notice_other_preview)

    def watch(self, run: SolverRun | None) -> None:
        previous, self.run, self._has_preview = self.run, run, False
        if run is None or run.best is None:
            self._document.end_preview(self)
        self.refresh()
        for changed in {previous, run} - {None}:
            self.changed.emit(changed)

    def refresh(self) -> None:
        """One judging at a time: improvements that come meanwhile are skipped but for the last."""
        run, stored, present = self.run, self._document.stored, self._document.verdict
        if run is None or (best := run.best) is None or self._is_judging:
            return

        def work() -> tuple[Verdict, Comparison]:
            plan, current, new = present.plan, present.timetable, new_trains(stored)
            if elsewhere := run.elsewhere(stored):
                plan = scenario_view(stored, elsewhere)
                current, new = current_timetable(plan), new_trains(switch(stored, elsewhere))
            if run.problem.free is not None:
                new &= {train.service for train in run.problem.free}
            verdict = judge(plan, fitted(run, best.timetable, plan, current))
            verdict.scores  # noqa: B018 - worked out here, off the GUI thread
            return verdict, compare_timetables(current, verdict.timetable, new)

        def show(outcome: tuple[Verdict, Comparison] | Exception) -> None:
            self._is_judging = False
            if isinstance(outcome, Exception):
                raise outcome
            verdict, changes = outcome
            is_current = run is self.run and stored is self._document.stored
            if is_current:
                self._has_preview = True
                preview = Preview(verdict, self._caption(run, verdict), self, partial(self._accept, run), changes)
                self._document.set_preview(preview)
            if not is_current or run.best is not best:
                self.refresh()

        self._is_judging = True
        self._background.run(work, show, show)

    def _caption(self, run: SolverRun, verdict: Verdict) -> str:
        caption = self.tr("Best so far of run {0}, {1}") if run.is_active else self.tr("Result of run {0}, {1}")
        if not (verdict.is_conflict_free or run.has_placed_selection):
            caption = self.tr("Partial timetable of run {0}, {1}")
        return run.with_scenario(caption.format(run.number, run.label), self._document.stored)

    def _notice_other_preview(self) -> None:
        preview = self._document.preview
        if preview.owner is not self if preview else self._has_preview:
            self.watch(None)
