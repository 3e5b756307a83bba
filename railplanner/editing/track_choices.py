"""The station tracks and parallel links that a train could use in place of its own."""

from typing import NamedTuple

import numpy as np

from railplanner.model.plan import Plan, Way
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import ints


class TrackChoice(NamedTuple):
    gap: int
    """Twice the call for a track, and one more for the link that leaves it."""
    name: str
    resource: int
    """The track's or link's index in the rulebook."""
    is_own: bool
    is_alike: bool
    """Whether running times are the same as with the train's own."""
    backward: bool = False


class TrackChoices:
    """In running order, and at each place in order of preference; also as arrays."""

    def __init__(self, table: CallTable, train: int, listed: list[TrackChoice]) -> None:
        self.listed = listed
        self.call = ints([choice.gap // 2 for choice in listed])
        self.row = self.call + table.first_row[train]
        self.resource = ints([choice.resource for choice in listed])
        self.backward = ints([choice.backward for choice in listed])
        self.is_own = np.array([choice.is_own for choice in listed], bool)
        self.has_alternatives = not self.is_own.all()


def track_choices(table: CallTable, train: TrainId) -> TrackChoices:
    """A train that shares its stock with another keeps to its own track there."""
    plan, network, index = table.book.plan, table.book.network, table.train_index[train]
    path, first = table.paths[index], int(table.first_row[index])
    tied = {*table.tie_source[table.tie_same_stock].tolist(), *table.tie_target[table.tie_same_stock].tolist()}
    listed = []
    for call, stated in enumerate(plan.service_by_id[train.service].calls):
        row, own = first + call, int(table.track[first + call])
        types = [table.type[row - (call > 0)], table.type[row]]
        allowed = () if row in tied else plan.allowed_tracks(stated)
        others = {network.track_index[stated.at, track.id]: track.id for track in allowed}
        tracks = others if others and own not in others else {own: path.tracks[call]} | others
        extra = dict(zip([own, *tracks], network.extra_run[[own, *tracks]][:, types].tolist(), strict=True))
        for track in sorted(tracks, key=lambda track: (track != own, extra[track] != extra[own], extra[track])):
            listed.append(TrackChoice(2 * call, tracks[track], track, track == own, extra[track] == extra[own]))
    return TrackChoices(table, index, listed)


def ways_open(plan: Plan, path: TrainPath, call: int) -> list[Way]:
    """From that call: the train's own first, and then those that were drawn in its direction."""
    service = plan.service_by_id[path.service]
    here, there = path.locations[call : call + 2]
    ways = plan.ways(here, there, service.call_types()[call], service.calls[call].link)
    return sorted(ways, key=lambda way: (way.link.id != path.links[call], way.direction == "backward", way.run.times))


def link_choices(table: CallTable, train: TrainId) -> TrackChoices:
    plan, network, index = table.book.plan, table.book.network, table.train_index[train]
    path, listed = table.paths[index], []
    for call in range(len(path.locations) - 1):
        ways = ways_open(plan, path, call)
        own = next((way for way in ways if way.link.id == path.links[call]), None)
        for way in ways:
            is_alike = own is not None and (way.run.times, way.sides) == (own.run.times, own.sides)
            link, backward = network.link_index[way.link.id], way.direction == "backward"
            listed.append(TrackChoice(2 * call + 1, way.link.id, link, way is own, is_alike, backward))
    return TrackChoices(table, index, listed)
