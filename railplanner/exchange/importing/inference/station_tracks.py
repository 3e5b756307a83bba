"""How many tracks each location needs, and which of them each train takes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from msgspec.structs import replace

from railplanner.editing.network.link_sides import neighbour_sides
from railplanner.exchange.importing.inference.traffic import SourceTraffic, keep_apart, least_by, most_by
from railplanner.exchange.importing.source import ImportReport, ImportTask
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Location, Track
from railplanner.model.plan import Plan

TRACK_GAP = 60
_LEAST_GAP = 30
"""Trains closer than this get a track each, unless the source puts them on one."""
_MOST_TRACKS = 60


class StationTracks:
    """`names[place]` lists a location's tracks, and `choice[row]` is a position in that list."""

    def __init__(self, traffic: SourceTraffic, draft: Plan, task: ImportTask) -> None:
        self._traffic, self._places, self._base = traffic, task.places, task.base
        self._is_closed = [at in task.base.location_by_id or p.has_no_more_tracks for at, p in task.places.items()]
        self._gaps: dict[int, int] = {}
        self.names = self._known_tracks(draft)
        sides, positions = neighbour_sides(draft), dict(zip(traffic.places, self.names, strict=True))
        wanted = []
        for trip in traffic.trips:
            for index, point in enumerate(trip.points):
                names, side = positions[point.at], sides[point.at]
                if point.track in names:
                    wanted.append((names.index(point.track), True))
                else:
                    is_up = side[trip.points[index - 1].at] == "b" if index else side[trip.points[1].at] == "a"
                    wanted.append((int(is_up and self._has_a_track_each_way(point.at, names)), False))
        self.choice = traffic.of_points(position for position, _ in wanted)
        self._is_named = traffic.of_points(named for _, named in wanted) > 0

    def spread(self, report: ImportReport, *, fit_gaps: bool) -> None:
        traffic, wanted = self._traffic, self.choice.copy()
        own_gaps = {at: location.track_gap for at, location in self._base.location_by_id.items()}
        needed = np.array([own_gaps.get(at, TRACK_GAP) for at in traffic.places], np.int64)
        pairs = traffic.stays_within(int(needed.max(initial=0)))
        gap = traffic.gap(pairs)
        is_close = gap < needed[traffic.place[pairs.a]]
        keep_apart(self.choice, pairs.where(is_close), -(self._is_named | traffic.is_kept).astype(int), self._existing)
        least = np.where(self._is_named[pairs.a] & self._is_named[pairs.b], 1, _LEAST_GAP if fit_gaps else TRACK_GAP)
        rank = np.where(traffic.is_kept, -1, self._is_named.astype(int))
        keep_apart(self.choice, pairs.where(is_close & (gap < least)), rank, self._existing_or_new)
        for place, highest in most_by(traffic.place, self.choice).items():
            if not self._is_closed[place]:
                _extend(self.names[place], highest + 1)
        if fit_gaps:
            tight = is_close & (gap >= 0) & (self.choice[pairs.a] == self.choice[pairs.b])
            self._gaps = least_by(traffic.place[pairs.a[tight]], gap[tight])
        moved = np.flatnonzero(self._is_named & (self.choice != wanted)).tolist()
        report.assume(
            "Another station track where the source puts two trains on one at once",
            (f"{traffic.trips[traffic.trip[r]].name} at {self._label(traffic.place[r])}" for r in moved),
        )
        report.assume(
            f"Less than {TRACK_GAP} s between two trains on one station track, as the source's times need",
            (self._label(place) for place in sorted(self._gaps) if traffic.places[place] not in own_gaps),
        )

    def new_locations(self) -> Iterator[Location]:
        for index, (at, place) in enumerate(self._places.items()):
            if at not in self._base.location_by_id:
                (latitude, longitude), (x, y) = place.coordinates or (None, None), place.position or (0.0, 0.0)
                tracks, gap = tuple(Track(id=name) for name in self.names[index]), self._gaps.get(index, TRACK_GAP)
                location = Location(id=at, name=place.label, track_gap=gap, tracks=tracks)
                yield replace(location, x=x, y=y, latitude=latitude, longitude=longitude)

    def _label(self, place: int) -> str:
        return self._places[self._traffic.places[place]].label

    def _known_tracks(self, draft: Plan) -> list[list[str]]:
        """Those that the source names, and at least one for each line track that comes in from one neighbour."""
        named = grouped({(point.at, point.track) for point in self._traffic.points})
        ends = [(link.from_location, link.to_location) for link in draft.links]
        widths = Counter([*ends, *(pair[::-1] for pair in ends)])
        least = {at: width for (at, _), width in reversed(widths.most_common())}
        known = []
        for at, place in self._places.items():
            if own := self._base.location_by_id.get(at):
                known.append([track.id for track in own.tracks])
                continue
            names, used = list(place.tracks), set(named[at]) - {""}
            if place.has_no_more_tracks and not used.issubset(names):
                # The source gave only a count, so the trains' own names for the tracks take the places of numbers.
                names = []
            names += sorted(used.difference(names), key=_natural_order)
            _extend(names, max(len(place.tracks), 1 if place.has_no_more_tracks else least.get(at, 1)))
            known.append(names)
        return known

    def _has_a_track_each_way(self, at: str, names: Sequence[str]) -> bool:
        own = self._base.location_by_id.get(at)
        return len(names) > 1 and not (own and own.tracks[1].extra_run)

    def _existing(self, row: int) -> range:
        return range(len(self.names[self._traffic.place[row]]))

    def _existing_or_new(self, row: int) -> range:
        return self._existing(row) if self._is_closed[self._traffic.place[row]] else range(_MOST_TRACKS)


def _extend(names: list[str], length: int) -> None:
    free = (str(number) for number in count(1) if str(number) not in names)
    names += list(islice(free, max(length - len(names), 0)))


def _natural_order(name: str) -> list[str]:
    return [part.zfill(9) for part in re.split("([0-9]+)", name)]
