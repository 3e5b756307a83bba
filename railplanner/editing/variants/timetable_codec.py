"""Timetables as one short line of text, so that a project can keep hundreds."""

import base64
import zlib
from collections.abc import Iterable
from itertools import accumulate, chain, pairwise

import msgspec

from railplanner.model.errors import InputError
from railplanner.model.record import MAX_SECONDS
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.model.validation import timetable_faults

_MAX_BYTES = 200_000_000
_Route = tuple[tuple[str, ...], tuple[str, ...]]
"""Locations and links."""
_Path = tuple[str, int, int, tuple[int, ...], str, tuple[str, ...], bool]
"""Service, train, route, the first arrival and the seconds to each later time, s or p for each call, tracks, pinned."""
_Bundle = tuple[list[_Route], list[_Path], list[list[int]]]


def pack(timetables: Iterable[Timetable]) -> str:
    """Routes, and paths that several timetables share, are written once."""
    routes: dict[_Route, int] = {}
    paths: dict[_Path, int] = {}
    members = [[paths.setdefault(_row(path, routes), len(paths)) for path in each.paths] for each in timetables]
    return base64.b64encode(zlib.compress(msgspec.json.encode([list(routes), list(paths), members]))).decode()


def unpack(packed: str, index: int) -> Timetable:
    """The timetable at that place among those packed."""
    return unpack_all(packed, only=index)[0]


def unpack_all(packed: str, only: int | None = None) -> list[Timetable]:
    try:
        text = zlib.decompressobj().decompress(base64.b64decode(packed), _MAX_BYTES)
        routes, paths, members = msgspec.json.decode(text, type=_Bundle)
        chosen = members if only is None else [members[only]]
        timetables = [Timetable(paths=tuple([_path(paths[member], routes) for member in each])) for each in chosen]
        if any(any(timetable_faults(timetable)) for timetable in timetables):
            raise ValueError
    except (ValueError, LookupError, zlib.error, msgspec.DecodeError):
        raise InputError("This stored timetable is damaged in the project file; delete it and solve again.") from None
    return timetables


def _row(path: TrainPath, routes: dict[_Route, int]) -> _Path:
    times = [0, *chain.from_iterable(zip(path.arrivals, path.departures, strict=True))]
    return (
        path.service,
        path.number,
        routes.setdefault((path.locations, path.links), len(routes)),
        tuple([later - earlier for earlier, later in pairwise(times)]),
        "".join(["s" if stop else "p" for stop in path.stops]),
        path.tracks,
        path.pinned,
    )


def _path(row: _Path, routes: list[_Route]) -> TrainPath:
    service, number, route, steps, stops, tracks, pinned = row
    times = tuple(accumulate(steps))
    if max(map(abs, times), default=0) > MAX_SECONDS:
        raise ValueError
    return TrainPath(
        service=service,
        number=number,
        locations=routes[route][0],
        arrivals=times[::2],
        departures=times[1::2],
        stops=tuple([stop == "s" for stop in stops]),
        tracks=tracks,
        links=routes[route][1],
        pinned=pinned,
    )
