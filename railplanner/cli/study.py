"""railplanner study"""

from pathlib import Path
from typing import Annotated

import typer
from msgspec.structs import replace

from railplanner.cli.common import EXIT_BROKEN_RULE, ProjectArgument, option, say
from railplanner.exchange.project_file import load_project
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Cancelled, interrupt_flag
from railplanner.model.study import MAX_TIME_LIMIT
from railplanner.studies.designs.choice import design_for
from railplanner.studies.designs.design import Design
from railplanner.studies.executors import open_executor
from railplanner.studies.output import write_result
from railplanner.studies.run_queue import StudyProgress
from railplanner.studies.runs import StudyRun
from railplanner.studies.score_labels import describe
from railplanner.studies.store import RunStore, make_folder
from railplanner.studies.study_report import result_text
from railplanner.studies.study_runner import run_study


def study(
    project: ProjectArgument,
    out: Annotated[Path, option("DIR", "The folder for the runs, the timetables and the report.")],
    time_limit: Annotated[float | None, option("S", "Seconds for each run, in place of the study's own limit.")] = None,
    workers: Annotated[int | None, option("N", "Runs at once. Default: one for each core.", min=1, max=256)] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler, not on this computer.")] = None,
    afresh: Annotated[bool, typer.Option("--afresh", help="Repeat the runs that DIR already holds.")] = False,
) -> None:
    if workers and scheduler is not None:
        raise InputError("--workers counts the processes on this computer; leave it out with --scheduler.")
    if time_limit is not None and not 0 < time_limit <= MAX_TIME_LIMIT:
        raise InputError(f"--time-limit must be a number of seconds above 0 and at most {MAX_TIME_LIMIT}.")
    stored = load_project(project)
    if stored.study is None:
        raise InputError(f"{project} holds no study. Set one up in the window, under Compare › Studies, and save it.")
    design = design_for(stored, replace(stored.study, time_limit=time_limit or stored.study.time_limit))
    store = RunStore(out / "runs")
    make_folder(store.folder)
    with interrupt_flag() as interrupted:
        executor = open_executor(scheduler, workers)
        result = run_study(design, store, executor, Cancelled(interrupted), _Log(design), afresh=afresh)
    write_result(result, out)
    conflict_free = [found for found in result.found if found.is_conflict_free]
    say(f"{len(conflict_free)} conflict-free timetables are listed in {out / 'points.csv'}.")
    say(f"The report is {out / 'report.pdf'}, with its numbers in {out / 'report.xlsx'}.")
    if unsolved := {found.case for found in result.found} - {found.case for found in conflict_free}:
        say(f"No conflict-free timetable was found for: {'; '.join(sorted(case.name for case in unsolved))}.")
    if result.failed or not result.is_complete:
        cause = f"{len(result.failed)} of the runs failed" if result.is_complete else "The study was stopped"
        say(f"{cause}, so the report is provisional. The same command makes the runs that are missing.")
    if unsolved or not conflict_free or result.failed or not result.is_complete:
        raise typer.Exit(EXIT_BROKEN_RULE)


class _Log:
    """A line on standard error for each run as it finishes."""

    def __init__(self, design: Design) -> None:
        self._scores = design.run_scores
        self._logged: set[StudyRun] = set()
        self._slots: int | None = None

    def __call__(self, progress: StudyProgress) -> None:
        if progress.slots != self._slots:
            self._slots = progress.slots
            pace = f"{progress.slots} at a time" if progress.slots else "waiting for a worker to join the scheduler"
            say(f"{progress.total} runs, {pace}.", error=True)
        for entry in progress.entries:
            if entry.is_finished and (run := entry.run) not in self._logged:
                self._logged.add(run)
                best = entry.outcome and entry.outcome.best
                parts = [result_text(entry) + (f", {describe(best, self._scores)}." if best else "."), entry.problem]
                parts.append("Saved earlier." if entry.state == "resumed" else "")
                number = f"[{len(self._logged)}/{progress.total}]"
                place = f"{number} {run.case.name}, {run.configuration.label}, seed {run.seed}:"
                say(" ".join(filter(None, [place, *parts])), error=True)
