"""Measures this checkout and another by turns, so that a machine's changing speed falls on both alike.

python -m benchmarks.compare OTHER [PART ...] [--folder FOLDER] --out DIR

Each checkout runs its own speed benchmarks, and rows are matched by name. The parts `imports`, `work`, `first` and
`scores` need FOLDER, which is that of `benchmarks.solvers` with files to import in `outside/`. Figures are medians.
"""

import argparse
import math
import re
import resource
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.solver_runs import CHECKOUT, Runner, add_runner_options, print_header, print_row
from benchmarks.solvers import median_score, read_cases, show_score

Figures = dict[str, float]

_TOLERANCE = 0.05
_SPEED = {"workbench": 1, "launch": 1, "event_loop": 3, "robustness": 1, "tables": 1, "exports": 1, "variants": 1}
"""Each benchmark, with the column of its table that holds the figure."""
_FIXED_WORK = (
    ("market-25", "mealpy-ga"),
    ("market-25", "cpsat"),
    ("mesh-15", "auto"),
    ("shanghai-hangzhou", "auto"),
    ("mesh-55", "ga", "generations=30"),
    ("bergen-s0-freight", "moaco", "iterations=10", "refine_share=0"),
)
"""Solves that end by a count of steps or by a proof, so that their time shows the speed."""


class Comparison:
    def __init__(self, runners: tuple[Runner, Runner], rounds: int) -> None:
        self.runners, self.rounds = runners, rounds
        self.slower: list[str] = []

    def speed(self, name: str, column: int, *arguments: str) -> None:
        self._table(name, lambda runner, _: _table_figures(runner, name, column, arguments))

    def imports(self) -> None:
        self.speed("imports", -1, str(self.runners[0].folder / "outside"))

    def work(self) -> None:
        def measure(case: str, method: str, settings: list[str], runner: Runner, seed: int) -> Figures:
            run = runner.solve(case, method, 120, seed, *settings)
            return {" ".join([case, method, *settings]): run.seconds if run.is_passed else math.inf} if run else {}

        self._table("Whole command, s", *(partial(measure, case, method, rest) for case, method, *rest in _FIXED_WORK))

    def first(self) -> None:
        def measure(case: str, runner: Runner, seed: int) -> Figures:
            run = runner.first(case, seed)
            return {f"{case}, s": run.seconds_to_first, f"{case}, MB": run.megabytes} if run else {}

        cases = ("market-50", "market-500", "oslo-west")
        self._table("First conflict-free timetable", *(partial(measure, case) for case in cases))

    def scores(self) -> None:
        print_header("`auto`, 10 s", "Other", "This", "This is")
        for case in read_cases(self.runners[0]):
            runs = defaultdict(list)
            for runner, seed in self._turns():
                if run := runner.solve(case.name, "auto", 10, seed):
                    runs[runner].append(run)
            if runs:
                other, this = (median_score(case, runs[runner]) for runner in self.runners)
                word = "the same" if this == other else "better" if case.costs(this) < case.costs(other) else "worse"
                print_row(case.name, show_score(other), show_score(this), word)

    def _turns(self) -> Iterable[tuple[Runner, int]]:
        """Each goes first in every other round."""
        return ((runner, turn) for turn in range(self.rounds) for runner in self.runners[:: -1 if turn % 2 else 1])

    def _table(self, title: str, *measures: Callable[[Runner, int], Figures]) -> None:
        print_header(title, "Other", "This", "Change")
        for measure in measures:
            figures: dict[str, dict[Runner, list[float]]] = defaultdict(lambda: {each: [] for each in self.runners})
            for runner, turn in self._turns():
                for label, figure in measure(runner, turn).items():
                    figures[label][runner].append(figure)
            for label, by_runner in figures.items():
                other, this = (median(each or [math.nan]) for each in by_runner.values())
                cells = (
                    f"{median(each):.4g} ({min(each):.4g} to {max(each):.4g})" if each else "–"
                    for each in by_runner.values()
                )
                print_row(label, *cells, f"{this / other - 1:+.0%}" if other and math.isfinite(this / other) else "–")
                if this > other * (1 + _TOLERANCE) or math.isnan(this):
                    self.slower.append(f"{title}: {label}")


def _table_figures(runner: Runner, name: str, column: int, arguments: Iterable[str]) -> Figures:
    """From the table that a benchmark prints. Its processor time is finer than many of those figures."""
    command, before = [sys.executable, "-m", f"benchmarks.{name}", *arguments], _children_seconds()
    output = subprocess.run(
        command, stdout=subprocess.PIPE, encoding="utf-8", check=False, cwd=runner.checkout, env=runner.environment
    ).stdout
    rows = [[cell.strip() for cell in line.strip("|").split("|")] for line in output.splitlines() if line[:2] == "| "]
    if len(rows) < 2:
        raise SystemExit(f"benchmarks.{name} printed no table in {runner.checkout}")
    numbers = ((row[0], re.match(r"[\d,.]+", row[column])) for row in rows[1:])
    figures = {label: float(number[0].replace(",", "")) for label, number in numbers if number}
    return figures | {"Processor time of the whole benchmark, s": _children_seconds() - before}


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    with_folder = ("imports", "work", "first", "scores")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join([*_SPEED, *with_folder])}")
    parser.add_argument("--folder", type=Path)
    add_runner_options(parser)
    options = parser.parse_intermixed_args()
    possible = [*_SPEED, *with_folder * bool(options.folder)]
    if unknown := set(options.parts) - set(possible):
        parser.error(f"there is no part {unknown.pop()}, or it needs --folder")
    if not (options.other / "railplanner").is_dir():
        parser.error(f"{options.other} is no checkout")
    other, this = (
        Runner(options.folder or Path(), options.out / name, options.cases, checkout)
        for name, checkout in (("other", options.other), ("this", CHECKOUT))
    )
    comparison = Comparison((other, this), options.seeds)
    for part in options.parts or possible:
        if part in _SPEED:
            comparison.speed(part, _SPEED[part])
        else:
            getattr(comparison, part)()
    for label in comparison.slower:
        print(f"Over {_TOLERANCE:.0%} more, or missing: {label}")
    return int(bool(comparison.slower))


if __name__ == "__main__":
    sys.exit(main())
