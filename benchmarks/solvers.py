"""Measures the solvers against the targets of a folder of cases, and prints the tables of docs/benchmarks.md.

python -m benchmarks.solvers FOLDER --out DIR [PART ...]

FOLDER holds `cases/` (projects, and a README.md with their targets) and `baseline.py`. Linux only.
"""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import moocore
import numpy as np

from benchmarks.solver_runs import Run, Runner, add_runner_options, print_header, print_row
from tests.checker import MAXIMISED

Score = tuple[float, ...]


class Case(NamedTuple):
    name: str
    objectives: list[str]
    baseline: Score
    best_known: Score

    def score(self, verdict: dict[str, Any]) -> Score:
        return tuple(verdict[name] for name in self.objectives[: len(self.best_known)])

    def near_best(self) -> Score:
        """Within one optional train, or else 0.2%."""
        best, objective = self.best_known[0], self.objectives[0]
        return (best - 1 if objective == "trains" else best * (0.998 if objective in MAXIMISED else 1.002),)

    def costs(self, score: Score) -> Score:
        return tuple(
            -value if name in MAXIMISED else value for name, value in zip(self.objectives, score, strict=False)
        )


class Benchmark:
    def __init__(self, runner: Runner, seeds: int, ga_seconds: int) -> None:
        self.runner, self.seeds, self.ga_seconds = runner, range(seeds), ga_seconds
        self.cases = {case.name: case for case in read_cases(runner)}
        self.runs: list[Run] = []
        self.misses: list[str] = []

    def quick(self) -> None:
        self._auto(10, "Published baseline, 60 s", lambda case: case.baseline)

    def full(self) -> None:
        self._auto(60, "Near the best known", Case.near_best)

    def baseline(self) -> None:
        print_header("Case", "Baseline here, 60 s", "Passed")
        for case in self.cases.values():
            if run := self.runner.baseline(case.name, 60):
                print_row(case.name, show_score(case.score(run.verdicts[0])), "yes" if run.is_passed else "no")

    def ga(self) -> None:
        print_header("Case", f"`ga`, {self.ga_seconds} s", "Runs", "Target")
        for case in self.cases.values():
            if case.name.startswith(("mesh", "shanghai")) and (runs := self._solve(case.name, "ga", self.ga_seconds)):
                target = (0.98 * case.best_known[0],) if case.objectives[0] == "revenue" else (4300.0 * 60,)
                print_row(case.name, self._against(case, runs, target), len(runs), show_score(target))

    def mealpy(self) -> None:
        case = self.cases["market-25"]
        print_header("`mealpy-ga`, 500 epochs of 70", "Each seed", "Whole command", "Target")
        if runs := self._solve(case.name, "mealpy-ga", 60):
            seconds, each = (
                median(run.seconds for run in runs),
                (show_score(case.score(run.verdicts[0])) for run in runs),
            )
            self._require(seconds < 6, "mealpy-ga in 6 s")
            print_row(self._against(case, runs, (4457.34,)), "; ".join(each), f"{seconds:.1f} s", "over 4457.33 in 6 s")

    def moaco(self) -> None:
        case = self.cases["bergen-s0-strict"]
        print_header("`moaco`, 60 s", "Points", "Hypervolume", "Each seed", "Best point")
        volumes = []
        for setting in ("pheromone=yes", "pheromone=no"):
            if runs := self._solve(case.name, "moaco", 60, setting, front=True):
                fronts = [np.array([case.costs(case.score(verdict)) for verdict in run.verdicts[1:]]) for run in runs]
                # The reference point is no optional train and 100 hours lost.
                each = [moocore.hypervolume(front, ref=[0, 360_000]) / 3600 for front in fronts]
                volumes.append(median(each))
                points = median(map(len, fronts))
                self._require(points >= 10 or len(volumes) > 1, "10 points on the front")
                shown = "; ".join(f"{volume:.0f}" for volume in each)
                print_row(
                    setting, f"{points:g}", f"{volumes[-1]:.0f} train·h", shown, show_score(median_score(case, runs))
                )
        self._require(len(volumes) < 2 or volumes[0] > volumes[1], "a larger hypervolume with pheromone")

    def first(self) -> None:
        print_header("Case", "First conflict-free timetable", "Memory")
        for name in ("market-50", "market-500", "oslo-west"):
            if runs := [run for seed in self.seeds if (run := self.runner.first(name, seed))]:
                self._require(all(run.is_passed for run in runs), f"a first timetable of {name} passing the checker")
                seconds, megabytes = median(r.seconds_to_first for r in runs), median(r.megabytes for r in runs)
                print_row(name, f"{seconds:.2f} s", f"{megabytes:.0f} MB")

    def _auto(self, limit: int, title: str, target: Callable[[Case], Score]) -> None:
        print_header("Case", f"`auto`, {limit} s", "Each seed", title, "Whole command")
        for case in self.cases.values():
            if runs := self._solve(case.name, "auto", limit):
                result = self._against(case, runs, target(case)) + ", proved" * all(run.is_proved for run in runs)
                each = "; ".join(show_score(case.score(run.verdicts[0])[:1]) for run in runs)
                print_row(case.name, result, each, show_score(target(case)), f"{median(r.seconds for r in runs):.1f} s")

    def _solve(self, case: str, method: str, limit: int, *settings: str, front: bool = False) -> list[Run]:
        runs = [
            run for seed in self.seeds if (run := self.runner.solve(case, method, limit, seed, *settings, front=front))
        ]
        self._require(all(run.is_passed for run in runs), f"{method} on {case} passing the checker")
        self.runs += runs
        return runs

    def _against(self, case: Case, runs: list[Run], target: Score) -> str:
        score = median_score(case, runs)
        is_met = case.costs(score)[: len(target)] <= case.costs(target)
        self._require(is_met, f"{show_score(target)} on {case.name}")
        return show_score(score) + " (missed)" * (not is_met)

    def _require(self, holds: bool, target: str) -> None:
        if not holds:
            self.misses.append(target)


