"""From launching the program to a sample's chart on the screen: `python -m benchmarks.launch`.

Each launch is a fresh interpreter that goes through the `railplanner` command, with preferences of its own.
A first launch, which is not counted, compiles the bytecode as installing does.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from railplanner.bundled import bundled_folder

_TARGET_SECONDS = 2.0


def launch_until_chart(sample: str) -> None:
    """Runs in the launched process. It prints its processor time as soon as the chart has been painted."""
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from railplanner.cli.app import main as command
    from railplanner.gui import app
    from railplanner.gui.main_window import MainWindow

    def check(window: MainWindow) -> None:
        if window.document.is_open and vars(window.show_pane("chart"))["view"].painted is not None:
            QApplication.processEvents()
            print(time.process_time(), flush=True)
            window.close()
        else:
            QTimer.singleShot(5, lambda: check(window))

    def watched_start(project: Path | None) -> MainWindow:
        check(window := start(project))
        return window

    start, app.start = app.start, watched_start
    command([sample])


def measure(sample: Path) -> tuple[float, float]:
    """Seconds on the clock, and on the processor."""
    code = f"from benchmarks.launch import launch_until_chart; launch_until_chart({str(sample)!r})"
    with tempfile.TemporaryDirectory() as home:
        began, environment = time.perf_counter(), os.environ | {"RAILPLANNER_HOME": home}
        with subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            processor = float(process.stdout.readline())
            return time.perf_counter() - began, processor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--launches", type=int, default=5)
    launches = parser.parse_args().launches
    if not os.environ.get("DISPLAY") and sys.platform == "linux":
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as bytecode:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = bytecode
        report(sorted(bundled_folder("sample_projects").glob("*.json")), launches)


def report(samples: list[Path], launches: int) -> None:
    measure(samples[0])
    print(f"| Sample | Launch to chart, median of {launches} | Processor time | Target |\n|---|---:|---:|---:|")
    for sample in samples:
        clock, processor = map(statistics.median, zip(*[measure(sample) for _ in range(launches)], strict=True))
        print(f"| {sample.stem} | {clock:.2f} s | {processor:.2f} s | {_TARGET_SECONDS:g} s |", flush=True)


if __name__ == "__main__":
    main()
