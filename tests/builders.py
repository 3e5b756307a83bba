"""Small projects and paths, written as briefly as a test can read them."""

import json
from itertools import pairwise

from railplanner.exchange.project_file import dump_project, parse_project
from railplanner.model.clock import parse_clock
from railplanner.model.timetable import Timetable, TrainPath
from tests.checker import Checker, Row


def line_data(names="ABC", **changes):
    """Single track with two-track stations 10 km and 10 minutes apart, for the train type R, as a file holds it."""
    return {
        "format": "railplanner",
        "version": 1,
        "name": "Test line",
        "objectives": ["travel_time"],
        "train_types": [{"id": "R"}],
        "locations": [
            {"id": name, "x": 10 * index, "tracks": [{"id": "1"}, {"id": "2"}]} for index, name in enumerate(names)
        ],
        "links": [
            {
                "id": a + b,
                "from": a,
                "to": b,
                "km": 10,
                "entry_headway": 180,
                "exit_headway": 120,
                "opposite_headway": 60,
                "runs": [{"type": "R", "times": [600] * 4}],
            }
            for a, b in pairwise(names)
        ],
        "services": [],
    } | changes


def service_data(name, route="ABC", dep=("06:00", "10:00"), **changes):
    calls = [{"at": at} for at in route]
    calls[0]["dep"] = list(dep)
    return {"id": name, "type": "R", "calls": calls} | changes


def project_from(data):
    return parse_project(json.dumps(data).encode())


def path(service, route="ABC", start="08:00", number=1, run=600, dwell=0, tracks=None):
    """A train that stops everywhere on the links of `line_data`."""
    first = parse_clock(start) if isinstance(start, str) else start
    departures = [first + index * (run + dwell) for index in range(len(route))]
    departures[-1] -= dwell
    return TrainPath(
        service=service,
        number=number,
        locations=tuple(route),
        arrivals=(first, *(time + run for time in departures[:-1])),
        departures=tuple(departures),
        stops=(True,) * len(route),
        tracks=tuple(tracks or "1" * len(route)),
        links=(*("".join(sorted(pair)) for pair in pairwise(route)), ""),
    )


def timetable(*paths):
    return Timetable(paths=paths)


def rows_of(timetable):
    """As the plain checker takes a timetable."""
    return {
        (p.service, p.number): tuple(map(Row, p.locations, p.arrivals, p.departures, p.stops, p.tracks, p.links))
        for p in timetable.paths
    }


def checked(project, timetable):
    """The plain checker's report, which owes nothing to the judge."""
    return Checker(json.loads(dump_project(project))).check(rows_of(timetable))
