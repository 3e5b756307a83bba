"""The window under load: `python -m benchmarks.workbench`.

Each size is measured in a fresh process, in the whole window at 1920×1080. A frame runs from the mouse event until
every pane that it touches has been painted. Memory is the peak resident size, so this needs Linux or macOS.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from railplanner.gui.app import start
from railplanner.gui.chart.pane import ChartPane
from railplanner.model.clock import HOUR
from railplanner.rules.judge import judge

_FRAMES = 120
_LEFT, _NO_BUTTON, _NO_KEYS = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
Figures = dict[str, float]


class Bench:
    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._application = clock, QApplication(sys.argv[:1])
        self.window = start(None)
        self.window.showNormal()
        self.window.resize(1920, 1080)
        self._application.processEvents()

    def timed(self, work: Callable[[], object]) -> float:
        """In milliseconds, with the painting that follows."""
        began = self._clock()
        work()
        self._application.processEvents()
        return 1000 * (self._clock() - began)

    def open(self, path: Path) -> None:
        """From the menu command until the chart is on the screen."""
        self.window.files.open(path)
        self._wait(lambda: self.window.document.is_open)
        self.pane = cast(ChartPane, self.window.show_pane("chart"))
        self._wait(lambda: self.pane.view.painted is not None)

    def settle(self) -> None:
        self._wait(lambda: not self.window.background.is_busy)

    def check(self) -> None:
        _ = judge(self.window.document.project, self.window.document.timetable).breach_count

    def frames(self) -> Figures:
        """With the whole day in view, and with two hours."""
        figures = {}
        for name, frame in (
            ("day", self.pane.fit),
            ("hours", partial(self.pane.state.set_time_range, 8 * HOUR, 10 * HOUR)),
        ):
            for gesture, measure in (("pan", self._pan), ("zoom", self._zoom), ("drag", self._drag)):
                self.timed(frame)
                figures[f"{gesture} {name}"] = float(np.percentile(measure(), 95))
        return figures

    def _wait(self, is_done: Callable[[], bool]) -> None:
        while not is_done():
            time.sleep(0.002)
            self._application.processEvents()

    def _mouse(self, kind: QEvent.Type, point: QPointF, button: Qt.MouseButton) -> float:
        changed = _NO_BUTTON if kind == QEvent.Type.MouseMove else button
        held = _NO_BUTTON if kind == QEvent.Type.MouseButtonRelease else button
        event = QMouseEvent(kind, point, point, changed, held, _NO_KEYS)
        return self.timed(lambda: self._application.sendEvent(self.pane.view.viewport(), event))

    def _stroke(self, point: QPointF, offsets: Iterable[float], button: Qt.MouseButton) -> list[float]:
        self._mouse(QEvent.Type.MouseButtonPress, point, button)
        return [self._mouse(QEvent.Type.MouseMove, point + QPointF(offset, 0), button) for offset in offsets]

    def _pan(self) -> list[float]:
        centre, button = self.pane.view.plot_rect.center(), Qt.MouseButton.MiddleButton
        times = self._stroke(centre, 150 * np.sin(np.arange(1, _FRAMES + 1) / 10), button)
        self._mouse(QEvent.Type.MouseButtonRelease, centre, button)
        return times

    def _zoom(self) -> list[float]:
        view, times = self.pane.view, []
        centre = view.plot_rect.center()
        for frame in range(_FRAMES):
            turn = QPoint(0, 60 if frame % 40 < 20 else -60)
            event = QWheelEvent(
                centre, centre, QPoint(), turn, _NO_BUTTON, _NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
            )
            times.append(self.timed(partial(self._application.sendEvent, view.viewport(), event)))
        return times

    def _drag(self) -> list[float]:
        """Every frame moves the train, and so checks it anew."""
        view, document = self.pane.view, self.window.document
        centre = view.plot_rect.center()
        point = next(at for x in range(200) if view.hit_at(at := centre + QPointF(x, 0)))
        before = document.timetable
        times = self._stroke(point, range(6, 6 + 2 * _FRAMES, 2), _LEFT)
        self._mouse(QEvent.Type.MouseButtonRelease, point, _LEFT)
        if document.timetable == before:
            raise RuntimeError("the drag moved no train")
        document.undo_stack.undo()
        document.select([])
        self.settle()
        return times


def measure(path: Path, clock: Callable[[], float], with_frames: bool) -> Figures:
    bench = Bench(clock)
    figures = {"open": bench.timed(lambda: bench.open(path))}
    bench.settle()
    figures["check"] = float(np.median([bench.timed(bench.check) for _ in range(5)]))
    figures["memory"] = _peak_megabytes()
    if with_frames:
        figures |= bench.frames()
        figures["working memory"] = _peak_megabytes()
    bench.window.close()
    return figures


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _in_fresh_process(trains: int, folder: Path, options: list[str]) -> Figures:
    path = folder / f"{trains}.json"
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "RAILPLANNER_HOME": str(folder / "home")}
    subprocess.run([sys.executable, "-m", "benchmarks.large_project", str(trains), str(path)], check=True)
    command = [sys.executable, "-m", "benchmarks.workbench", "--measure", str(path), *options]
    figures: Figures = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, env=environment).stdout)
    return figures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trains", type=int, default=2000)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--measure", type=Path, help="measure this project here, and print JSON")
    parser.add_argument("--no-frames", action="store_true", help="with --measure: only open and check")
    arguments = parser.parse_args()
    if arguments.measure:
        clock = time.process_time if arguments.cpu else time.perf_counter
        print(json.dumps(measure(arguments.measure, clock, not arguments.no_frames)))
        return 0
    options = ["--cpu"] * arguments.cpu
    with tempfile.TemporaryDirectory() as folder:
        one = _in_fresh_process(arguments.trains, Path(folder), options)
        ten = _in_fresh_process(10 * arguments.trains, Path(folder), [*options, "--no-frames"])
    rows = [("Opening, until the chart shows", one["open"], 2000, "ms"), ("Full check", one["check"], 100, "ms")]
    for gesture, target in (("drag", 16), ("pan", 33), ("zoom", 33)):
        for name, view in (("day", "the whole day"), ("hours", "two hours")):
            rows.append(
                (f"{gesture.title()} frame, {view} in view (95th percentile)", one[f"{gesture} {name}"], target, "ms")
            )
    rows.append(("Peak memory", one["working memory"], 600, "MB"))
    for name, what in (("open", "opening"), ("check", "full check"), ("memory", "memory")):
        rows.append((f"Ten times the trains: {what}", ten[name] / one[name], 15, "×"))
    print(f"| {arguments.trains:,} trains of 30 calls | Measured | Target | Met |\n|---|--:|--:|---|")
    for name, value, target, unit in rows:
        print(f"| {name} | {value:,.1f} {unit} | {target:,} {unit} | {'yes' if value <= target else 'no'} |")
    return int(any(value > target for _, value, target, _ in rows))


if __name__ == "__main__":
    sys.exit(main())
