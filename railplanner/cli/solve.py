"""railplanner solve and railplanner methods"""

import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from railplanner import api
from railplanner.analysis.comparison import compare_timetables
from railplanner.cli.common import EXIT_BROKEN_RULE, STARTED, ConceptOption, ProjectArgument, VariantOption, option, say
from railplanner.cli.scores import progress_display, say_scores
from railplanner.editing.records import changed
from railplanner.editing.scenarios import active_scenario, settled_view, store_edit
from railplanner.exchange.project_file import save_project
from railplanner.exchange.timetable_csv import read_timetable_csv, write_timetable_csv
from railplanner.model.clock import show_clock, show_minutes
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.stop_criteria import Abandoned, AnyOf, Cancelled, TimeLimit, interrupt_flag, stopping_on
from railplanner.model.timetable import Timetable
from railplanner.rules.breach_messages import counted, name_list
from railplanner.rules.scores import show_score
from railplanner.solvers import runner
from railplanner.solvers.contract import Problem, Result, Solution
from railplanner.solvers.methods import METHODS
from railplanner.solvers.partial_timetables import unplaced_services, without_needless_changes
from railplanner.solvers.problems import problem_of

# What starting Python, writing the files and exiting take out of the time limit.
_OVERHEAD_SECONDS = 0.6
_EXPLAINING_SECONDS = 3
_CHANGES_LISTED = 50

_OUTCOMES = {
    "optimal": "Conflict-free, and proved optimal",
    "feasible": "Conflict-free",
    "infeasible": "No conflict-free timetable exists",
    "unsolved": "No conflict-free timetable was found",
}
_say_compiling = partial(say, "Compiling the search; this happens only once.", error=True)


def solve(
    project: ProjectArgument,
    method: Annotated[str, option("M", "“railplanner methods” lists them.")] = "auto",
    time_limit: Annotated[float, option("S", "Seconds for the whole command.")] = 60,
    seed: Annotated[int, option("N", "Seed of the random choices.", min=0, max=2**31 - 1)] = 0,
    csv: Annotated[Path | None, option("FILE", "Write the best timetable here.")] = None,
    front: Annotated[Path | None, option("DIR", "Write a CSV for each Pareto point.")] = None,
    output: Annotated[Path | None, option("PROJECT", "Save the project with the timetable.", "-o", "--output")] = None,
    start: Annotated[Path | None, option("FILE", "Start from this CSV, not the current timetable.")] = None,
    settings: Annotated[list[str] | None, option("NAME=VALUE", "Change a setting of the method.", "--set")] = None,
    threads: Annotated[int | None, option("N", "Default: all cores.", min=1, max=256)] = None,
    only_new: Annotated[
        bool, typer.Option("--only-new", help="Move only the services that are not in the published timetable.")
    ] = False,
    move: Annotated[list[str] | None, option("SERVICE", "As --only-new, and this one too; may be repeated.")] = None,
    never_earlier: Annotated[
        bool, typer.Option("--never-earlier", help="No train is earlier than published at a public stop.")
    ] = False,
    variant: VariantOption = None,
    concept: ConceptOption = None,
) -> None:
    if not time_limit > 0:
        raise InputError("--time-limit must be a number of seconds above 0.")
    began = time.monotonic()
    stored = api.load(project, variant=variant, concept=concept)
    _check_targets(project, csv, output, front)
    view = settled_view(stored, active_scenario(stored))
    first = read_timetable_csv(start, view) if start else None
    problem = problem_of(stored, first, only_new=only_new, move=move or (), never_earlier=never_earlier)
    problem = replace(problem, settings=_pairs(settings or []), threads=threads)
    # Writing a project takes about as long as reading it, and its timetable half as long.
    closing = _OVERHEAD_SECONDS + (time.monotonic() - began) * (bool(output) + bool(csv) / 2)
    compiling = runner.warm_up(method, _say_compiling, problem)
    seconds = max(time_limit + compiling - (time.monotonic() - STARTED) - closing, time_limit / 4)
    with interrupt_flag() as interrupted, progress_display(view.objectives[0], seconds) as listener:
        result = runner.solve(problem, AnyOf(TimeLimit(seconds), Cancelled(interrupted)), seed, method, listener)
    # Files first: a reader that closes the pipe early, as head does, ends the command at its next line of text.
    if result.best and csv:
        write_timetable_csv(result.best.timetable, csv)
    if result.best and output:
        save_project(store_edit(stored, changed(view, timetable=result.best.timetable)), output)
    if front:
        _write_front(result, front)
    _say_result(view, result)
    if result.best and problem.start:
        _say_changes(problem, problem.start, result.best.timetable)
    if result.best and not interrupted.is_set():
        _say_unplaced(problem, result.best)
    if not (csv or output or front):
        say("Nothing was written; add --csv FILE or -o PROJECT to keep the timetable.")
    if result.status not in ("optimal", "feasible"):
        raise typer.Exit(EXIT_BROKEN_RULE)


