"""The claims that trains make on resources, as arrays, and the spare time between two of them."""

from typing import NamedTuple

import numpy as np

from railplanner.rules.call_table import CallTable, spans
from railplanner.rules.resource_table import ResourceTable
from railplanner.rules.resources import Span
from railplanner.rules.rulebook import Flags, Ints, ints

SPAN_EVENTS = ints([(0, 1), (1, 2), (1, 1), (0, 0)])
"""By span, the events at which it starts and ends: 0 is its call's arrival, 1 the departure, 2 the next arrival."""
GAP_ENDS = ((0, 0), (1, 1), (1, 0))
"""For each gap of a separation, the leader's and the follower's end of the claim: 0 is the start."""


class Legs(NamedTuple):
    """Runs over links, as planned or as they might be."""

    row: Ints
    way: Ints
    """2 × link + backward."""
    kind: Ints
    """4 × type + modes."""
    dep: Ints
    arr: Ints
    reserve: Ints
    from_track: Ints
    to_track: Ints


class Claims(NamedTuple):
    source: Ints
    """The position of the leg or the stay that makes it, among those given."""
    row: Ints
    """Its call; that of an arrival is the one reached."""
    claim: Ints
    """Its number in the ResourceTable."""
    lane: Ints
    category: Ints
    start: Ints
    end: Ints
    stretch: Ints
    """What it adds to the gap from its start to a follower's."""

    def take(self, chosen: Ints | Flags) -> "Claims":
        return Claims(*[column[chosen] for column in self])


def legs_of(table: CallTable, rows: Ints) -> Legs:
    """For rows whose `run` is not -1."""
    way, kind = 2 * table.link[rows] + table.backward[rows], 4 * table.type[rows] + table.modes[rows]
    times = table.dep[rows], table.leg_end[rows], table.reserve[rows]
    return Legs(rows, way, kind, *times, table.track[rows], table.track[rows + 1])


def leg_claims(resources: ResourceTable, legs: Legs, *, links_only: bool = False) -> Claims:
    """With `links_only`, one for each leg: that on its link."""
    source, claim = np.arange(len(legs.row)), resources.first_claim[legs.way]
    row, start, end = legs.row, legs.dep, legs.arr
    if not links_only and resources.first_stay >= len(resources.first_claim):
        count = resources.first_claim[legs.way + 1] - claim
        source, claim = np.repeat(source, count), spans(claim, count)
        arrives = resources.span[claim] == Span.ARRIVAL
        made = resources.is_made_on(claim, np.where(arrives, legs.to_track[source], legs.from_track[source]))
        source, claim, arrives = source[made], claim[made], arrives[made]
        legs = Legs(*[column[source] for column in legs])
        row, start = legs.row + arrives, np.where(arrives, legs.arr, legs.dep)
        end = np.where(resources.span[claim] == Span.DEPARTURE, legs.dep, legs.arr)
    resource, stretch = resources.resource[claim], np.zeros_like(claim)
    if resources.stretch.any():
        # Rounding first keeps 0.1 × 30 from counting as a shade over 3.
        stretch = ints(np.ceil(np.round(resources.stretch[resource] * legs.reserve, 6)))
    category = ints(resources.categories[resources.category_row[claim], legs.kind])
    return Claims(source, row, claim, resource, category, start, end, stretch)


def stay_claims(table: CallTable, rows: Ints, track: Ints, start: Ints, end: Ints) -> Claims:
    resources, nothing = table.resources, np.zeros_like(rows)
    claim = resources.first_stay + table.location[rows]
    return Claims(np.arange(len(rows)), rows, claim, resources.lane_of_track(track), nothing, start, end, nothing)


def planned_legs(table: CallTable, rows: Ints) -> Claims:
    return leg_claims(table.resources, legs_of(table, rows[table.run[rows] >= 0]))


def planned_stays(table: CallTable, rows: Ints) -> Claims:
    """Of those rows that hold a track."""
    rows = rows[table.holds_track[rows]]
    return stay_claims(table, rows, table.track[rows], table.arr[rows], table.stay_end[rows])


def separations(resources: ResourceTable, lead: Claims, follow: Claims) -> Ints:
    return resources.between(resources.resource[lead.claim], lead.category, follow.category)


def gap_spares(resources: ResourceTable, lead: Claims, follow: Claims, lag: Ints | int) -> Ints:
    """A row for each of the three gaps: the spare seconds if `follow` runs `lag` later and comes second."""
    first, second = (lead.start, lead.end), (follow.start + lag, follow.end + lag)
    spares = np.stack([second[after] - first[before] for before, after in GAP_ENDS])
    spares -= resources.gaps.take(separations(resources, lead, follow), axis=1)
    spares[0] -= lead.stretch
    return spares


def spare_behind(resources: ResourceTable, lead: Claims, follow: Claims, lag: Ints | int) -> Ints:
    spare: Ints = gap_spares(resources, lead, follow, lag).min(axis=0)
    return spare


def can_conflict(table: CallTable, first: Claims, second: Claims, lag: Ints) -> Flags:
    """Whether the two, in one lane, share a day and are of a pair that their resource keeps apart."""
    resources = table.resources
    meet = (table.shared_days(first.row, second.row, lag) > 0) & (separations(resources, first, second) > 0)
    if resources.exempts_own_stock.any():
        exempt = resources.exempts_own_stock[resources.resource[first.claim]]
        meet &= ~exempt | (table.stock[first.row] != table.stock[second.row])
    return meet
