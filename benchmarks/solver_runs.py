"""Runs `railplanner solve` and the baseline as a user would, and has the plain checker judge what they write.

This process loads neither the program nor a large project, since a child inherits its parent's peak memory.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parents[1]
# A solve that runs away fails, and leaves the machine standing.
_MOST_BYTES = 8 << 30


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    log: str
    verdicts: list[dict[str, Any]]
    """The checker's: for the best timetable, then for each point of the front if that was asked for."""

    @property
    def is_passed(self) -> bool:
        return bool(self.verdicts) and all(verdict["breaches"] == 0 for verdict in self.verdicts)

    @property
    def is_proved(self) -> bool:
        return "proved optimal" in self.log

    @property
    def seconds_to_first(self) -> float:
        """Of a run of `Runner.first`, from the call of the solver."""
        found = re.search(r"^First after ([\d.]+) s", self.log, re.MULTILINE)
        return float(found[1]) if found and self.is_passed else float("inf")


class Runner:
    """Keeps each result in `out`, so that an interrupted benchmark goes on where it stopped.

    Only cases that match `wanted` are run anew. They are solved by the code in `checkout`.
    """

    def __init__(self, folder: Path, out: Path, wanted: str, checkout: Path = CHECKOUT) -> None:
        self.folder, self.out, self.wanted, self.checkout = folder.resolve(), out.resolve(), wanted, checkout.resolve()
        # Children import that checkout, whichever is installed, and keep their bytecode as an installed program does.
        self.environment = os.environ | {
            "PYTHONPATH": str(self.checkout),
            "PYTHONPYCACHEPREFIX": str(self.out / "bytecode"),
            "PYTHONDONTWRITEBYTECODE": "",
        }
        self._compiled: set[str] = set()

    def case(self, name: str) -> Path:
        return self.folder / "cases" / f"{name}.json"

    def solve(self, case: str, method: str, limit: int, seed: int, *settings: str, front: bool = False) -> Run | None:
        place = self.out / "_".join([case, method, f"{limit}s", str(seed), *settings])
        command = ["-m", "railplanner", "solve", self.case(case), "--method", method, "--time-limit", limit]
        command += ["--seed", seed, "--csv", place / "best.csv", *(f"--set={setting}" for setting in settings)]
        return self._run(case, place, command + (["--front", place / "front"] if front else []), method)

    def first(self, case: str, seed: int) -> Run | None:
        """`auto`, stopped at its first conflict-free timetable."""
        place = self.out / f"{case}_first_{seed}"
        script = CHECKOUT / "benchmarks" / "first_timetable.py"
        return self._run(case, place, ["-P", script, self.case(case), place / "best.csv", seed], "auto")

    def baseline(self, case: str, limit: int) -> Run | None:
        place = self.out / f"{case}_baseline_{limit}s"
        return self._run(case, place, [self.folder / "baseline.py", self.case(case), place / "best.csv", "lns", limit])

    def _run(self, case: str, place: Path, command: list[Any], method: str | None = None) -> Run | None:
        kept = place / "run.json"
        if kept.exists():
            return Run(**json.loads(kept.read_text()))
        if not re.search(self.wanted, case):
            return None
        if method and method not in self._compiled:
            self._compile(method)
        place.mkdir(parents=True, exist_ok=True)
        with (place / "log.txt").open("wb") as log:
            words, began = [sys.executable, *map(str, command)], time.monotonic()
            process = subprocess.Popen(words, stdout=log, stderr=log, cwd=self.checkout, env=self.environment)
            resource.prlimit(process.pid, resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
            usage = os.wait4(process.pid, 0)[2]
            seconds = time.monotonic() - began
        files = [*place.glob("best.csv"), *sorted(place.glob("front/*.csv"))]
        text = (place / "log.txt").read_text(encoding="utf-8", errors="replace")
        run = Run(seconds, usage.ru_maxrss / 1024, text, [self._check(case, file) for file in files])
        kept.write_text(json.dumps(asdict(run)))
        return run

    def _compile(self, method: str) -> None:
        """A solve that is not counted."""
        command = [sys.executable, "-m", "railplanner", "solve", "sample_projects/valley-line.json"]
        command += ["--method", method, "--time-limit", "3"]
        subprocess.run(command, capture_output=True, check=False, cwd=self.checkout, env=self.environment)
        self._compiled.add(method)

    def _check(self, case: str, timetable: Path) -> dict[str, Any]:
        command = [sys.executable, "-m", "tests.checker", str(self.case(case)), str(timetable)]
        finished = subprocess.run(command, stdout=subprocess.PIPE, check=False, cwd=CHECKOUT)
        verdict: dict[str, Any] = json.loads(finished.stdout)
        return verdict


def add_runner_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, help="keeps the runs; empty it after a change to the code")
    parser.add_argument("--cases", default="", help="a regular expression; other cases show only their kept runs")
    parser.add_argument("--seeds", type=int, default=3, help="how often each is measured")


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
