"""Line occupancy by timetable compression, after UIC Code 406."""

from typing import NamedTuple

import numpy as np

from railplanner.analysis.day_traffic import Traffic, groups_of
from railplanner.analysis.line_sections import LineSection, line_sections
from railplanner.model.capacity import CapacityData
from railplanner.rules.call_table import CallTable, spans
from railplanner.rules.claims import leg_claims, legs_of, spare_behind, stay_claims
from railplanner.rules.rulebook import UNLIMITED, Floats, Ints, ints

# A train further ahead than this could bind only if one headway outlasted all those between.
_TRAINS_AHEAD = 8
_MOST_WINDOWS = 200


class Passages(NamedTuple):
    """Trains running through a section, in order of section, window and entry."""

    row: Ints
    """The call at which the train enters."""
    lag: Ints
    legs: Ints
    cell: Ints
    """Section × number of windows + window."""


class LineCapacity:
    def __init__(self, traffic: Traffic, inputs: CapacityData) -> None:
        table = traffic.table
        self.sections, self.threshold = line_sections(table), inputs.threshold
        rows, section = _entries(table, self.sections)
        running, lag = traffic.folded(rows, table.dep[rows])
        section, entry = section[np.isin(rows, running)], table.dep[running] + lag
        self.edges = _window_edges(entry, inputs.window, traffic.cycle)
        """Of the time windows: one more than there are windows."""
        shape = len(self.sections), len(self.edges) - 1
        cell = section * shape[1] + np.searchsorted(self.edges, entry, side="right") - 1
        order = np.lexsort((entry, cell))
        legs = ints([len(each.links) for each in self.sections])[section]
        self.passages = Passages(running[order], lag[order], legs[order], cell[order])
        self.compressed, occupied = _compress(table, self.passages, shape[0] * shape[1])
        """For each passage, its entry in the compressed graph, counted from the first train's."""
        self.trains: Ints = np.bincount(cell, minlength=len(occupied)).reshape(shape)
        """By section and window, as are `occupied` and `occupancy`."""
        self.occupied: Ints = occupied.reshape(shape)
        self.occupancy: Floats = self.occupied / np.diff(self.edges)
        self.peaks: Floats = self.occupancy.max(axis=1, initial=0)
        """For each section, its fullest window's occupancy."""
        self.fullest = divmod(int(self.occupancy.argmax()), shape[1]) if self.trains.any() else None
        """The section and the window."""

    def in_cell(self, section: int, window: int) -> Ints:
        """Positions in `passages`."""
        return np.flatnonzero(self.passages.cell == section * self.trains.shape[1] + window)


def _entries(table: CallTable, sections: list[LineSection]) -> tuple[Ints, Ints]:
    """The rows at which a train enters a section that it runs right through, and that section."""
    network = table.book.network
    of_link = np.full(len(network.link_ends), -1)
    for index, section in enumerate(sections):
        of_link[[network.link_index[link.id] for link in section.links]] = index
    ends = ints([[network.location_index[each.locations[end]] for end in (0, -1)] for each in sections]).reshape(-1, 2)
    on = np.where(table.run >= 0, of_link[table.link], -1)
    rows = np.flatnonzero(on >= 0)
    rows = rows[(ends[on[rows]] == table.location[rows, None]).any(axis=1)]
    changes = np.cumsum(np.diff(on, prepend=-1) != 0)
    last = np.minimum(rows + ints([len(each.links) for each in sections])[on[rows]] - 1, len(on) - 1)
    rows = rows[changes[last] == changes[rows]]
    return rows, on[rows]


def _window_edges(entries: Ints, length: int, cycle: int | None) -> Ints:
    """From the first window with traffic to the last. A cycle is split evenly, so that no sliver is left."""
    if not len(entries):
        return ints([0])
    first, last = int(entries.min()), int(entries.max())
    if cycle:
        count = min(max(round(cycle / length), 1), _MOST_WINDOWS)
        edges = np.arange(count + 1) * cycle // count
        return edges[np.searchsorted(edges, first, side="right") - 1 : np.searchsorted(edges, last, side="right") + 1]
    length *= (last - first) // (length * _MOST_WINDOWS) + 1
    return np.arange(first // length, last // length + 2) * length


def _compress(table: CallTable, passages: Passages, cells: int) -> tuple[Ints, Ints]:
    """Pushes the trains of each cell together, and closes the cell with its first train once more."""
    every = np.arange(len(passages.row))
    first = np.searchsorted(passages.cell, passages.cell)
    rank = every - first
    ahead = np.maximum(every[:, None] - np.arange(1, _TRAINS_AHEAD + 1), first[:, None])
    headway = np.column_stack([_least_headway(table, passages, leader, every) for leader in ahead.T])
    entry = np.zeros(len(every), np.int64)
    for position, at in groups_of(rank).items():
        if position:
            entry[at] = (entry[ahead[at]] + headway[at]).max(axis=1)
    occupied = np.zeros(cells, np.int64)
    np.maximum.at(occupied, passages.cell, entry + _least_headway(table, passages, every, first))
    return entry, occupied


def _least_headway(table: CallTable, passages: Passages, leader: Ints, follower: Ints) -> Ints:
    """From one train's entry to the other's, when the second runs as close behind as the section allows."""
    if not len(leader):
        return leader
    legs, lead, follow = passages.legs[leader], passages.row[leader], passages.row[follower]
    pair, step = np.repeat(np.arange(len(legs)), legs), spans(np.zeros_like(legs), legs)
    same_way = ((table.link[lead] == table.link[follow]) & (table.backward[lead] == table.backward[follow]))[pair]
    a, b = lead[pair] + step, follow[pair] + np.where(same_way, step, legs[pair] - 1 - step)
    together = (table.dep[lead] - table.dep[follow])[pair]
    first, second = (leg_claims(table.resources, legs_of(table, rows), links_only=True) for rows in (a, b))
    spare = spare_behind(table.resources, first, second, together)
    # The station tracks inside the section bind too; those at its ends are a matter of station capacity.
    call = np.where(same_way, b, b + 1)
    first, second = (
        stay_claims(table, rows, table.track[rows], table.arr[rows], table.dep[rows]) for rows in (a, call)
    )
    on_track = spare_behind(table.resources, first, second, together)
    shares_track = (step > 0) & table.holds_track[a] & (table.track[a] == table.track[call])
    spare = np.minimum(spare, np.where(shares_track, on_track, UNLIMITED))
    return np.maximum(-np.minimum.reduceat(spare, np.cumsum(legs) - legs), 0)