def read_cases(runner: Runner) -> Iterator[Case]:
    for line in (runner.folder / "cases" / "README.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("| `"):
            name, _, _, baseline, best = (cell.strip(" `") for cell in line.strip("|").split("|"))
            objectives = json.loads(runner.case(name).read_text(encoding="utf-8"))["objectives"]
            yield Case(name, objectives, _leading_numbers(baseline), _leading_numbers(best))


def _leading_numbers(cell: str) -> Score:
    match = re.match(r"[\d.]+(, \d+)?", cell)
    assert match, cell
    return tuple(map(float, match[0].split(",")))


def median_score(case: Case, runs: list[Run]) -> Score:
    if failed := [run for run in runs if not run.is_passed]:
        raise SystemExit(f"A run on {case.name} gave no timetable that the checker passes:\n{failed[0].log}")
    return sorted((case.score(run.verdicts[0]) for run in runs), key=case.costs)[len(runs) // 2]


def show_score(score: Iterable[float]) -> str:
    return ", ".join(f"{value:.2f}".removesuffix(".00") for value in score)


def main() -> int:
    parts = ("quick", "full", "baseline", "moaco", "ga", "mealpy", "first")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; by default all")
    add_runner_options(parser)
    parser.add_argument("--ga-seconds", type=int, default=60)
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    runner = Runner(options.folder, options.out, options.cases)
    benchmark = Benchmark(runner, options.seeds, options.ga_seconds)
    for part in options.parts or parts:
        getattr(benchmark, part)()
    if benchmark.runs:
        print(f"\nPeak memory of any solve: {max(run.megabytes for run in benchmark.runs):.0f} MB")
    for target in benchmark.misses:
        print(f"Missed: {target}")
    return int(bool(benchmark.misses))


if __name__ == "__main__":
    sys.exit(main())
