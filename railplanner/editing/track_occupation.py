"""How the other trains and the closures occupy tracks and links, as seen by trains that are being moved."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from railplanner.editing.path_edits import set_link, set_track
from railplanner.editing.track_choices import TrackChoice, TrackChoices, link_choices, track_choices
from railplanner.model.record import MAX_SECONDS
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.call_table import spans, train_flags
from railplanner.rules.claims import (
    Claims,
    Legs,
    can_conflict,
    leg_claims,
    planned_legs,
    planned_stays,
    spare_behind,
    stay_claims,
)
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Flags, Ints, ints

Blocked = tuple[Ints, Ints]
"""The shifts strictly between each low and high are in conflict."""


class Blocks(NamedTuple):
    """What is blocked with each choice of track or link."""

    choice: Ints
    low: Ints
    high: Ints

    def of(self, chosen: Flags | Ints) -> Blocked:
        return self.low[chosen], self.high[chosen]


class _ClaimIndex:
    """Claims sorted by lane, and then by time within the cycle."""

    def __init__(self, claims: Claims, lanes: int, cycle: int | None) -> None:
        self._cycle, self._length = cycle, cycle or 8 * MAX_SECONDS
        self._origin = 0 if cycle else -self._length // 2
        keys = claims.lane * self._length + (claims.start - self._origin) % self._length
        self._order = np.argsort(keys)
        self._claims, self._keys = claims, keys[self._order]
        self._longest = np.zeros(lanes, np.int64)
        np.maximum.at(self._longest, claims.lane, claims.end - claims.start + np.maximum(claims.stretch, 0))

    def near(self, lane: Ints, start: Ints, end: Ints) -> tuple[Ints, Claims, Ints]:
        """The claims that may touch each time span: the span's position, the claim, and the lag of its copy."""
        length, start, end = self._length, start - self._longest[lane] - self._origin, end - self._origin
        turns = end // length - start // length + 1 if self._cycle else np.ones_like(start)
        asked = np.repeat(np.arange(len(start)), turns)
        turn = spans(start // length if self._cycle else 0 * start, turns)
        base = lane[asked] * length
        first = self._keys.searchsorted(base + np.maximum(start[asked] - turn * length, 0))
        count = self._keys.searchsorted(base + np.minimum(end[asked] - turn * length, length - 1), "right") - first
        count = np.maximum(count, 0)
        found = self._claims.take(self._order[spans(first, count)])
        lag = (np.repeat(turn, count) - (found.start - self._origin) // length) * length
        return np.repeat(asked, count), found, lag


class Occupation:
    """Made once for a gesture, and then asked on every frame. It proposes; the judge still has the last word."""

    def __init__(self, verdict: Verdict, moving: Iterable[TrainId]) -> None:
        self.plan, self.table = verdict.plan, verdict.table
        table, cycle = self.table, verdict.plan.cycle
        resting = ~train_flags(table, moving)[table.train]
        holding = resting.copy()
        holding[table.tie_source[table.tie_same_stock & ~resting[table.tie_target]]] = False
        lanes = len(table.resources.listed) + len(table.book.network.extra_run)
        self._stays = _ClaimIndex(planned_stays(table, np.flatnonzero(holding)), lanes, cycle)
        self._legs = _ClaimIndex(planned_legs(table, np.flatnonzero(resting)), lanes, cycle)
        self._closed = table.resources.closed_by(self.plan.closures)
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
        return self._blocks(self._stays, stay_claims(table, choices.row, choices.resource, arrival, departure), reach)

    def on_links(self, path: TrainPath, reach: int = 0) -> Blocks:
        table, network, choices = self.table, self.table.book.network, self.choices(path.train)[1]
        call, stops, train_type = choices.call, ints(path.stops), table.type[choices.row]
        tracks = ints([network.track_index.get(place, -1) for place in zip(path.locations, path.tracks, strict=True)])
        enters, leaves = ints(path.departures)[call], ints(path.arrivals)[call + 1]
        modes, ends = 2 * stops[call] + stops[call + 1], (tracks[call], tracks[call + 1])
        run = network.run_index[choices.resource, choices.backward, train_type]
        reserve = leaves - enters - network.least_times(run, modes, train_type, *ends)
        way = 2 * choices.resource + choices.backward
        legs = Legs(choices.row, way, 4 * train_type + modes, enters, leaves, reserve, *ends)
        return self._blocks(self._legs, leg_claims(table.resources, legs), reach)

    def on_choice(self, path: TrainPath, gap: int, name: str, reach: int) -> Blocked:
        """On that one track or link. `gap` is as in a TrackChoice."""
        blocks = (self.on_links if gap % 2 else self.on_tracks)(path, reach)
        is_it = [(choice.gap, choice.name) == (gap, name) for choice in self.choices(path.train)[gap % 2].listed]
        return blocks.of(np.array(is_it, bool)[blocks.choice])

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

    def _blocks(self, others: _ClaimIndex, claims: Claims, reach: int) -> Blocks:
        """A claim can move later until it no longer leads another, and must move on until it can follow."""
        resources = self.table.resources
        margin = reach + resources.reach[resources.resource[claims.claim]] + np.maximum(claims.stretch, 0)
        asked, theirs, lag = others.near(claims.lane, claims.start - margin, claims.end + margin)
        mine = claims.take(asked)
        low, high = spare_behind(resources, mine, theirs, lag), -spare_behind(resources, theirs, mine, -lag)
        blocks = np.stack([mine.source, low, high])[:, can_conflict(self.table, mine, theirs, lag)]
        return Blocks(*(np.append(blocks, self._closures(claims, reach), axis=1) if len(self._closed) else blocks))

    def _closures(self, claims: Claims, reach: int) -> Ints:
        resources = self.table.resources
        resource, track, start, end = self._closed.T
        in_lane = (track < 0) | (claims.lane[:, None] == resources.lane_of_track(track))
        mine, closure = np.nonzero((resources.resource[claims.claim][:, None] == resource) & in_lane)
        blocks = np.stack([claims.source[mine], start[closure] - claims.end[mine], end[closure] - claims.start[mine]])
        if cycle := self.plan.cycle:
            first = -((blocks[2] + reach) // cycle)
            count = np.maximum((reach - blocks[1]) // cycle - first + 1, 0)
            blocks = np.repeat(blocks, count, axis=1)
            blocks[1:] += spans(first, count) * cycle
        return blocks
