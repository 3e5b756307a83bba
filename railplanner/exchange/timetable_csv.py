"""The timetable CSV: one row a call, in running order."""

import csv
import io
from collections import defaultdict
from pathlib import Path

from railplanner.exchange.files import read_bytes, write_bytes
from railplanner.model.clock import parse_clock, write_clock
from railplanner.model.timetable import Timetable, TrainPath

COLUMNS = ("service", "train", "location", "arrival", "departure", "stop", "track", "link")


def write_timetable_csv(timetable: Timetable, path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for p in timetable.paths:
        for at, arr, dep, stop, track, link in zip(
            p.locations, p.arrivals, p.departures, p.stops, p.tracks, p.links, strict=True
        ):
            times = write_clock(arr), write_clock(dep)
            writer.writerow([p.service, p.number, at, *times, "yes" if stop else "no", track, link])
    write_bytes(path, text.getvalue().encode())


def read_timetable_csv(path: Path) -> Timetable:
    trains = defaultdict(list)
    for row in csv.DictReader(io.StringIO(read_bytes(path).decode("utf-8-sig"), newline="")):
        trains[row["service"], int(row["train"])].append(row)
    paths = [
        TrainPath(
            service=service,
            number=number,
            locations=tuple(row["location"] for row in rows),
            arrivals=tuple(parse_clock(row["arrival"]) for row in rows),
            departures=tuple(parse_clock(row["departure"]) for row in rows),
            stops=tuple(row["stop"] == "yes" for row in rows),
            tracks=tuple(row["track"] for row in rows),
            links=tuple(row["link"] for row in rows),
        )
        for (service, number), rows in trains.items()
    ]
    return Timetable(paths=tuple(paths))
