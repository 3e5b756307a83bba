"""Solves a project until its first conflict-free timetable: `python -m benchmarks.first_timetable PROJECT CSV SEED`.

It uses only the public API, so that it can measure any release.
"""

import sys
import threading

import railplanner


def main(file: str, csv: str, seed: str) -> int:
    project, found = railplanner.load(file), threading.Event()

    def listen(progress: railplanner.Progress) -> None:
        if progress.breaches == 0:
            found.set()

    result = railplanner.solve(project, seed=int(seed), on_progress=listen, cancel=found)
    if result.best is None or result.best.breaches:
        return 1
    print(f"First after {next(step.elapsed for step in result.history if step.breaches == 0):.3f} s")
    railplanner.export(project, csv, result.best.timetable)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
