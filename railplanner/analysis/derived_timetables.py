"""The compressed graph and knock-on delays as timetables that the chart can draw.

Each comes with a plan of its own, which asks nothing of the times, so that only real conflicts show.
"""

from typing import NamedTuple

from msgspec.structs import replace

from railplanner.analysis.comparison import Comparison, compare_timetables
from railplanner.analysis.knock_on import KnockOn, copy_name
from railplanner.analysis.line_capacity import LineCapacity
from railplanner.editing.records import changed, mapped
from railplanner.editing.unique_names import unused_name
from railplanner.model.infrastructure import Track
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.call_table import CallTable
from railplanner.rules.judge import Verdict, judge

_ANY_TIME = (-MAX_SECONDS, MAX_SECONDS)
_ANY_LENGTH = (0, MAX_SECONDS)


class Sketch(NamedTuple):
    verdict: Verdict
    changes: Comparison
    """Against the times as planned."""


def _sketch(plan: Plan, planned: list[TrainPath], paths: list[TrainPath]) -> Sketch:
    timetable = Timetable(paths=tuple(paths))
    return Sketch(judge(plan, timetable), compare_timetables(Timetable(paths=tuple(planned)), timetable))


def compressed_sketch(table: CallTable, line: LineCapacity, section: int, window: int) -> Sketch:
    """The trains of that window, cut to the section and pushed together from the window's start."""
    plan, passages, stretch = table.book.plan, line.passages, line.sections[section]
    services: dict[str, Service] = {}
    planned, compressed = [], []
    end_tracks: dict[str, list[Track]] = {stretch.locations[0]: [], stretch.locations[-1]: []}
    for passage in line.in_cell(section, window).tolist():
        row = passages.row.item(passage)
        train = table.train.item(row)
        first = row - table.first_row.item(train)
        calls = slice(first, first + len(stretch.locations))
        name = unused_name(copy_name(table, train, 0), services)
        services[name] = _loose(plan.services[table.train_service[train]], name, calls)
        path = replace(_cut(table.paths[train], calls), service=name, number=1).shifted(passages.lag.item(passage))
        # The stations at the two ends are no part of the section, so each train gets a track of its own there.
        first_track, last_track = (_own_track(plan, path, end, end_tracks[path.locations[end]]) for end in (0, -1))
        planned.append(path := replace(path, tracks=(first_track, *path.tracks[1:-1], last_track)))
        compressed.append(path.shifted(line.edges.item(window) + line.compressed.item(passage) - path.departures[0]))
    locations = mapped(plan.locations, lambda at: changed(at, tracks=tuple(end_tracks.get(at.id) or at.tracks)))
    bare = replace(plan, cycle=None, closures=(), ties=(), locations=locations, services=tuple(services.values()))
    return _sketch(bare, planned, compressed)


def knock_on_sketch(result: KnockOn) -> Sketch:
    """The day as it runs. Where the timetable repeats, its copies during the delay become trains of their own."""
    traffic, table = result.traffic, result.traffic.table
    plan = table.book.plan
    late = {(table.train_index[train.planned.train], train.lag): train for train in result.late}
    copies = {(train, 0) for train in traffic.trains.tolist()}
    if late:
        start, end = result.late[0].planned.arrivals[0], max(train.actual.departures[-1] for train in result.late)
        copies.update(zip(*(column.tolist() for column in traffic.copies(start, end)), strict=True))
    services: dict[str, Service] = {}
    planned, actual = [], []
    for train, lag in sorted(copies, key=lambda copy: (copy[1] != 0, copy)):
        path, service = table.paths[train].shifted(lag), plan.services[table.train_service[train]]
        if lag:
            path = replace(path, service=unused_name(copy_name(table, train, lag), services), number=1)
        if path.service not in services:
            services[path.service] = replace(_loose(service, path.service), count=1 if lag else service.count)
        planned.append(path)
        if moved := late.get((train, lag)):
            path = replace(path, arrivals=moved.actual.arrivals, departures=moved.actual.departures)
        actual.append(path)
    next_cycle = set(table.tie[table.tie_lag != 0].tolist())
    ties = tuple(
        replace(tie, max=MAX_SECONDS)
        for index, tie in enumerate(plan.ties)
        if tie.same_stock and index not in next_cycle and {tie.source.service, tie.target.service} <= services.keys()
    )
    loose = replace(plan, cycle=None, ties=ties, services=tuple(services.values()))
    return _sketch(loose, planned, actual)


def _loose(service: Service, name: str, calls: slice = slice(None)) -> Service:
    """One train on those calls, free to run at any time."""
    types = service.call_types()[calls]
    unbound = Call(at="", mode="either", dep=_ANY_TIME, dwell=_ANY_LENGTH, pass_time=_ANY_LENGTH, tolerance=MAX_SECONDS)
    free = tuple(replace(unbound, at=at, type=kind) for at, kind in zip(service.route[calls], types, strict=True))
    status = service.status if calls == slice(None) else "movable"
    return Service(id=name, type=types[0], operator=service.operator, status=status, period=service.period, calls=free)


def _cut(path: TrainPath, calls: slice) -> TrainPath:
    arrivals, departures = path.arrivals[calls], path.departures[calls]
    return replace(
        path,
        locations=path.locations[calls],
        arrivals=(departures[0], *arrivals[1:]),
        departures=(*departures[:-1], arrivals[-1]),
        stops=path.stops[calls],
        tracks=path.tracks[calls],
        links=(*path.links[calls][:-1], ""),
    )


def _own_track(plan: Plan, path: TrainPath, call: int, added: list[Track]) -> str:
    """Adds a copy of the train's track, which costs the same running time, and gives its id."""
    tracks = {track.id: track for track in plan.location_by_id[path.locations[call]].tracks}
    if path.tracks[call] not in tracks:
        return path.tracks[call]
    added.append(replace(tracks[path.tracks[call]], id=unused_name(path.tracks[call], {track.id for track in added})))
    return added[-1].id