def methods() -> None:
    for method in METHODS.values():
        say(f"{method.name}: {method.summary}")
        for setting in method.settings:
            choices = f" One of {', '.join(setting.choices)}." if setting.choices else ""
            say(f"    {setting.name}={setting.default}  {setting.help}{choices}")


def _pairs(settings: list[str]) -> dict[str, str]:
    if wrong := [text for text in settings if "=" not in text]:
        raise InputError(f"--set {wrong[0]}: write the setting as NAME=VALUE.")
    return dict(text.split("=", 1) for text in settings)


def _check_targets(project: Path, csv: Path | None, output: Path | None, front: Path | None) -> None:
    """Before the search, so that a slip in a file name does not waste it."""
    for target in filter(None, (csv, output)):
        if target.is_dir() or not target.resolve().parent.is_dir():
            cause = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise InputError(f"{target} cannot be written: {cause}.")
    if csv and csv.resolve() in (project.resolve(), output and output.resolve()):
        raise InputError(f"--csv {csv} would overwrite the project; give another file.")
    if front:
        try:
            front.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder {front} cannot be made: {error.strerror}.") from None


def _say_result(plan: Plan, result: Result) -> None:
    say(f"{_OUTCOMES[result.status]} ({result.method}, {result.elapsed:.1f} s).")
    if result.best:
        if result.best.breaches:
            say(f"The best partial timetable has {counted(result.best.breaches, 'breach', 'breaches')}:")
        say_scores(result.best.scores, plan.objectives)
    if result.bound is not None:
        say(f"  {'Bound':<17}{show_score(plan.objectives[0], result.bound).replace(',', '')}")
    for sentence in result.explanation:
        say(sentence)


def _say_changes(problem: Problem, before: Timetable, after: Timetable) -> None:
    plan, comparison = problem.plan, compare_timetables(before, after, problem.new)
    say(f"{comparison.summary}.")
    for change in comparison.changes[:_CHANGES_LISTED]:
        text: str = change.fate
        if change.fate == "retimed":
            text = f"{show_minutes(change.largest_shift, signed=True)} at {plan.location_name(change.largest_shift_at)}"
        elif change.fate == "added" and (path := change.after):
            text = f"added, {show_clock(path.departures[0])} to {show_clock(path.arrivals[-1])}"
            if (draft := before.by_train.get(change.train)) and (shift := path.departures[0] - draft.departures[0]):
                text += f" ({show_minutes(shift, signed=True)})"
        say(f"  {plan.train_name(change.train):<16} {text}")
    if (unlisted := len(comparison.changes) - _CHANGES_LISTED) > 0:
        say(f"  … and {unlisted:,} more.")


def _say_unplaced(problem: Problem, best: Solution) -> None:
    if services := unplaced_services(problem, best):
        from railplanner.solvers.rejections import explain_rejections

        say(f"{name_list(services, 12)} {'does' if len(services) == 1 else 'do'} not fit.")
        runner.warm_up("insert", _say_compiling)
        timetable = without_needless_changes(problem, best.timetable, services)
        with suppress(Abandoned), stopping_on(TimeLimit(_EXPLAINING_SECONDS)):
            for rejection in explain_rejections(problem.plan, timetable, services):
                say(f"  {rejection.sentence}")


def _write_front(result: Result, folder: Path) -> None:
    files = [folder / f"point-{number:03d}.csv" for number in range(1, len(result.front) + 1)]
    for solution, file in zip(result.front, files, strict=True):
        write_timetable_csv(solution.timetable, file)
    say(f"{len(files)} timetables of the front are in {folder}.")
    if older := set(folder.glob("point-[0-9][0-9][0-9].csv")) - set(files):
        say(f"The {len(older)} files from {min(older).name} on are left from an earlier run.", error=True)
