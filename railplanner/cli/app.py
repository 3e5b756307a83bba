"""The `railplanner` command. Only the subcommand that is named gets imported, so that each starts quickly."""

import atexit
import gc
import io
import multiprocessing
import os
import sys
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import typer

from railplanner.cli.common import EXIT_BAD_INPUT, say
from railplanner.model.errors import InputError
from railplanner.version import __version__

COMMANDS = {
    "open": "Open the window.",
    "solve": "Find a conflict-free timetable. Ctrl+C stops early and keeps the best so far.",
    "check": "Judge a timetable CSV, else the current timetable, else the wished paths.",
    "import": "Make a project of another program's file, and say what was read, assumed and left out.",
    "approve": "Freeze the current timetable with the plan that it was checked against.",
    "export": "Write the current timetable, else the wished paths. What is not approved is marked as a draft.",
    "study": "Run the study stored in the project. The same command resumes one that was interrupted.",
    "analyse": "Work out station and line capacity, robustness and operating figures. "
    "Options override the project's inputs.",
    "methods": "List the methods of “solve” with their settings.",
}
"""With their help. Each is the function of its name in the module of its name, but for those in `_ELSEWHERE`."""
_ELSEWHERE = {"open": "app:open_window", "import": "importing:import_source", "methods": "solve:methods"}
_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_EXIT_INTERRUPTED = 130


def open_window(project: Annotated[Path | None, typer.Argument(metavar="[PROJECT]")] = None) -> None:
    if project and not project.exists():
        raise InputError(f"There is no file or command “{project}”. The commands are {', '.join(COMMANDS)}.")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, _DISPLAYS)):
        raise InputError("There is no display for the window. “railplanner --help” lists what works without one.")
    from railplanner.gui.app import run

    raise typer.Exit(run(project))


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
    app = typer.Typer(
        help="Plan railway timetables. With no command, or only a project file, the window opens.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    try:
        for name, text in COMMANDS.items():
            function = f"{__package__}.{_ELSEWHERE.get(name, f'{name}:{name}')}"
            app.command(name, help=text)(resolve_name(function) if name in words else lambda: None)
        app(words, prog_name="railplanner")
    except KeyboardInterrupt:
        sys.exit(_EXIT_INTERRUPTED)
    except InputError as error:
        say(str(error), error=True)
        sys.exit(EXIT_BAD_INPUT)
