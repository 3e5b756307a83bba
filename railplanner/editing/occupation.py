"""How the other trains and the closures occupy tracks and links, as seen by trains that are being moved."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from railplanner.editing.paths import extra_run, least_run, set_link, set_track
from railplanner.model.infrastructure import Closure
from railplanner.model.plan import Way
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.conflicts import shared_days
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Ints, ints

Blocked = tuple[Ints, Ints]
"""The shifts strictly between each low and high are in conflict."""
_EVERY_DAY = 0b1111111


class _Uses(NamedTuple):
    """Of one track or link, in order of their start."""

    rows: Ints
    start: Ints
    longest: int


class Occupation:
    """Made once for a gesture, and then asked on every frame. It proposes; the judge still has the last word."""

    def __init__(self, verdict: Verdict, moving: Iterable[TrainId]) -> None:
        self.plan, self.table = verdict.plan, verdict.table
        table = self.table
        is_moving = np.zeros(len(table.paths), bool)
        is_moving[[table.train_index[train] for train in moving]] = True
        self._resting: Flags = ~is_moving[table.train]
        source, target = table.tie_source[table.tie_same_stock], table.tie_target[table.tie_same_stock]
        self._holding = self._resting & table.holds_track
        self._holding[source[~self._resting[target]]] = False
        self._tied = {*source.tolist(), *target.tolist()}
        self._daily = bool((table.book.days == _EVERY_DAY).all())
        self._tracks: dict[int, _Uses] = {}
        self._links: dict[int, _Uses] = {}

    def track_choices(self, path: TrainPath, call: int) -> list[str]:
        """The train's own first, then the quickest. One that hands its stock on keeps to its own."""
        service, own = self.plan.service_by_id[path.service], path.tracks[call]
        if self._row(path, call) in self._tied:
            return [own]
        tracks = self.plan.allowed_tracks(service.calls[call])
        return [track.id for track in sorted(tracks, key=lambda t: (t.id != own, t.extra_for(service.type)))]

    def link_choices(self, path: TrainPath, call: int) -> list[Way]:
        """The train's own first."""
        named = self.plan.service_by_id[path.service].calls[call].link
        ways = self.plan.ways(path.locations[call], path.locations[call + 1], self._type(path, call), named)
        return sorted(ways, key=lambda way: (way.link.id != path.links[call], way.direction == "backward"))

    def on_track(self, path: TrainPath, call: int, track: str, reach: int = 0) -> Blocked:
        """Complete for shifts of up to `reach` either way."""
        table, location = self.table, self.plan.location_by_id[path.locations[call]]
        arrival, departure, gap = path.arrivals[call], path.departures[call], location.track_gap
        index = table.book.network.track_index.get((location.id, track), -1)
        if index not in self._tracks:
            self._tracks[index] = _uses(self._holding & (table.track == index), table.arr, table.stay_end)
        rows, lag = self._near(self._tracks[index], path, arrival - gap - reach, departure + gap + reach)
        blocked = table.arr[rows] + lag - gap - departure, table.stay_end[rows] + lag + gap - arrival
        closures = [c for c in self.plan.closures if c.location == location.id and c.track in (None, track)]
        return self._with_closures(blocked, closures, arrival, departure, reach)

    def on_link(self, path: TrainPath, call: int, way: Way, reach: int = 0) -> Blocked:
        table, network = self.table, self.table.book.network
        link, backward = network.link_index[way.link.id], int(way.direction == "backward")
        enters, leaves = path.departures[call], path.arrivals[call + 1]
        if link not in self._links:
            self._links[link] = _uses(self._resting & (table.link == link) & (table.run >= 0), table.dep, table.leg_end)
        uses, stretch = self._links[link], way.link.stretch
        margin = reach + int(network.longest_headway[link] + stretch * max(uses.longest, leaves - enters)) + 1
        rows, lag = self._near(uses, path, enters - margin, leaves + margin)
        their_entry, their_exit = table.dep[rows] + lag, table.leg_end[rows] + lag
        ahead = behind = (way.link.entry_headway, way.link.exit_headway)
        if way.link.headways:
            modes = 2 * path.stops[call] + path.stops[call + 1]
            mine = np.full(len(rows), 4 * table.type[self._row(path, call)] + modes)
            theirs, same = 4 * table.type[rows] + table.modes[rows], np.ones_like(rows)
            ahead = tuple(network.headways(link * same, backward * same, mine, theirs).T)
            behind = tuple(network.headways(link * same, backward * same, theirs, mine).T)
        low = np.minimum(
            their_entry - enters - ahead[0] - self._stretch(path, call, way), their_exit - leaves - ahead[1]
        )
        their_stretch = np.ceil(np.round(stretch * table.reserve[rows], 6)).astype(np.int64) if stretch else 0
        high = np.maximum(their_entry + behind[0] + their_stretch - enters, their_exit + behind[1] - leaves)
        if not way.link.one_way:
            opposed = table.backward[rows] != backward
            low = np.where(opposed, their_entry - leaves - network.opposite[link, backward], low)
            high = np.where(opposed, their_exit + network.opposite[link, 1 - backward] - enters, high)
        closures = [closure for closure in self.plan.closures if closure.link == way.link.id]
        return self._with_closures((low, high), closures, enters, leaves, reach)

    def housed(self, path: TrainPath) -> TrainPath:
        """The path on free tracks and parallel links, wherever its own are taken and another is open to it."""
        for call in range(len(path.locations)):
            if len(tracks := self.track_choices(path, call)) > 1 and not self._track_is_free(path, call, tracks[0]):
                free = [set_track(self.plan, path, call, t) for t in tracks[1:] if self._track_is_free(path, call, t)]
                path = min(free, key=lambda other: abs(other.arrivals[-1] - path.arrivals[-1]), default=path)
            ways = self.link_choices(path, call) if call < len(path.locations) - 1 else []
            if len(ways) > 1:
                way = next((way for way in ways if _is_free(self.on_link(path, call, way))), None)
                if way and way.link.id != path.links[call]:
                    path = set_link(self.plan, path, call, way.link.id)
        return path

    def keeps_times_on(self, path: TrainPath, call: int, track: str) -> bool:
        types = {self._type(path, max(call - 1, 0)), self._type(path, call)}
        at, own = path.locations[call], path.tracks[call]
        if all(extra_run(self.plan, at, track, name) == extra_run(self.plan, at, own, name) for name in types):
            return True
        moved = set_track(self.plan, path, call, track)
        return (moved.arrivals, moved.departures) == (path.arrivals, path.departures)

    def _track_is_free(self, path: TrainPath, call: int, track: str) -> bool:
        return _is_free(self.on_track(path, call, track))

    def _row(self, path: TrainPath, call: int) -> int:
        return int(self.table.first_row[self.table.train_index[path.train]]) + call

    def _type(self, path: TrainPath, call: int) -> str:
        return self.plan.train_types[int(self.table.type[self._row(path, call)])].id

    def _stretch(self, path: TrainPath, call: int, way: Way) -> int:
        if not way.link.stretch:
            return 0
        on_it = replace(path, links=(way.link.id,) * len(path.links))
        reserve = (
            path.arrivals[call + 1] - path.departures[call] - least_run(self.plan, on_it, call, self._type(path, call))
        )
        return math.ceil(round(way.link.stretch * reserve, 6))

    def _near(self, uses: _Uses, path: TrainPath, start: int, end: int) -> tuple[Ints, Ints]:
        """The uses, and the lags of their copies, that may touch that time on a day when the train runs."""
        if not len(uses.rows):
            return uses.rows, uses.rows
        start -= uses.longest
        parts = [
            (uses.rows[uses.start.searchsorted(start - lag) : uses.start.searchsorted(end - lag, "right")], lag)
            for lag in self._lags(uses.start.item(0), uses.start.item(-1), start, end)
        ] or [(ints([]), 0)]
        rows = np.concatenate([rows for rows, _ in parts])
        lags = np.concatenate([np.full(len(rows), lag) for rows, lag in parts])
        if self._daily:
            return rows, lags
        meets = shared_days(self.table, np.full(len(rows), self._row(path, 0)), rows, lags) > 0
        return rows[meets], lags[meets]

    def _lags(self, first: int, last: int, start: int, end: int) -> Iterator[int]:
        cycle = self.plan.cycle
        yield from range(-((last - start) // cycle) * cycle, end - first + 1, cycle) if cycle else (0,)

    def _with_closures(self, blocked: Blocked, closures: list[Closure], start: int, end: int, reach: int) -> Blocked:
        if not closures:
            return blocked
        closed = [
            (closure.start + lag - end, closure.end + lag - start)
            for closure in closures
            for lag in self._lags(closure.start, closure.end, start - reach, end + reach)
        ]
        low, high = ints(closed).reshape(-1, 2).T
        return np.append(blocked[0], low), np.append(blocked[1], high)


def _uses(chosen: Flags, start: Ints, end: Ints) -> _Uses:
    rows = np.flatnonzero(chosen)
    rows = rows[np.argsort(start[rows], kind="stable")]
    return _Uses(rows, start[rows], int((end[rows] - start[rows]).max(initial=0)))


def _is_free(blocked: Blocked) -> bool:
    return not ((blocked[0] < 0) & (blocked[1] > 0)).any()
