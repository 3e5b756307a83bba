"""A large invented project with a stored timetable: `python -m benchmarks.large_project TRAINS FILE`.

Each 2,000 trains share one four-track line of 30 stations for a day, so that a chart has them all in view at once.
Every train is a service of its own, which is the most that there can be to read and to check.
"""

import argparse
import random
from itertools import pairwise
from pathlib import Path

from railplanner.exchange.project_file import save_project
from railplanner.model.clock import DAY
from railplanner.model.infrastructure import Corridor, Link, Location, Run, Track, TrainType
from railplanner.model.project import Project
from railplanner.model.services import Call, Service
from railplanner.model.timetable import Timetable, TrainPath

CALLS = 30
TRAINS_PER_LINE = 2000
_STEP = 5
_DWELL = 30
_PACE = {"Fast": 30, "Slow": 45}
"""Seconds for a kilometre."""
_LATE_SHARE = 0.01
"""So many trains run late enough to be in conflict with the next."""


def large_project(trains: int, seed: int = 0) -> Project:
    chance = random.Random(seed)
    locations: list[Location] = []
    links: list[Link] = []
    corridors: list[Corridor] = []
    runs: list[tuple[Service, TrainPath]] = []
    for line, first in enumerate(range(0, trains, TRAINS_PER_LINE), 1):
        names = tuple(f"L{line} S{number}" for number in range(1, CALLS + 1))
        km = {frozenset(pair): chance.randint(3, 8) for pair in pairwise(names)}
        tracks = tuple(Track(id=str(number)) for number in range(1, 7))
        locations += [Location(id=name, x=5 * x, y=10 * line, tracks=tracks) for x, name in enumerate(names)]
        links += [
            _link(here, there, kind, km[frozenset((here, there))], down=way is names)
            for way in (names, names[::-1])
            for here, there in pairwise(way)
            for kind in _PACE
        ]
        corridors.append(Corridor(name=f"Line {line}", locations=names))
        count = min(TRAINS_PER_LINE, trains - first)
        for index in range(count):
            start = index * DAY // count + chance.randint(0, 20) + 120 * (chance.random() < _LATE_SHARE)
            route, kind = names[:: 1 if index % 2 else -1], list(_PACE)[index // 2 % 2]
            runs.append(_train(f"T{first + index + 1}", kind, route, km, start - start % _STEP, str(index % 4 + 1)))
    return Project(
        name=f"{trains:,} trains",
        notes="Generated for the workbench benchmark. All figures are invented.",
        cycle=DAY,
        train_types=tuple(TrainType(id=kind) for kind in _PACE),
        locations=tuple(locations),
        links=tuple(links),
        corridors=tuple(corridors),
        services=tuple(service for service, _ in runs),
        timetable=Timetable(paths=tuple(path for _, path in runs)),
    )


def _link_id(here: str, there: str, kind: str) -> str:
    return f"{here}-{there} {kind}"


def _link(here: str, there: str, kind: str, km: int, *, down: bool) -> Link:
    """Both types may use both tracks."""
    return Link(
        id=_link_id(here, there, kind),
        from_location=here,
        to_location=there,
        km=km,
        one_way=True,
        sides=("b", "a") if down else ("a", "b"),
        entry_headway=70,
        exit_headway=70,
        runs=tuple(Run(type=name, times=(km * pace,) * 4) for name, pace in _PACE.items()),
    )


def _train(
    name: str, kind: str, route: tuple[str, ...], km: dict[frozenset[str], int], start: int, track: str
) -> tuple[Service, TrainPath]:
    stops = [kind == "Slow" or call % 5 == 0 or call == CALLS - 1 for call in range(CALLS)]
    arrivals, departures = [start], [start]
    for call, pair in enumerate(pairwise(route), 1):
        arrivals.append(departures[-1] + km[frozenset(pair)] * _PACE[kind])
        departures.append(arrivals[-1] + _DWELL * (stops[call] and call < CALLS - 1))
    calls = [
        Call(at=at, mode="stop" if stop else "either", dwell=(_DWELL, 600))
        for at, stop in zip(route, stops, strict=True)
    ]
    calls[0], calls[-1] = Call(at=route[0], dep=(start - 1800, start + 1800), wish_dep=start), Call(at=route[-1])
    path = TrainPath(
        service=name,
        number=1,
        locations=route,
        arrivals=tuple(arrivals),
        departures=tuple(departures),
        stops=tuple(stops),
        tracks=(track,) * CALLS,
        links=(*(_link_id(here, there, kind) for here, there in pairwise(route)), ""),
    )
    return Service(id=name, type=kind, step=_STEP, calls=tuple(calls)), path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trains", type=int)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    save_project(large_project(arguments.trains, arguments.seed), arguments.file)


if __name__ == "__main__":
    main()
