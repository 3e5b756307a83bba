"""Scores as text: a timetable's, and a solver's progress on standard error."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from railplanner.cli.common import say
from railplanner.model.plan import Objective
from railplanner.rules.breach_messages import counted
from railplanner.rules.scores import OBJECTIVES, TITLES, Scores, show_score
from railplanner.solvers.contract import Listener, Progress

_LOG_INTERVAL = 5.0


def say_scores(scores: Scores, objectives: tuple[Objective, ...]) -> None:
    say(f"  {'Trains that run':<17}{scores.scheduled}")
    for name in (*objectives, *(other for other in OBJECTIVES if other not in objectives and scores.of(other))):
        say(f"  {TITLES[name]:<17}{show_score(name, scores.of(name)).replace(',', '')}")


def _describe(objective: Objective, progress: Progress) -> str:
    parts = [progress.stage]
    if progress.breaches is not None:
        parts.append(f"{TITLES[objective].lower()} {show_score(objective, progress.value)}")
    if progress.breaches:
        parts.append(counted(progress.breaches, "breach", "breaches"))
    if progress.bound is not None:
        parts.append(f"bound {show_score(objective, progress.bound)}")
    return ", ".join(parts)


@contextmanager
def progress_display(objective: Objective, seconds: float) -> Iterator[Listener]:
    """A live bar on a terminal, and else an occasional line."""
    if not sys.stderr.isatty():
        logged = -math.inf

        def log(progress: Progress) -> None:
            nonlocal logged
            if progress.breaches is not None and progress.elapsed - logged >= _LOG_INTERVAL:
                logged = progress.elapsed
                say(f"{progress.elapsed:6.1f} s  {_describe(objective, progress)}", error=True)

        yield log
        return
    from rich import console, progress

    columns = (
        progress.BarColumn(20),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=seconds if math.isfinite(seconds) else None)
        yield lambda state: bar.update(task, completed=state.elapsed, description=_describe(objective, state))
