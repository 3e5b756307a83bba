"""How long the window's event loop stalls during a solve: `python -m benchmarks.event_loop`.

A timer asks for a turn every 5 ms while the chart previews each improvement and the solver pane plots it.
A stall is the time by which a turn comes late.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.gui.app import start
from railplanner.gui.main_window import MainWindow

_TICK_MS = 5
_TARGET_MS = 50
_CASES = (
    ("oslo-west", ("auto",)),
    ("bergen-line", ("auto",)),
    ("shanghai-hangzhou", ("cpsat",)),
    ("meshed-network", ("ga", "moaco", "refine")),
)


def stalls_during(
    window: MainWindow, methods: Sequence[str], seconds: float, clock: Callable[[], float]
) -> list[float]:
    """In milliseconds, from the moment the runs are started until the last has ended."""
    loop, timer, turns = QEventLoop(), QTimer(), [clock()]

    def tick() -> None:
        turns.append(clock())
        if not window.runs.active:
            loop.quit()

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start(_TICK_MS)
    runs = [window.runs.start(method, time_limit=seconds) for method in methods]
    loop.exec()
    timer.stop()
    if failures := [run.failure for run in runs if run.failure]:
        raise RuntimeError(failures[0])
    asked = _TICK_MS if clock is time.perf_counter else 0
    return [max(gap - asked, 0) for gap in 1000 * np.diff(turns)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="the time limit of each run")
    parser.add_argument("--cpu", action="store_true", help="count the GUI thread's processor time, on a busy machine")
    arguments = parser.parse_args()
    if not os.environ.get("DISPLAY") and sys.platform == "linux":
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["RAILPLANNER_HOME"] = home
        application = QApplication(sys.argv[:1])
        window = start(None)
        print("| Sample | Runs | Turns | 99th percentile | Longest | Target |\n|---|---|---:|---:|---:|---:|")
        try:
            for sample, methods in _CASES:
                window.document.open(load_project(bundled_folder("sample_projects") / f"{sample}.json"))
                window.show_pane("solver")
                application.processEvents()
                clock = time.thread_time if arguments.cpu else time.perf_counter
                stalls = stalls_during(window, methods, arguments.seconds, clock)
                figures = f"{len(stalls)} | {np.percentile(stalls, 99):.0f} ms | {max(stalls):.0f} ms"
                print(f"| {sample} | {', '.join(methods)} | {figures} | {_TARGET_MS} ms |", flush=True)
        finally:
            window.runs.discard_all()
            window.close()


if __name__ == "__main__":
    main()
