"""How the other trains and the closures occupy tracks and links, as seen by trains that are being moved."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from railplanner.editing.path_edits import set_link, set_track
from railplanner.editing.track_choices import TrackChoice, TrackChoices, link_choices, track_choices
from railplanner.model.plan import Way
from railplanner.model.record import MAX_SECONDS
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.call_table import spans, train_flags
from railplanner.rules.conflicts import shared_days
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Floats, Ints, ints

_EVERY_DAY = 0b1111111
Blocked = tuple[Ints, Ints]
"""The shifts strictly between each low and high are in conflict."""


class Blocks(NamedTuple):
    """What is blocked with each choice of track or link."""

    choice: Ints
    low: Ints
    high: Ints

    def of(self, chosen: Flags | Ints) -> Blocked:
        return self.low[chosen], self.high[chosen]


class _Occupations:
    """The stays on tracks, or the legs on links, sorted by resource and then by time within the cycle."""

    def __init__(self, chosen: Flags, resource: Ints, start: Ints, end: Ints, cycle: int | None) -> None:
        rows = np.flatnonzero(chosen)
        self._cycle, self._length = cycle, cycle or 8 * MAX_SECONDS
        self._origin = 0 if cycle else -self._length // 2
        keys = resource[rows] * self._length + (start[rows] - self._origin) % self._length
        order = np.argsort(keys)
        self._rows, self._keys, self._start = rows[order], keys[order], start
        self.longest = np.zeros(int(resource.max(initial=0)) + 2, np.int64)
        np.maximum.at(self.longest, resource[rows], end[rows] - start[rows])

    def longest_on(self, resource: Ints) -> Ints:
        return self.longest[np.minimum(resource, len(self.longest) - 1)]

    def near(self, resource: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints, Ints]:
        """The uses that may touch each time span: the span's position, the row, and the lag of its copy."""
        length, start, end = self._length, start - self.longest_on(resource) - self._origin, end - self._origin
        turns = end // length - start // length + 1 if self._cycle else np.ones_like(start)
        asked, turn = (
            np.repeat(np.arange(len(start)), turns),
            spans(start // length if self._cycle else 0 * start, turns),
        )
        base = resource[asked] * length
        first = self._keys.searchsorted(base + np.maximum(start[asked] - turn * length, 0))
        count = self._keys.searchsorted(base + np.minimum(end[asked] - turn * length, length - 1), "right") - first
        count = np.maximum(count, 0)
        rows = self._rows[spans(first, count)]
        lag = (np.repeat(turn, count) - (self._start[rows] - self._origin) // length) * length
        return np.repeat(asked, count), rows, lag


class Occupation:
    """Made once for a gesture, and then asked on every frame. It proposes; the judge still has the last word."""

    def __init__(self, verdict: Verdict, moving: Iterable[TrainId]) -> None:
        self.plan, self.table = verdict.plan, verdict.table
        table, cycle = self.table, verdict.plan.cycle
        resting = ~train_flags(table, moving)[table.train]
        holding = resting & table.holds_track
        holding[table.tie_source[table.tie_same_stock & ~resting[table.tie_target]]] = False
        self._stays = _Occupations(holding, table.track, table.arr, table.stay_end, cycle)
        self._legs = _Occupations(resting & (table.run >= 0), table.link, table.dep, table.leg_end, cycle)
        self._daily = bool((table.book.days == _EVERY_DAY).all())
        self._choices: dict[TrainId, tuple[TrackChoices, TrackChoices]] = {}

    def choices(self, train: TrainId) -> tuple[TrackChoices, TrackChoices]:
        """Of tracks, and of links."""
        if train not in self._choices:
            self._choices[train] = track_choices(self.table, train), link_choices(self.table, train)
        return self._choices[train]

    def on_tracks(self, path: TrainPath, reach: int = 0) -> Blocks:
        """Complete for shifts of up to `reach` either way."""
        table, choices = self.table, self.choices(path.train)[0]
        arrival, departure = ints(path.arrivals)[choices.call], ints(path.departures)[choices.call]
        gap = table.book.network.track_gap[table.location[choices.row]]
        choice, rows, lag = self._near(self._stays, choices, arrival - gap - reach, departure + gap + reach)
        low = table.arr[rows] + lag - (departure + gap)[choice]
        high = table.stay_end[rows] + lag - (arrival - gap)[choice]
        return self._with_closures(Blocks(choice, low, high), choices, arrival, departure, reach)

    def on_links(self, path: TrainPath, reach: int = 0) -> Blocks:
        table, network, choices = self.table, self.table.book.network, self.choices(path.train)[1]
        enters, leaves, stops = (
            ints(path.departures)[choices.call],
            ints(path.arrivals)[choices.call + 1],
            ints(path.stops),
        )
        modes, train_type = 2 * stops[choices.call] + stops[choices.call + 1], table.type[choices.row]
        stretch = network.stretch[choices.resource]
        longest = np.maximum(self._legs.longest_on(choices.resource), leaves - enters)
        margin = reach + network.longest_headway[choices.resource] + _rounded_up(stretch * longest)
        choice, rows, lag = self._near(self._legs, choices, enters - margin, leaves + margin)
        link, backward = choices.resource[choice], choices.backward[choice]
        mine, theirs = (4 * train_type + modes)[choice], 4 * table.type[rows] + table.modes[rows]
        ahead, behind = network.headways(link, backward, mine, theirs), network.headways(link, backward, theirs, mine)
        if stretch.any():
            least = network.run_times[network.run_index[choices.resource, choices.backward, train_type], modes]
            own = [network.track_index.get(place, -1) for place in zip(path.locations, path.tracks, strict=True)]
            extra = sum(network.extra_run[ints(own)[choices.call + end], train_type] for end in (0, 1))
            ahead[:, 0] += _rounded_up(stretch * (leaves - enters - least - extra))[choice]
            behind[:, 0] += _rounded_up(stretch[choice] * table.reserve[rows])
        entry_gap, exit_gap = table.dep[rows] + lag - enters[choice], table.leg_end[rows] + lag - leaves[choice]
        taken, opposed = (leaves - enters)[choice], table.backward[rows] != backward
        low = np.where(
            opposed,
            entry_gap - taken - network.opposite[link, backward],
            np.minimum(entry_gap - ahead[:, 0], exit_gap - ahead[:, 1]),
        )
        high = np.where(
            opposed,
            exit_gap + taken + network.opposite[link, 1 - backward],
            np.maximum(entry_gap + behind[:, 0], exit_gap + behind[:, 1]),
        )
        return self._with_closures(Blocks(choice, low, high), choices, enters, leaves, reach)

    def on_track(self, path: TrainPath, call: int, track: str, reach: int = 0) -> Blocked:
        blocks = self.on_tracks(path, reach)
        return blocks.of(self.choices(path.train)[0].are(2 * call, track)[blocks.choice])

    def on_link(self, path: TrainPath, call: int, way: Way, reach: int = 0) -> Blocked:
        blocks = self.on_links(path, reach)
        return blocks.of(self.choices(path.train)[1].are(2 * call + 1, way.link.id)[blocks.choice])

    def reassign_tracks(self, path: TrainPath) -> TrainPath:
        """The path on free tracks and parallel links, wherever its own are taken and another is open to it."""
        settled = -1
        while changes := [change for change in self._changes(path) if change.gap > settled]:
            tracks, links = list(path.tracks), list(path.links)
            # One that takes another time may move all that follows, which must then be looked at again.
            retiming = next((change for change in changes if not change.is_alike), None)
            for change in changes[: changes.index(retiming)] if retiming else changes:
                (links if change.gap % 2 else tracks)[change.gap // 2] = change.name
            path = replace(path, tracks=tuple(tracks), links=tuple(links))
            if retiming is None:
                break
            path, settled = self.taking(path, retiming), retiming.gap
        return path

    def taking(self, path: TrainPath, choice: TrackChoice) -> TrainPath:
        return (set_link if choice.gap % 2 else set_track)(self.plan, path, choice.gap // 2, choice.name)

    def _changes(self, path: TrainPath) -> list[TrackChoice]:
        """The first free choice at each place, where that is not the train's own."""
        changes = []
        for choices, find in zip(self.choices(path.train), (self.on_tracks, self.on_links), strict=True):
            if choices.has_alternatives:
                choice, low, high = find(path)
                free = np.flatnonzero(np.bincount(choice[(low < 0) & (high > 0)], minlength=len(choices.call)) == 0)
                firsts = free[np.diff(choices.call[free], prepend=-1) != 0]
                changes += [choices.listed[index] for index in firsts[~choices.is_own[firsts]].tolist()]
        return sorted(changes, key=lambda change: change.gap)

    def _near(self, uses: _Occupations, choices: TrackChoices, start: Ints, end: Ints) -> tuple[Ints, Ints, Ints]:
        choice, rows, lag = uses.near(choices.resource, start, end)
        if self._daily:
            return choice, rows, lag
        meets = shared_days(self.table, choices.row[choice], rows, lag) > 0
        return choice[meets], rows[meets], lag[meets]

    def _with_closures(self, blocked: Blocks, choices: TrackChoices, start: Ints, end: Ints, reach: int) -> Blocks:
        if not len(choices.closed):
            return blocked
        choice, closed_from, closed_until = choices.closed.T
        low, high = closed_from - end[choice], closed_until - start[choice]
        if cycle := self.plan.cycle:
            first = -((high + reach) // cycle)
            count = np.maximum((reach - low) // cycle - first + 1, 0)
            lag = spans(first, count) * cycle
            choice, low, high = np.repeat(choice, count), np.repeat(low, count) + lag, np.repeat(high, count) + lag
        return Blocks(*(np.append(*pair) for pair in zip(blocked, (choice, low, high), strict=True)))


def _rounded_up(seconds: Floats) -> Ints:
    return np.ceil(np.round(seconds, 6)).astype(np.int64)
