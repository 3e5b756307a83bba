"""Single, double or more track for each section, the link that each train takes, and the headways that they need."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from railplanner.editing.unique_names import unused_name
from railplanner.exchange.importing.inference.network import InferredNetwork
from railplanner.exchange.importing.inference.traffic import Pairs, SourceTraffic, keep_apart, least_by, most_by
from railplanner.exchange.importing.source import ImportTask, Pair, SourceSection, Trip, pair_of
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import MODES, Headway, Link
from railplanner.rules.breach_messages import counted
from railplanner.rules.rulebook import Flags, Ints

OPPOSITE_HEADWAY = 60
_MOST_LINE_TRACKS = 8
_LEAST_GENERAL = 60
"""A shorter gap, such as at an overtaking, becomes an exception for the two kinds of train that it is seen between."""


class _Gap(NamedTuple):
    kinds: tuple[str, str, int, int]
    """The types and the modes of leader and follower."""
    entry: int
    exit: int


class LineTracks:
    """`tracks[section]` lists line tracks as Sections, in the direction in which each is drawn."""

    def __init__(self, traffic: SourceTraffic, network: InferredNetwork, stated: list[SourceSection], task: ImportTask):
        self.traffic, self._base, self._assumptions, self._task = traffic, task.base, task.assumptions, task
        turns = {trip.points[end].at for trip in traffic.trips for end in (0, -1)}
        self._lines = [[traffic.section_between(a, b) for a, b in pairwise(way)] for way in network.strings(turns)]
        """Stretches between junctions and the places where trains turn: double track seldom ends elsewhere."""
        self.tracks: list[list[SourceSection]] = [[] for _ in traffic.sections]
        for link in task.base.links:
            self._state(SourceSection(link.from_location, link.to_location, link=link.id, one_way=link.one_way))
        self.is_own = np.array([bool(tracks) for tracks in self.tracks], bool)
        """Which sections the open project has already."""
        for section in stated:
            if section.link:
                self._state(section)
        self._add_tracks_that_trains_name()
        self.is_stated = np.array([bool(tracks) for tracks in self.tracks], bool)
        self.choice: Ints = np.zeros(len(traffic.arr), np.int64)

    def single_sections(self, *, published_only: bool = False) -> Flags:
        """A line is single if trains run both ways on it and never meet between two of its stations."""
        traffic = self.traffic
        pairs = traffic.legs_within(0)
        meet = traffic.opposing(pairs) & (traffic.clearance(pairs) < 0)
        if published_only:
            meet &= traffic.has_published_ends[pairs.a] & traffic.has_published_ends[pairs.b]
        used = np.zeros((len(self.tracks), 2), bool)
        used[traffic.section[traffic.legs], traffic.backward[traffic.legs]] = True
        single: Flags = np.full(len(self.tracks), not self._assumptions.double_track)
        single[traffic.section[pairs.a[meet]]] = False
        for line in self._lines:
            single[line] = single[line].all() and used[line].all(axis=1).any()
        single[self.is_stated] = [len(tracks) == 1 for tracks in self.tracks if tracks]
        return single

    def lay(self) -> None:
        """Completes `tracks`, and puts each leg on one of them."""
        traffic, single, report = self.traffic, self.single_sections(), self._task.report
        for hop, tracks, is_single in zip(traffic.sections, self.tracks, single, strict=True):
            if not tracks:
                ends = [(hop.start, hop.end), (hop.end, hop.start)]
                tracks += [SourceSection(a, b, one_way=not is_single) for a, b in ends[: 1 if is_single else 2]]
        wanted = [choice for trip in traffic.trips for choice in self._wanted(trip)]
        self.choice = traffic.of_points(track for track, _ in wanted)
        rank = np.where(traffic.of_points(named for _, named in wanted) | traffic.is_kept, -1, 0)
        keep_apart(self.choice, self._too_close(), rank, self._options)
        keep_apart(self.choice, self._collisions(), rank, self._options_or_new)
        further, highest = [], most_by(traffic.section, self.choice)
        for index in np.flatnonzero(~self.is_stated).tolist():
            hop, tracks = traffic.sections[index], self.tracks[index]
            if (missing := highest.get(index, 0) + 1 - len(tracks)) > 0:
                tracks += [SourceSection(hop.start, hop.end)] * missing
                further.append("–".join(self._task.places[at].label for at in (hop.start, hop.end)))
        if singles := int(single[~self.is_stated].sum()):
            where = "along lines where trains meet only at stations"
            report.assumed.append(f"Single track on {counted(singles, 'section')}, {where}.")
        if doubles := int((~single & ~self.is_stated).sum()):
            report.assumed.append(f"Double track on {counted(doubles, 'section')}.")
        report.assume("A further line track where the source's trains overtake between stations", further)

    def links(self, lengths: dict[Pair, float]) -> list[list[Link]]:
        """For each section; new ones have default headways and no running times yet."""
        uses = Counter(track.link for tracks in self.tracks for track in tracks)
        taken, headway = set(self._base.link_by_id), self._assumptions.headway

        def link(track: SourceSection) -> Link:
            name = track.link if track.link and uses[track.link] == 1 else f"{track.a}-{track.b}"
            taken.add(name := unused_name(name, taken))
            return Link(
                id=name,
                from_location=track.a,
                to_location=track.b,
                km=lengths[pair_of(track.a, track.b)],
                one_way=track.one_way,
                entry_headway=headway,
                exit_headway=headway,
                opposite_headway=0 if track.one_way else OPPOSITE_HEADWAY,
            )

        return [
            [self._base.link_by_id[track.link] if is_own else link(track) for track in tracks]
            for tracks, is_own in zip(self.tracks, self.is_own, strict=True)
        ]

    def fitted_links(self, links: Sequence[Link], link_of_row: Ints) -> list[Link]:
        """With headways as low as the trains on them need. Pairs that collide outright stay as conflicts."""
        traffic, headway = self.traffic, self._assumptions.headway
        pairs = traffic.legs_within(max(headway, OPPOSITE_HEADWAY))
        pairs = pairs.where((link_of_row[pairs.a] == link_of_row[pairs.b]) & ~self.is_own[traffic.section[pairs.a]])
        opposing, clearance = traffic.opposing(pairs), traffic.clearance(pairs)
        crossing = opposing & (clearance >= 0) & (clearance < OPPOSITE_HEADWAY)
        fitted = list(links)
        for index, seconds in least_by(link_of_row[pairs.a[crossing]], clearance[crossing]).items():
            fitted[index] = replace(fitted[index], opposite_headway=seconds)
        for index, gaps in _short_gaps(traffic, pairs.where(~opposing), link_of_row, headway).items():
            fitted[index] = _with_headways(fitted[index], gaps)
        return fitted

    def _state(self, track: SourceSection) -> None:
        tracks = self.tracks[self.traffic.section_between(track.a, track.b)]
        if all(known.link != track.link for known in tracks):
            tracks.append(track)

    def _add_tracks_that_trains_name(self) -> None:
        """Beside others, a track that trains use in one direction only is one-way."""
        starts: dict[tuple[int, str], set[str]] = defaultdict(set)
        for trip in self.traffic.trips:
            for here, there in pairwise(trip.points):
                if not self.is_own[index := self.traffic.section_between(here.at, there.at)]:
                    starts[index, here.link].add(here.at)
                    if here.link:
                        self._state(SourceSection(here.at, there.at, link=here.link))
        for index in np.flatnonzero(~self.is_own).tolist():
            tracks = self.tracks[index]
            if len(tracks) == 2 and not any(track.one_way or starts[index, track.link] for track in tracks):
                # Double track of which nothing more is known has one track for each direction.
                starts[index, tracks[0].link], starts[index, tracks[1].link] = {tracks[0].a}, {tracks[0].b}
            for position, track in enumerate(tracks):
                used = starts[index, track.link]
                if len(used) == 1 and len(tracks) > 1:
                    drawn = track if track.a in used else track._replace(a=track.b, b=track.a)
                    tracks[position] = drawn._replace(one_way=True)
                elif track.b in used:
                    tracks[position] = track._replace(one_way=False)
            open_from = {at for track in tracks for at in (track.a, track.a if track.one_way else track.b)}
            if tracks and not starts[index, ""] <= open_from:
                tracks[-1] = tracks[-1]._replace(one_way=False)

    def _wanted(self, trip: Trip) -> Iterator[tuple[int, bool]]:
        """For each point, the line track that leaves it and whether the source names that one."""
        for here, there in pairwise(trip.points):
            section = self.traffic.section_between(here.at, there.at)
            usable = self._open_tracks(section, here.at, trip.type)
            named = [position for position in usable if here.link and self.tracks[section][position].link == here.link]
            yield (named or usable)[0], bool(named)
        yield 0, False

    def _open_tracks(self, section: int, start: str, train_type: str) -> list[int]:
        """Those drawn in the train's own direction come first."""
        tracks = self.tracks[section]
        usable = [position for position, track in enumerate(tracks) if track.a == start or not track.one_way]
        if self.is_own[section]:
            links = [self._base.link_by_id[track.link] for track in tracks]
            usable = [p for p in usable if links[p].run_for(train_type, links[p].direction_from(start))] or usable
        return sorted(usable, key=lambda position: tracks[position].a != start) or [0]

    def _options(self, row: int) -> list[int]:
        traffic = self.traffic
        start, train_type = traffic.places[traffic.place[row]], traffic.trips[traffic.trip[row]].type
        return self._open_tracks(traffic.section[row], start, train_type)

    def _options_or_new(self, row: int) -> list[int]:
        section = self.traffic.section[row]
        further = () if self.is_stated[section] else range(len(self.tracks[section]), _MOST_LINE_TRACKS)
        return [*self._options(row), *further]

    def _too_close(self) -> Pairs:
        traffic, headway = self.traffic, self._assumptions.headway
        pairs = traffic.legs_within(headway)
        pairs = pairs.where(self.is_stated[traffic.section[pairs.a]])
        following = np.minimum(*traffic.headways(pairs)) < headway
        return pairs.where(np.where(traffic.opposing(pairs), traffic.clearance(pairs) < OPPOSITE_HEADWAY, following))

    def _collisions(self) -> Pairs:
        """Pairs that no headway could allow on one link."""
        traffic = self.traffic
        pairs = traffic.legs_within(0)
        entry, leave = traffic.headways(pairs)
        following = np.where(entry == 0, leave == 0, leave < 0)
        return pairs.where(np.where(traffic.opposing(pairs), traffic.clearance(pairs) < 0, following))


