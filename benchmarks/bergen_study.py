"""Times the Bergen sample's study from the command line, and has the plain checker judge every timetable that it lists.

python -m benchmarks.bergen_study [--out DIR] [--time-limit S]
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from railplanner.bundled import bundled_folder
from railplanner.editing.scenarios import all_scenarios, scenario_title, settled_view
from railplanner.exchange.project_file import dump_project, load_project
from tests.checker import Checker, Report, read_csv

SAMPLE = bundled_folder("sample_projects") / "bergen-line.json"
TARGET_SECONDS = 600
CORES = 2


def run_study(out: Path, time_limit: str | None) -> tuple[float, int]:
    """The seconds that the whole command takes, and its exit status."""
    command = [sys.executable, "-m", "railplanner", "study", str(SAMPLE), "--out", str(out), "--afresh"]
    command += ["--workers", str(CORES), *(["--time-limit", time_limit] if time_limit else [])]
    began = time.monotonic()
    status = subprocess.run(command, stdout=sys.stderr, check=False).returncode
    return time.monotonic() - began, status


def judge_points(out: Path) -> tuple[dict[str, list[Report]], int]:
    """By scenario, under the sample's own plans; and how many of the points break a rule or misstate a score."""
    stored = load_project(SAMPLE)
    plans = {
        scenario_title(stored, scenario): Checker(json.loads(dump_project(settled_view(stored, scenario))))
        for scenario in all_scenarios(stored)
    }
    verdicts: dict[str, list[Report]] = defaultdict(list)
    wrong = 0
    with (out / "points.csv").open(encoding="utf-8-sig", newline="") as stream:
        for row in csv.DictReader(stream):
            verdict = plans[row["scenario"]].check(read_csv(out / row["timetable"]))
            verdicts[row["scenario"]].append(verdict)
            stated = float(row["trains"]), float(row["lost_time"])
            wrong += bool(verdict.breaches) or stated != (verdict.scores["trains"], verdict.scores["lost_time"])
    return verdicts, wrong + len(plans.keys() - verdicts.keys())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, help="keep the results in this folder")
    parser.add_argument("--time-limit", help="seconds for each run, in place of the study's own limit")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        out = options.out or Path(scratch)
        seconds, status = run_study(out, options.time_limit)
        verdicts, wrong = judge_points(out)
    print("| Scenario | Timetables | Most freight trains | Lost time with them (min) |\n|---|--:|--:|--:|")
    for name, points in verdicts.items():
        best = points[0].scores
        print(f"| {name} | {len(points)} | {best['trains']:g} | {best['lost_time'] / 60:,.0f} |")
    total = sum(map(len, verdicts.values()))
    print(f"\n{len(verdicts)} scenarios and {total} timetables in {seconds:.0f} s on {CORES} cores, report included.")
    print(f"The target is {TARGET_SECONDS} s. Points that the checker faults, or scenarios with none: {wrong}.")
    return int(bool(status or wrong or seconds > TARGET_SECONDS))


if __name__ == "__main__":
    sys.exit(main())
