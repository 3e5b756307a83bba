"""What the commands share."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from railplanner.model.plan import Objective
    from railplanner.rules.judge import Verdict
    from railplanner.rules.scores import Scores

STARTED = time.monotonic()
"""Time limits count from here, before the slow imports."""

EXIT_BROKEN_RULE = 1
EXIT_BAD_INPUT = 2

ProjectArgument = Annotated[Path, typer.Argument(metavar="PROJECT", help="A RailPlanner project file.")]
CsvOption = Annotated[
    Path | None, typer.Option("--csv", metavar="FILE", help="Use this timetable CSV, not the project's timetable.")
]
VariantOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Use this infrastructure variant, or “base”, not the active one.")
]
ConceptOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Use this service concept, or “base”, not the active one.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON for other programs.")]


def say(text: str, *, error: bool = False) -> None:
    """Print plain text. Control characters in users' names must not reach the terminal."""
    typer.echo("".join(c if c in "\n\t" or not _is_control(c) else "\ufffd" for c in text), err=error)


def _is_control(character: str) -> bool:
    return character < " " or "\x7f" <= character <= "\x9f"


def judge_file(project_file: Path, csv_file: Path | None) -> "Verdict":
    """The verdict on that CSV, else on the current timetable, else on the wished paths."""
    from railplanner.editing.scenarios import active_view
    from railplanner.exchange.project_file import load_project
    from railplanner.exchange.timetable_csv import read_timetable_csv
    from railplanner.rules.judge import judge
    from railplanner.rules.wished_paths import current_timetable

    project = active_view(load_project(project_file))
    return judge(project, read_timetable_csv(csv_file, project) if csv_file else current_timetable(project))


def say_scores(scores: "Scores", objectives: "tuple[Objective, ...]") -> None:
    from railplanner.rules.scores import OBJECTIVES, TITLES, show_score

    say(f"  {'Trains that run':<17}{scores.scheduled}")
    for name in (*objectives, *(other for other in OBJECTIVES if other not in objectives and scores.of(other))):
        say(f"  {TITLES[name]:<17}{show_score(name, scores.of(name)).replace(',', '')}")
