"""What the planner can do with a study's findings: look at a timetable, keep it, and save the report."""

from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, cast

from railplanner.editing.variants.scenario_edits import switch
from railplanner.gui.document import Preview
from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.reports.saving import ask_to_save_report, save_with
from railplanner.gui.studies.session import StudySession
from railplanner.gui.widgets.file_dialogs import choose_folder, file_stem
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.breach_messages import counted
from railplanner.rules.judge import Verdict, judge
from railplanner.studies.result_adoption import take_fronts, take_timetable
from railplanner.studies.runs import FoundTimetable
from railplanner.studies.score_labels import describe, score_for
from railplanner.studies.study_runner import StudyResult

if TYPE_CHECKING:
    from railplanner.gui.compare.fronts_pane import FrontsPane


class Results:
    def __init__(self, window: MainWindow, session: StudySession) -> None:
        self._window, self._document, self._session = window, window.document, session

    def show_timetable(self, found: object) -> None:
        """The analyses in a report have keys of their own, which lead to no timetable."""
        if not isinstance(found, FoundTimetable):
            return
        plan = found.case.plan
        scores = describe(found, [score_for(objective, [plan]) for objective in plan.objectives])

        def show(verdict: Verdict) -> None:
            accept = partial(self._keep_timetable, found, scores)
            self._document.set_preview(Preview(verdict, f"{found.case.name}: {scores}", self, accept))
            self._window.show_pane("chart")

        self._window.background.run(partial(judge, plan, found.solution.timetable), show, key="study-timetable")

    def keep_fronts(self) -> None:
        if not (result := self._session.result):
            return
        before = self._document.stored

        def keep(taken: tuple[Project, list[ScenarioId]]) -> None:
            if self._document.stored is not before:
                self.keep_fronts()
                return
            self._document.edit_stored(tr("Keep the study's fronts"), taken[0])
            self._window.show_status(tr("Kept {0}.").format(counted(len(taken[1]), tr("front"), tr("fronts"))))
            cast("FrontsPane", self._window.show_pane("fronts")).show_scenarios(taken[1])

        work = partial(take_fronts, before, result.found, result.report.title)
        self._window.background.run(work, keep, key="study-fronts")

    def ask_to_save(self, suffix: str) -> None:
        if result := self._session.result:
            ask_to_save_report(self._window, result.report, suffix)

    def ask_for_folder(self) -> None:
        if result := self._session.result:
            choose_folder(self._window, tr("Save the report and all timetables"), partial(self.save_all, result))

    def save_all(self, result: StudyResult, parent: Path) -> None:
        """In a new folder there, so that nothing of the planner's is overwritten."""
        stem = file_stem(result.report.title)
        folders = (parent / (stem if copy == 1 else f"{stem}-{copy}") for copy in count(1))
        folder = next(each for each in folders if not each.exists())

        save_with(self._window, on_demand("railplanner.studies.output:write_result", result), folder)

    def _keep_timetable(self, found: FoundTimetable, scores: str) -> None:
        stored, scenario = take_timetable(self._document.stored, found, tr("Study: {0}").format(scores))
        self._document.edit_stored(tr("Keep a timetable of the study"), switch(stored, scenario))
        self._document.end_preview(self)
