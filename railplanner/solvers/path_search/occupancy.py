"""The claims that placed trains make, and who claims each resource when."""

import math
from typing import NamedTuple

from railplanner.model.clock import DAY
from railplanner.rules.resources import Span
from railplanner.solvers.path_search.context import Context, TooCrowded
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.record_arrays import RecordArray
from railplanner.solvers.path_search.records import NONE, ClaimRecord, ClaimRule, ClaimSlot, WayRecord

DEPARTURE, ARRIVAL = int(Span.DEPARTURE), int(Span.ARRIVAL)


class Probe(NamedTuple):
    """Who asks what is near: a row, with the same call of the next copies of its train, from `low` to `high`."""

    row: int
    copies: int
    low: int
    high: int


class Leg(NamedTuple):
    """What decides the claims on a way."""

    kind: int
    from_track: int
    to_track: int


@kernel
def stretch_of(share: float, reserve: int) -> int:
    return math.ceil(share * reserve - 5e-7)


@kernel
def common_days(mine: int, theirs: int, lag: int, cycle: int) -> int:
    """My weekdays, as bits, on which their copy `lag` later runs too."""
    if lag != 0 and cycle == DAY:
        later = lag // DAY % 7
        theirs = theirs >> later | theirs << 7 - later
    return mine & theirs


@kernel
def is_made(ctx: Context, rule: ClaimRule, leg: Leg) -> bool:
    track = leg.to_track if rule.span == ARRIVAL else leg.from_track
    found = not rule.names_tracks
    for index in range(rule.claimed_tracks, rule.claimed_tracks_end):
        found |= ctx.rules.claimed_tracks[index] == track
    return found


@kernel
def _within_cycle(time: int, cycle: int) -> int:
    return time if 0 <= time < cycle else time % cycle


@kernel
def _first_from(slots: RecordArray[ClaimSlot], low: int, high: int, start: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if slots[middle].start < start:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _occupy(ctx: Context, number: int, rule: int, row: int, start: int, end: int) -> ClaimRecord:
    claim, slots, resource = ctx.claims[number], ctx.slots, ctx.rules.claim_rules[rule].resource
    claim.is_made, claim.rule, claim.resource = True, rule, resource
    claim.row, claim.start, claim.end = row, start, end
    usage, first = ctx.usage[resource], ctx.rules.resources[resource].first_slot
    position, key = first + usage.slots_taken, _within_cycle(start, ctx.layout.cycle)
    while position > first and slots[position - 1].start > key:
        slots[position] = slots[position - 1]
        position -= 1
    slots[position].start, slots[position].claim = key, number
    usage.slots_taken += 1
    usage.longest_claim = max(usage.longest_claim, end - start)
    return claim


@kernel
def way_taken(ctx: Context, row: int) -> WayRecord:
    """For a row that is not its train's last."""
    call = ctx.layout.calls[ctx.layout.rows[row].call]
    number = call.ways
    while number < call.ways_end - 1 and ctx.layout.ways[number].link != ctx.visits[row].link:
        number += 1
    return ctx.layout.ways[number]


@kernel
def reserve_of(ctx: Context, row: int, way: WayRecord) -> int:
    here, there = ctx.visits[row], ctx.visits[row + 1]
    train_type = ctx.layout.calls[ctx.layout.rows[row].call].train_type
    extra: int = ctx.layout.extra_run[here.track, train_type] + ctx.layout.extra_run[there.track, train_type]
    return there.arr - here.dep - way.times[2 * here.stop + there.stop] - extra


@kernel
def make_claims(ctx: Context, row: int) -> None:
    """Those of the row's visit. Its stay holds no track yet."""
    rules, here, mine = ctx.rules, ctx.visits[row], ctx.layout.rows[row]
    _occupy(ctx, mine.claims, rules.first_stay_rule + mine.location, row, here.arr, here.dep).track = here.track
    if here.link == NONE:
        return
    way, there = way_taken(ctx, row), ctx.visits[row + 1]
    kind = 4 * ctx.layout.calls[mine.call].train_type + 2 * here.stop + there.stop
    leg = Leg(kind, int(here.track), int(there.track))
    for number in range(way.claim_rules, way.claim_rules_end):
        rule = rules.claim_rules[number]
        if is_made(ctx, rule, leg):
            start = there.arr if rule.span == ARRIVAL else here.dep
            end = here.dep if rule.span == DEPARTURE else there.arr
            place = mine.claims + 1 + number - way.claim_rules
            claim = _occupy(ctx, place, number, row + (rule.span == ARRIVAL), start, end)
            claim.holds, claim.track, claim.category = True, NONE, rules.categories[rule.category_row, kind]
            share = rules.resources[rule.resource].stretch
            claim.stretch = stretch_of(share, reserve_of(ctx, row, way)) if share else 0


@kernel
def drop_claims(ctx: Context, row: int) -> None:
    slots = ctx.slots
    for number in range(ctx.layout.rows[row].claims, ctx.layout.rows[row].claims_end):
        claim = ctx.claims[number]
        if claim.is_made:
            claim.is_made, usage = False, ctx.usage[claim.resource]
            first = ctx.rules.resources[claim.resource].first_slot
            usage.slots_taken -= 1
            last = first + usage.slots_taken
            position = _first_from(slots, first, last, _within_cycle(claim.start, ctx.layout.cycle))
            while slots[position].claim != number:
                position += 1
            for index in range(position, last):
                slots[index] = slots[index + 1]


@kernel
def require_room(ctx: Context, probe: Probe, taken: int, room: int) -> None:
    if taken >= room:
        ctx.counters.crowded_row = probe.row
        raise TooCrowded


@kernel
def find_neighbours(ctx: Context, probe: Probe, resource: int, margin: int) -> int:
    """List the claims that come within `margin` of the probe's span, and return how many."""
    slots, claims, neighbours, cycle = ctx.slots, ctx.claims, ctx.neighbours, ctx.layout.cycle
    first, usage, found = ctx.rules.resources[resource].first_slot, ctx.usage[resource], 0
    last = first + usage.slots_taken
    period = ctx.layout.services[ctx.trains[ctx.layout.rows[probe.row].train].service].period if probe.copies > 1 else 0
    for copy in range(probe.copies if first < last else 0):
        low, high = probe.low + copy * period - margin, probe.high + copy * period + margin
        key = _within_cycle(low - usage.longest_claim, cycle)
        position, turn = _first_from(slots, first, last, key), low - usage.longest_claim - key
        while True:
            if position == last:
                position, turn = first, turn + cycle
            start, number = slots[position].start + turn, slots[position].claim
            if start > high:
                break
            lag = start - claims[number].start
            if claims[number].end + lag >= low:
                require_room(ctx, probe, found, len(neighbours))
                near = neighbours[found]
                near.claim, near.copy, near.lag, near.later = number, copy, lag, lag - copy * period
                found += 1
            position += 1
    return found
