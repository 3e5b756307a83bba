"""Times `railplanner import` on every file in a folder, and has the plain checker judge what it saves.

python -m benchmarks.imports FOLDER
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.checker import Checker, stored_timetable

TARGET_SECONDS = 5
SUFFIXES = (".xml", ".railml", ".railmlx", ".zip", ".json", ".csv", ".xlsx")


def measure(source: Path, output: Path) -> tuple[float, str]:
    """The seconds that the whole command takes, start-up included, and the cells that describe its result."""
    command = [sys.executable, "-m", "railplanner", "import", str(source), "-o", str(output)]
    began = time.monotonic()
    finished = subprocess.run(command, capture_output=True, check=False)
    seconds = time.monotonic() - began
    if finished.returncode:
        return seconds, f"{'refused' if finished.returncode == 2 else 'FAILED'} | | |"
    project = json.loads(output.read_bytes())
    timetable = stored_timetable(project)
    breaches = len(Checker(project).check(timetable).breaches) if timetable else "–"
    return seconds, f"{len(timetable)} | {len(project['locations'])} | {len(project.get('links', ()))} | {breaches}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder: Path = parser.parse_args().folder
    sources = sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    if not sources:
        parser.error(f"{folder} holds no file to import")
    print(f"| File | kB | Trains | Locations | Links | Breaches | Seconds (target under {TARGET_SECONDS}) |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    is_met = True
    with tempfile.TemporaryDirectory() as scratch:
        for source in sources:
            seconds, cells = measure(source, Path(scratch) / "project.json")
            is_met &= seconds < TARGET_SECONDS and "FAILED" not in cells
            name = source.relative_to(folder).as_posix()
            print(f"| {name} | {source.stat().st_size // 1000} | {cells} | {seconds:.1f} |")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
