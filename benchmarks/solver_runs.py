"""Runs `railplanner solve` and the baseline as a user would, and has the referee judge what they write."""

import json
import os
import re
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    is_proved: bool
    verdicts: list[dict[str, Any]]
    """The referee's: for the best timetable, then for each point of the front if that was asked for."""

    @property
    def is_passed(self) -> bool:
        return all(verdict["breaches"] == 0 for verdict in self.verdicts)


class Runner:
    """Keeps each result in `out`, so that an interrupted benchmark goes on where it stopped.

    Only cases that match `wanted` are run anew.
    """

    def __init__(self, folder: Path, out: Path, wanted: str) -> None:
        self.folder, self.out, self.wanted = folder, out, wanted

    def case(self, name: str) -> Path:
        return self.folder / "cases" / f"{name}.json"

    def solve(self, case: str, method: str, limit: int, seed: int, *settings: str, front: bool = False) -> Run | None:
        place = self.out / "_".join([case, method, f"{limit}s", str(seed), *settings])
        command = ["-m", "railplanner", "solve", self.case(case), "--method", method, "--time-limit", limit]
        command += ["--seed", seed, "--csv", place / "best.csv", *(f"--set={setting}" for setting in settings)]
        return self._run(case, place, command + (["--front", place / "front"] if front else []))

    def baseline(self, case: str, limit: int) -> Run | None:
        place = self.out / f"{case}_baseline_{limit}s"
        return self._run(case, place, [self.folder / "baseline.py", self.case(case), place / "best.csv", "lns", limit])

    def _run(self, case: str, place: Path, command: list[Any]) -> Run | None:
        kept = place / "run.json"
        if kept.exists():
            return Run(**json.loads(kept.read_text()))
        if not re.search(self.wanted, case):
            return None
        place.mkdir(parents=True, exist_ok=True)
        with (place / "log.txt").open("wb") as log:
            began = time.monotonic()
            process = subprocess.Popen([sys.executable, *map(str, command)], stdout=log, stderr=log)
            usage = os.wait4(process.pid, 0)[2]
            seconds = time.monotonic() - began
        files = [place / "best.csv", *sorted(place.glob("front/*.csv"))]
        is_proved = b"proved optimal" in (place / "log.txt").read_bytes()
        run = Run(seconds, usage.ru_maxrss / 1024, is_proved, [self._judge(case, file) for file in files])
        kept.write_text(json.dumps(asdict(run)))
        return run

    def _judge(self, case: str, timetable: Path) -> dict[str, Any]:
        command = [sys.executable, str(self.folder / "referee.py"), str(self.case(case)), str(timetable)]
        verdict: dict[str, Any] = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        return verdict