def _short_gaps(traffic: SourceTraffic, pairs: Pairs, link_of_row: Ints, headway: int) -> dict[int, list[_Gap]]:
    entry, leave = traffic.headways(pairs)
    # Of two that enter together, the one that leaves first leads.
    swapped = (entry == 0) & (leave < 0)
    lead, follow = np.where(swapped, pairs.b, pairs.a), np.where(swapped, pairs.a, pairs.b)
    leave = np.where(swapped, -leave, leave)
    short = (leave >= 0) & (entry + leave > 0) & (np.minimum(entry, leave) < headway)
    columns = link_of_row[lead], traffic.trip[lead], traffic.trip[follow], traffic.modes[lead], traffic.modes[follow]
    gaps = defaultdict(list)
    distinct = np.unique(np.stack([*columns, entry, leave], axis=1)[short], axis=0).tolist()
    for link, one, other, lead_modes, follow_modes, at_entry, at_exit in distinct:
        kinds = traffic.trips[one].type, traffic.trips[other].type, lead_modes, follow_modes
        gaps[link].append(_Gap(kinds, at_entry, at_exit))
    return gaps


def _with_headways(link: Link, gaps: list[_Gap]) -> Link:
    entry = min([link.entry_headway, *(gap.entry for gap in gaps if gap.entry >= _LEAST_GENERAL)])
    leave = min([link.exit_headway, *(gap.exit for gap in gaps if gap.exit >= _LEAST_GENERAL)])
    short = grouped((gap.kinds, gap) for gap in gaps if gap.entry < entry or gap.exit < leave)
    exceptions = tuple(
        Headway(
            lead=lead,
            follow=follow,
            lead_modes=MODES[lead_modes],
            follow_modes=MODES[follow_modes],
            entry=min((gap.entry for gap in seen if gap.entry < entry), default=None),
            exit=min((gap.exit for gap in seen if gap.exit < leave), default=None),
        )
        for (lead, follow, lead_modes, follow_modes), seen in sorted(short.items())
    )
    return replace(link, entry_headway=entry, exit_headway=leave, headways=exceptions)
