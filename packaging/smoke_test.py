"""Tries an installed or bundled `railplanner` as a user would, in an empty folder. It needs only the standard library.

python packaging/smoke_test.py dist/railplanner/railplanner [--window]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_PATIENCE_SECONDS = 600
_SIGNATURES = {"csv": b"service,", "xlsx": b"PK", "railml": b"<railml", "pdf": b"%PDF", "svg": b"<svg", "png": b"PNG"}
_FEED_DETAILS = (
    "--agency Valley --agency-url https://example.org --timezone Europe/Oslo --coordinates places.csv "
    "--start-date 2027-01-01 --end-date 2027-12-31"
)
_STUDY = {"methods": [{"name": "auto"}, {"name": "cpsat"}], "time_limit": 10}


class Program:
    def __init__(self, file: Path) -> None:
        self.file = file

    def run(self, line: str, statuses: tuple[int, ...] = (0,)) -> str:
        ended = subprocess.run(
            [self.file, *line.split()], capture_output=True, text=True, errors="replace", timeout=_PATIENCE_SECONDS
        )
        if ended.returncode not in statuses or "Traceback" in ended.stderr:
            sys.exit(f"FAILED with status {ended.returncode}: railplanner {line}\n{ended.stdout}{ended.stderr}")
        print(f"ok  railplanner {line}", flush=True)
        return ended.stdout

    def package(self) -> Path:
        """The folder with the shipped files: inside a bundle, or in the environment that holds the program."""
        places = ("_internal/railplanner", "../lib/*/site-packages/railplanner", "../Lib/site-packages/railplanner")
        return next(found for place in places for found in self.file.parent.glob(place))


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")


def try_solving(program: Program) -> None:
    require("RailPlanner" in program.run("--version"), "the version is printed")
    require(json.loads(program.run("check valley.json --json", (1,)))["breaches"], "the sample has conflicts")
    program.run("solve valley.json --time-limit 10 -o solved.json")
    program.run("check solved.json")
    methods = [line.partition(":")[0] for line in program.run("methods").splitlines() if not line.startswith(" ")]
    # The mealpy methods all load the same code, so one stands for them.
    for method in {name.partition("-")[0]: name for name in methods}.values():
        program.run(f"solve valley.json --time-limit 2 --method {method}", (0, 1))


def try_exchanging(program: Program) -> None:
    program.run("approve solved.json --by Office -o solved.json")
    for suffix, signature in _SIGNATURES.items():
        program.run(f"export solved.json -o out.{suffix}")
        require(signature in Path(f"out.{suffix}").read_bytes()[:400], f"out.{suffix} is in its format")
    program.run("check valley.json --csv out.csv")
    project = json.loads(Path("solved.json").read_bytes())
    places = [f"{location['id']},60,{5 + location['x'] / 55}" for location in project["locations"]]
    Path("places.csv").write_text("\n".join(["location,latitude,longitude", *places]), encoding="utf-8")
    program.run(f"export solved.json -o out.zip {_FEED_DETAILS}")
    for suffix in ("railml", "zip", "xlsx"):
        program.run(f"import out.{suffix} -o from-{suffix}.json")
    program.run("analyse solved.json --runs 20 -o analysis.pdf")
    program.run("import --template template.xlsx")
    Path("study.json").write_text(json.dumps(project | {"study": _STUDY}))
    program.run("study study.json --out study")


@contextmanager
def running(command: list[str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        require(time.monotonic() < deadline, what)
        time.sleep(3)
    print(f"ok  {what}", flush=True)


def try_the_window(program: Program) -> None:
    """Opens the sample on a screen of its own, and solves, accepts, saves and quits by the keyboard."""
    require(shutil.which("Xvfb") and shutil.which("xdotool"), "--window needs Xvfb and xdotool")
    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]) as screen:
        assert screen.stdout
        os.environ["DISPLAY"] = f":{screen.stdout.readline().strip()}"
        with running([str(program.file), "valley.json"]) as window:

            def press(keys: str) -> bool:
                require(window.poll() is None, "the window stays open")
                found = xdotool("search", "--onlyvisible", "--name", "valley.json").split()
                if found:
                    xdotool("windowfocus", "--sync", found[0], "key", "--delay", "500", *keys.split())
                return bool(found)

            def is_saved() -> bool:
                return press("ctrl+Return ctrl+s") and "timetable" in json.loads(Path("valley.json").read_bytes())

            wait_for(lambda: press("F5"), "the window opens the sample")
            wait_for(is_saved, "the window solves, accepts and saves")
            press("ctrl+q")
            wait_for(lambda: window.poll() == 0, "the window closes")
    require(b"ERROR" not in Path("home/logs/railplanner.log").read_bytes(), "the window logs no error")
    program.run("check valley.json")


def main() -> None:
    parser = argparse.ArgumentParser(description="Try an installed or bundled railplanner.")
    parser.add_argument("program", type=Path)
    parser.add_argument("--window", action="store_true", help="also solve in the window, under Xvfb")
    arguments = parser.parse_args()
    program = Program(arguments.program.resolve())
    for name in ("PYTHONPATH", "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    folder = Path(tempfile.mkdtemp(prefix="railplanner-smoke-"))
    print(f"Working in {folder}, which is kept if a step fails.", flush=True)
    os.chdir(folder)
    os.environ["RAILPLANNER_HOME"] = str(folder / "home")
    for shipped in ("docs/model.md", "docs/reference/methods.md", "resources/theme.qss"):
        require((program.package() / shipped).is_file(), f"{shipped} is shipped")
    shutil.copy(program.package() / "sample_projects" / "valley-line.json", "valley.json")
    try_solving(program)
    try_exchanging(program)
    if arguments.window:
        try_the_window(program)
    os.chdir(folder.parent)
    shutil.rmtree(folder)
    print("Every step passed.")


if __name__ == "__main__":
    main()
