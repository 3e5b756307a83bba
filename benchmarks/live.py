"""Fits new requests into published timetables, and measures how much else changes.

python -m benchmarks.live FOLDER --out DIR

FOLDER holds `cases/live/`: projects with a stored timetable, and a README.md with the deviation to match. Linux only.
A figure is the worst of the seeds. Trains of the services named `Request …` are new, and do not count as changed.
"""

import argparse
import math
import re
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.solver_runs import Run, Runner, add_runner_options, print_header, print_row

_SECONDS = 20
_MOST_REPLATFORMED = 5
_MOST_MEGABYTES = 2000
_MOST_SECONDS_TO_FIRST = 10


class Figures(NamedTuple):
    breaches: float
    deviation_minutes: float
    retimed: float
    replatformed: float
    megabytes: float
    seconds: float
    seconds_to_first: float
    whole_seconds_to_first: float

    @classmethod
    def of(cls, run: Run, first: Run) -> "Figures":
        usage = run.megabytes, run.seconds, first.seconds_to_first, first.seconds
        if not run.verdicts:
            return cls(math.inf, math.inf, math.inf, math.inf, *usage)
        verdict = run.verdicts[0]
        retimed, retracked = (sum(not n.startswith("Request") for n in verdict[k]) for k in ("retimed", "retracked"))
        return cls(verdict["breaches"], verdict["deviation"] / 60, retimed, retracked, *usage)

    def misses(self, most_deviation: float) -> list[str]:
        targets = {
            "conflict-free": self.breaches == 0,
            f"at most {most_deviation:g} min of deviation": self.deviation_minutes <= most_deviation,
            f"at most {_MOST_REPLATFORMED} trains only on other tracks": self.replatformed <= _MOST_REPLATFORMED,
            f"under {_MOST_MEGABYTES} MB": self.megabytes < _MOST_MEGABYTES,
            f"a first timetable in {_MOST_SECONDS_TO_FIRST} s": self.seconds_to_first <= _MOST_SECONDS_TO_FIRST,
        }
        return [target for target, is_met in targets.items() if not is_met]


def deviations_to_match(readme: Path) -> dict[str, float]:
    """By case, in minutes; infinite where the table has no figure."""
    rows = re.findall(r"^\| (\S+) \| [\d,]+ \+ \d+ \| ([\d.]*)", readme.read_text(encoding="utf-8"), re.MULTILINE)
    return {name: float(minutes or math.inf) for name, minutes in rows}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    add_runner_options(parser)
    options = parser.parse_args()
    runner, misses = Runner(options.folder, options.out, options.cases), []
    titles = "Breaches", "Deviation", "Retimed", "Only on other tracks", "Memory", "Whole command"
    print_header(f"`auto`, {_SECONDS} s", *titles, "First conflict-free", "The same with loading and saving")
    for name, most_deviation in deviations_to_match(runner.folder / "cases" / "live" / "README.md").items():
        case = f"live/{name}"
        runs = [(runner.solve(case, "auto", _SECONDS, seed), runner.first(case, seed)) for seed in range(options.seeds)]
        if each := [Figures.of(run, first) for run, first in runs if run and first]:
            worst = Figures(*map(max, zip(*each, strict=True)))
            forms = "{:g}", "{:g} min", "{:g}", "{:g}", "{:.0f} MB", "{:.1f} s", "{:.2f} s", "{:.1f} s"
            print_row(name, *map(str.format, forms, worst))
            misses += [f"{target} on {name}" for target in worst.misses(most_deviation)]
    for target in misses:
        print(f"Missed: {target}")
    return int(bool(misses))


if __name__ == "__main__":
    sys.exit(main())
