"""The `railplanner` command. Each command imports what it needs when it runs, so that all start quickly."""

import atexit
import gc
import io
import multiprocessing
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from railplanner.cli import analyse, approve, check, export, importing, solve, study
from railplanner.cli.common import EXIT_BAD_INPUT, say
from railplanner.model.errors import InputError
from railplanner.version import __version__

app = typer.Typer(
    help="Plan railway timetables. With no command, or only a project file, the window opens.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def has_display() -> bool:
    wanted = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in wanted)


def open_window(project: Annotated[Path | None, typer.Argument(metavar="[PROJECT]")] = None) -> None:
    """Open the window."""
    if project and not project.exists():
        raise InputError(f"There is no file or command “{project}”. The commands are {', '.join(COMMANDS)}.")
    if not has_display():
        raise InputError("There is no display for the window. “railplanner --help” lists what works without one.")
    from railplanner.gui.app import run

    raise typer.Exit(run(project))


COMMANDS: dict[str, Callable[..., None]] = {
    "open": open_window,
    "solve": solve.solve,
    "check": check.check,
    "import": importing.import_source,
    "approve": approve.approve,
    "export": export.export,
    "study": study.study,
    "analyse": analyse.analyse,
    "methods": solve.methods,
}
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


def main(arguments: list[str] | None = None) -> None:
    """Always ends in SystemExit."""
    multiprocessing.freeze_support()
    # Collecting the large libraries' objects one by one would add half a second to every exit.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    words = sys.argv[1:] if arguments is None else arguments
    if words == ["--version"]:
        say(f"RailPlanner {__version__}")
        sys.exit(0)
    if not words or not (words[0] in COMMANDS or words[0].startswith("-")):
        words = ["open", *words]
    try:
        app(words, prog_name="railplanner")
    except InputError as error:
        say(str(error), error=True)
        sys.exit(EXIT_BAD_INPUT)
