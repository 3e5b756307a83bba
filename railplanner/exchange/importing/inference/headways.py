"""Lowers the default headways of new links as far as the source's own trains need."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from railplanner.exchange.importing.inference.line_tracks import OPPOSITE_HEADWAY, LineTracks
from railplanner.exchange.importing.inference.traffic import Pairs, SourceTraffic, least_by
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import MODES, Headway, Link
from railplanner.rules.rulebook import Ints

_LEAST_GENERAL = 60
"""A shorter gap, such as at an overtaking, becomes an exception for the two kinds of train that it is seen between."""


class _Gap(NamedTuple):
    kinds: tuple[str, str, int, int]
    """The types and the modes of leader and follower."""
    entry: int
    exit: int


def fitted_links(links: Sequence[Link], link_of_row: Ints, lines: LineTracks, headway: int) -> list[Link]:
    """`link_of_row` indexes `links`. Pairs that collide outright are left to show as conflicts."""
    traffic = lines.traffic
    pairs = traffic.legs_within(max(headway, OPPOSITE_HEADWAY))
    pairs = pairs.where((link_of_row[pairs.a] == link_of_row[pairs.b]) & ~lines.is_own[traffic.section[pairs.a]])
    opposing, clearance = traffic.opposing(pairs), traffic.clearance(pairs)
    crossing = opposing & (clearance >= 0) & (clearance < OPPOSITE_HEADWAY)
    fitted = list(links)
    for index, seconds in least_by(link_of_row[pairs.a[crossing]], clearance[crossing]).items():
        fitted[index] = replace(fitted[index], opposite_headway=seconds)
    for index, gaps in _short_gaps(traffic, pairs.where(~opposing), link_of_row, headway).items():
        fitted[index] = _with_headways(fitted[index], gaps)
    return fitted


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
        kinds = traffic.trips[one].trip.type, traffic.trips[other].trip.type, lead_modes, follow_modes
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
