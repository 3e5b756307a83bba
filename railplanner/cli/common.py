"""What the commands share."""

import re
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from railplanner.model.project import Project
    from railplanner.rules.judge import Verdict

STARTED = time.monotonic()
"""Time limits count from here, before the slow imports."""

EXIT_BROKEN_RULE = 1
EXIT_BAD_INPUT = 2
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def option(metavar: str, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **settings)


ProjectArgument = Annotated[Path, typer.Argument(metavar="PROJECT", help="A RailPlanner project file.")]
CsvOption = Annotated[Path | None, option("FILE", "Use this timetable CSV, not the project's timetable.", "--csv")]
VariantOption = Annotated[str | None, option("NAME", "Use this infrastructure variant, or “base”, not the active one.")]
ConceptOption = Annotated[str | None, option("NAME", "Use this service concept, or “base”, not the active one.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON for other programs.")]


def say(text: str, *, error: bool = False) -> None:
    """Print plain text. Control characters in users' names must not reach the terminal."""
    typer.echo(_CONTROL.sub("\ufffd", text), err=error)


def judge_file(project_file: Path, csv_file: Path | None) -> "Verdict":
    from railplanner.editing.scenarios import active_view
    from railplanner.exchange.project_file import load_project

    return judge_view(active_view(load_project(project_file)), csv_file)


def judge_view(project: "Project", csv_file: Path | None) -> "Verdict":
    """The verdict on that CSV, else on the current timetable, else on the wished paths."""
    from railplanner.exchange.timetable_csv import read_timetable_csv
    from railplanner.rules.judge import judge
    from railplanner.rules.wished_paths import current_timetable

    return judge(project, read_timetable_csv(csv_file, project) if csv_file else current_timetable(project))
