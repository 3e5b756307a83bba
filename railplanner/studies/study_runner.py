"""Runs a study from its first solve to its report."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import dataclass
from functools import partial

from railplanner.analysis.report_items import Report, Section, Text
from railplanner.model.project import Project
from railplanner.model.stop_criteria import Stop, is_due
from railplanner.model.timetable import Timetable
from railplanner.processes.worker import describe_failure
from railplanner.rules.judge import judge
from railplanner.studies.designs.design import Design
from railplanner.studies.executors import Executor
from railplanner.studies.run_queue import GRACE_SECONDS, POLL_SECONDS, QueueEntry, RunQueue, StudyProgress
from railplanner.studies.runs import FoundTimetable
from railplanner.studies.store import RunStore
from railplanner.studies.study_report import study_report


@dataclass(frozen=True)
class StudyResult:
    report: Report
    found: Sequence[FoundTimetable]
    """The timetables that the report speaks of, each judged by the rules."""
    entries: Sequence[QueueEntry]
    is_complete: bool
    """False if the study was stopped."""

    @property
    def failed(self) -> list[QueueEntry]:
        return [entry for entry in self.entries if entry.state == "failed"]


def run_study(
    design: Design,
    store: RunStore,
    executor: Executor,
    stop: Stop,
    listener: Callable[[StudyProgress], None] = lambda _: None,
    *,
    afresh: bool = False,
) -> StudyResult:
    """Blocks until the study is done or `stop` is due, and closes the executor. `afresh` ignores the saved runs."""
    queue = RunQueue(store, design.run_count, stop, listener, afresh=afresh)
    with executor:
        for runs in design.stages():
            queue.work_through(runs, executor)
            design.outcomes = {run: entry.outcome for run, entry in queue.entries.items() if entry.outcome}
            if is_due(stop):
                executor.close()
                break
        conclusion = design.conclude()
        analyses = _analyses(conclusion.analysed, executor, stop)
    entries, is_complete = list(queue.entries.values()), not is_due(stop)
    report = study_report(design, conclusion.sections, analyses, entries, is_complete=is_complete)
    return StudyResult(report, conclusion.found, entries, is_complete)


def _analyses(found: Sequence[FoundTimetable], executor: Executor, stop: Stop) -> Sequence[Section]:
    """On the executor like a run, so that a stop ends it at once and a failure costs only these sections."""
    if not found or is_due(stop):
        return []
    named = [(each.case.name, each.case.plan, each.solution.timetable) for each in found]
    future = executor.submit(partial(analyse, named), GRACE_SECONDS)
    while not wait([future], POLL_SECONDS).done:
        if is_due(stop):
            return []
    if error := future.exception():
        return [Section("Analyses", (Text(f"The analyses could not be made. {describe_failure(error)}"),))]
    return future.result()


def analyse(named: Sequence[tuple[str, Project, Timetable]]) -> Sequence[Section]:
    from railplanner.analysis.report import side_by_side_sections

    return side_by_side_sections([(name, judge(plan, timetable)) for name, plan, timetable in named])
