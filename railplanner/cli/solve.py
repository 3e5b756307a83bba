"""railplanner solve and railplanner methods"""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railplanner.cli.common import (
    EXIT_BROKEN_RULE,
    STARTED,
    ConceptOption,
    ProjectArgument,
    VariantOption,
    say,
    say_scores,
)
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import interrupt_flag

if TYPE_CHECKING:
    from railplanner.model.plan import Plan
    from railplanner.solvers.contract import Result

# What starting Python, writing the files and exiting take out of the time limit.
_OVERHEAD_SECONDS = 0.6

_OUTCOMES = {
    "optimal": "Conflict-free, and proved optimal",
    "feasible": "Conflict-free",
    "infeasible": "No conflict-free timetable exists",
    "unsolved": "No conflict-free timetable was found",
}


def solve(
    project: ProjectArgument,
    method: Annotated[str, typer.Option(metavar="M", help="“railplanner methods” lists them.")] = "auto",
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for the whole command.")] = 60,
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**31 - 1, help="Seed of the random choices.")] = 0,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the best timetable here.")] = None,
    front: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a CSV for each Pareto point.")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="PROJECT", help="Save the project with the timetable.")
    ] = None,
    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from this CSV, not the current timetable.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a setting of the method.")
    ] = None,
    threads: Annotated[int | None, typer.Option(metavar="N", min=1, max=256, help="Default: all cores.")] = None,
    variant: VariantOption = None,
    concept: ConceptOption = None,
) -> None:
    """Find a conflict-free timetable. Ctrl+C stops early and keeps the best so far."""
    from railplanner import api
    from railplanner.cli.progress import progress_display
    from railplanner.editing.scenarios import active_scenario, settled_view
    from railplanner.exchange.timetable_csv import read_timetable_csv, write_timetable_csv
    from railplanner.solvers import runner

    if not time_limit > 0:
        raise InputError("--time-limit must be a number of seconds above 0.")
    stored = api.load(project, variant=variant, concept=concept)
    _check_targets(project, csv, output, front)
    view = settled_view(stored, active_scenario(stored))
    first, changed = read_timetable_csv(start, view) if start else None, _pairs(settings)
    compiling = runner.warm_up(method, lambda: say("Compiling the search; this happens only once.", error=True))
    seconds = max(time_limit + compiling - (time.monotonic() - STARTED) - _OVERHEAD_SECONDS, time_limit / 4)
    with interrupt_flag() as interrupted, progress_display(view.objectives[0], seconds) as listener:
        result = api.solve(
            stored,
            method,
            time_limit=seconds,
            seed=seed,
            start=first,
            settings=changed,
            threads=threads,
            on_progress=listener,
            cancel=interrupted,
        )
    # Files first: a reader that closes the pipe early, as head does, ends the command at its next line of text.
    if result.best and csv:
        write_timetable_csv(result.best.timetable, csv)
    if result.best and output:
        api.save(stored, output, result.best.timetable)
    if front:
        _write_front(result, front)
    _say_result(view, result)
    if not (csv or output or front):
        say("Nothing was written; add --csv FILE or -o PROJECT to keep the timetable.")
    if result.status not in ("optimal", "feasible"):
        raise typer.Exit(EXIT_BROKEN_RULE)


def methods() -> None:
    """List the methods of “solve” with their settings."""
    from railplanner.solvers.methods import METHODS

    for method in METHODS.values():
        say(f"{method.name}: {method.summary}")
        for setting in method.settings:
            choices = f" One of {', '.join(setting.choices)}." if setting.choices else ""
            say(f"    {setting.name}={setting.default}  {setting.help}{choices}")


def _pairs(settings: list[str] | None) -> dict[str, str]:
    for text in settings or []:
        if "=" not in text:
            raise InputError(f"--set {text}: write the setting as NAME=VALUE.")
    return {name: value for name, _, value in (text.partition("=") for text in settings or [])}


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


def _say_result(plan: "Plan", result: "Result") -> None:
    from railplanner.rules.breach_messages import counted
    from railplanner.rules.scores import show_score

    say(f"{_OUTCOMES[result.status]} ({result.method}, {result.elapsed:.1f} s).")
    if result.best:
        if result.best.breaches:
            say(f"The best partial timetable has {counted(result.best.breaches, 'breach', 'breaches')}:")
        say_scores(result.best.scores, plan.objectives)
    if result.bound is not None:
        say(f"  {'Bound':<17}{show_score(plan.objectives[0], result.bound).replace(',', '')}")
    for sentence in result.explanation:
        say(sentence)


def _write_front(result: "Result", folder: Path) -> None:
    from railplanner.exchange.timetable_csv import write_timetable_csv

    files = [folder / f"point-{number:03d}.csv" for number in range(1, len(result.front) + 1)]
    for solution, file in zip(result.front, files, strict=True):
        write_timetable_csv(solution.timetable, file)
    say(f"{len(files)} timetables of the front are in {folder}.")
    if older := set(folder.glob("point-[0-9][0-9][0-9].csv")) - set(files):
        say(f"The {len(older)} files from {min(older).name} on are left from an earlier run.", error=True)
