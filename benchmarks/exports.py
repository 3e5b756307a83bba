"""How long approving and each export take for 2,000 trains of 30 calls. Run as `python -m benchmarks.exports`."""

import tempfile
import time
from datetime import date
from itertools import pairwise
from pathlib import Path

from railplanner.editing.approval import make_approval
from railplanner.exchange.exporting.formats import FORMATS, export_timetable
from railplanner.model.infrastructure import Link, Location, Run, Side, TrainType
from railplanner.model.project import Project
from railplanner.model.publishing import Publishing
from railplanner.model.services import Call, Service

_TRAINS, _CALLS, _HEADWAY = 2000, 30, 80


def metro() -> Project:
    """An illustrative double-track line with a train every 80 seconds each way."""
    names = [f"Stop {number}" for number in range(1, _CALLS + 1)]
    runs = (Run(type="M", times=(90, 90, 90, 90)),)
    ways: list[tuple[int, tuple[Side, Side]]] = [(1, ("b", "a")), (-1, ("a", "b"))]
    links = [
        Link(
            id=f"{a}>{b}",
            from_location=a,
            to_location=b,
            km=1.2,
            one_way=True,
            sides=sides,
            runs=runs,
            entry_headway=60,
            exit_headway=60,
        )
        for step, sides in ways
        for a, b in pairwise(names[::step])
    ]
    services = []
    for number in range(_TRAINS):
        first, *rest = names[:: -1 if number % 2 else 1]
        start = number // 2 * _HEADWAY
        calls = (Call(at=first, dep=(start, start)), *(Call(at=name) for name in rest))
        services.append(Service(id=f"M{number + 1}", type="M", calls=calls))
    publishing = Publishing(
        agency_name="Metro",
        agency_url="https://example.org",
        timezone="UTC",
        start_date=date(2027, 1, 1),
        end_date=date(2027, 12, 31),
    )
    return Project(
        name="Metro",
        train_types=(TrainType(id="M"),),
        locations=tuple(Location(id=name, latitude=50 + place / 100, longitude=10) for place, name in enumerate(names)),
        links=tuple(links),
        services=tuple(services),
        publishing=publishing,
    )


def main() -> None:
    project = metro()
    print("| Task | Seconds | Size (MB) |\n|---|---:|---:|")
    started = time.perf_counter()
    make_approval(project, "Benchmark")
    print(f"| Approve | {time.perf_counter() - started:.1f} | |")
    with tempfile.TemporaryDirectory() as folder:
        for kind in FORMATS.values():
            path, started = Path(folder) / f"metro{kind.suffixes[0]}", time.perf_counter()
            export_timetable(project, path)
            print(f"| {kind.title} | {time.perf_counter() - started:.1f} | {path.stat().st_size / 1e6:.1f} |")


if __name__ == "__main__":
    main()
