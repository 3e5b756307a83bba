"""Times 1,000 Monte Carlo runs of the Oslo sample, and the other analyses beside them.

python -m benchmarks.robustness [PROJECT] [--repeats N]
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

from railplanner.analysis.analyses import Analyses
from railplanner.bundled import bundled_folder
from railplanner.cli.common import judge_file
from railplanner.model.capacity import CapacityData
from railplanner.rules.judge import Verdict

RUNS = 1000
TARGET_SECONDS = 2.0
SIMULATION = f"{RUNS:,} Monte Carlo runs"
WORK: dict[str, Callable[[Analyses], object]] = {
    SIMULATION: lambda analyses: analyses.simulation,
    "Buffer times": lambda analyses: analyses.buffers,
    "Line capacity": lambda analyses: analyses.line,
    "Station capacity": lambda analyses: analyses.stations,
    "Operating figures and train sets": lambda analyses: (analyses.operating, analyses.train_sets),
}


def timed(verdict: Verdict, work: Callable[[Analyses], object], seed: int) -> tuple[float, float]:
    """Wall and CPU seconds from the judged timetable to the result, with nothing kept from an earlier repeat."""
    began, used = time.perf_counter(), time.process_time()
    work(Analyses(verdict, CapacityData(runs=RUNS, seed=seed)))
    return time.perf_counter() - began, time.process_time() - used


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?", type=Path, default=bundled_folder("sample_projects") / "oslo-west.json")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    verdict = judge_file(options.project, None)
    size = f"{len(verdict.table.paths):,} trains, {len(verdict.table.rows):,} calls, {verdict.breach_count:,} breaches"
    print(f"{options.project.stem}: {size}; {options.repeats} repeats\n")
    print("| Analysis | Median (s) | Slowest (s) | Median CPU (s) | Target (s) |\n|---|---|---|---|---|")
    slowest = {}
    for name, work in WORK.items():
        wall, cpu = zip(*(timed(verdict, work, seed) for seed in range(options.repeats)), strict=True)
        slowest[name] = max(wall)
        figures = " | ".join(f"{figure:.2f}" for figure in (statistics.median(wall), max(wall), statistics.median(cpu)))
        print(f"| {name} | {figures} | {TARGET_SECONDS if name == SIMULATION else '–'} |")
    return int(slowest[SIMULATION] >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
