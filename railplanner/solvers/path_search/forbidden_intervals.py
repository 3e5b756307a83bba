"""What the placed trains and the closures forbid a train on one leg or at one call, and the price of ignoring it."""

from typing import NamedTuple

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import (
    ARRIVAL,
    DEPARTURE,
    Leg,
    Probe,
    common_days,
    find_neighbours,
    is_made,
    require_room,
    stretch_of,
)
from railplanner.solvers.path_search.random_numbers import scrambled
from railplanner.solvers.path_search.record_arrays import RecordArray
from railplanner.solvers.path_search.records import (
    CONFLICT_BASE,
    FAR,
    FORBIDDEN,
    HELD,
    NONE,
    ClaimRule,
    ForbiddenInterval,
    ResourceRecord,
    TrainRecord,
    WayRecord,
)


class Use(NamedTuple):
    """A stay or a leg, but for when it starts."""

    track: int
    holds: bool
    length: int
    stretch: int


@kernel
def _price_against(ctx: Context, other: TrainRecord, penalty: float) -> float:
    """Where trains may be pushed aside, each has a price of its own, but none is pushed twice in one move."""
    search = ctx.search
    if not search.may_push:
        return penalty * search.price
    if other.exemptions & HELD or other.journalled:
        return FORBIDDEN
    return search.price * (0.25 + 1.5 * scrambled(search.push_seed + other.service))


@kernel
def _widen(interval: ForbiddenInterval, seconds: int) -> None:
    interval.start_by, interval.end_by = interval.start_by - seconds, interval.end_by - seconds
    interval.start_from, interval.end_from = interval.start_from + seconds, interval.end_from + seconds


@kernel
def _gather_closures(ctx: Context, probe: Probe, resource: ResourceRecord, price: float, count: int) -> int:
    cycle, period = ctx.layout.cycle, ctx.layout.services[ctx.trains[ctx.layout.rows[probe.row].train].service].period
    for number in range(resource.closures, resource.closures_end):
        closure = ctx.rules.closures[number]
        for copy in range(probe.copies):
            later = ((probe.low + copy * period - closure.end) // cycle + 1) * cycle - copy * period
            while closure.start + later < probe.high:
                require_room(ctx, probe, count, len(ctx.intervals))
                interval = ctx.intervals[count]
                interval.start_by, interval.end_by = FAR, closure.start + later
                interval.start_from, interval.end_from = closure.end + later, -FAR
                interval.price, interval.track, interval.train = price, closure.track, NONE
                interval.stretches = interval.is_buffer = False
                count, later = count + 1, later + cycle
    return count


@kernel
def gather_claim(ctx: Context, probe: Probe, rule: ClaimRule, category: int, count: int) -> int:
    """Add to the first `count` intervals those that bind one claim, and return how many there are then."""
    rules, rows, intervals, search = ctx.rules, ctx.layout.rows, ctx.intervals, ctx.search
    resource, usage, train = rules.resources[rule.resource], ctx.usage[rule.resource], rows[probe.row].train
    me, days = ctx.trains[train], ctx.claims[rows[probe.row].claims].days
    margin = resource.reach + search.clearance + search.buffer
    if resource.stretch > 0:
        margin += stretch_of(resource.stretch, max(probe.high - probe.low, usage.longest_claim))
    penalty = 1.0 if search.price > FORBIDDEN / 2 else usage.penalty
    for index in range(find_neighbours(ctx, probe, rule.resource, margin) if resource.separates else 0):
        near = ctx.neighbours[index]
        claim = ctx.claims[near.claim]
        other = ctx.trains[claim.train]
        if not claim.holds or me.exemptions & other.exemptions or (claim.train == train and near.lag == 0):
            continue
        behind = rules.matrix[resource.matrix_start + claim.category * resource.matrix_size + category]
        if not behind or not common_days(days, int(claim.days), near.lag, ctx.layout.cycle):
            continue
        if resource.exempts_own_stock and rows[probe.row + near.copy * me.row_count].stock == rows[claim.row].stock:
            continue
        ahead = rules.matrix[resource.matrix_start + category * resource.matrix_size + claim.category]
        leading, following = rules.gaps[ahead], rules.gaps[behind]
        require_room(ctx, probe, count + 1, len(intervals))
        interval, start, end = intervals[count], claim.start + near.later, claim.end + near.later
        interval.start_by = start - leading.start_to_start
        interval.end_by = min(end - leading.end_to_end, start - leading.end_to_start)
        interval.start_from = max(start + following.start_to_start + claim.stretch, end + following.end_to_start)
        interval.end_from = end + following.end_to_end
        # A claim for a moment binds only one end of the leg.
        if rule.span == DEPARTURE:
            interval.start_by, interval.end_by = min(interval.start_by, interval.end_by), FAR
            interval.start_from, interval.end_from = max(interval.start_from, interval.end_from), -FAR
        elif rule.span == ARRIVAL:
            interval.start_by, interval.end_by = FAR, min(interval.start_by, interval.end_by)
            interval.start_from, interval.end_from = -FAR, max(interval.start_from, interval.end_from)
        interval.price, interval.track, interval.train = _price_against(ctx, other, penalty), claim.track, claim.train
        interval.stretches, interval.is_buffer = resource.stretch > 0, False
        count += 1
        if search.buffer:
            intervals[count] = interval
            intervals[count].price, intervals[count].is_buffer = search.buffer_price, True
            _widen(intervals[count], search.buffer)
            count += 1
        _widen(interval, search.clearance)
    if me.exemptions or resource.closures == resource.closures_end:
        return count
    return _gather_closures(ctx, probe, resource, FORBIDDEN if search.may_push else penalty * search.price, count)


@kernel
def gather_stay(ctx: Context, probe: Probe) -> int:
    """Fill `ctx.intervals` for the row's stay, and return how many there are."""
    rule = ctx.rules.claim_rules[ctx.rules.first_stay_rule + ctx.layout.rows[probe.row].location]
    return gather_claim(ctx, probe, rule, 0, 0)


@kernel
def gather_leg(ctx: Context, probe: Probe, way: WayRecord, leg: Leg) -> int:
    """The same for all the claims of the leg that leaves the row."""
    count = 0
    for number in range(way.claim_rules, way.claim_rules_end):
        rule = ctx.rules.claim_rules[number]
        if is_made(ctx, rule, leg):
            claimant = Probe(probe.row + (rule.span == ARRIVAL), probe.copies, probe.low, probe.high)
            count = gather_claim(ctx, claimant, rule, int(ctx.rules.categories[rule.category_row, leg.kind]), count)
    return count


@kernel
def applies(interval: ForbiddenInterval, use: Use) -> bool:
    """A train that does not hold its track is bound by closures alone."""
    return (interval.track == use.track or interval.track == NONE) and (use.holds or interval.train == NONE)


@kernel
def forbidden_starts(interval: ForbiddenInterval, use: Use) -> tuple[int, int]:
    """The use is in conflict if it starts strictly between these two times."""
    latest_ahead = min(interval.start_by - use.stretch * interval.stretches, interval.end_by - use.length)
    return latest_ahead, max(interval.start_from, interval.end_from - use.length)


@kernel
def conflict_cost(intervals: RecordArray[ForbiddenInterval], use: Use, start: int) -> float:
    cost = 0.0
    for index in range(len(intervals)):
        if applies(intervals[index], use):
            low, high = forbidden_starts(intervals[index], use)
            if low < start < high:
                cost += intervals[index].price * (CONFLICT_BASE + min(start - low, high - start))
    return cost


@kernel
def conflict_costs(intervals: RecordArray[ForbiddenInterval], use: Use, first: int, grid: int, costs: Floats) -> None:
    """`conflict_cost` for the starts `first`, `first` + `grid` and so on, all at once."""
    size, per_step = len(costs), 1.0 / grid
    for index in range(size):
        costs[index] = 0.0
    for number in range(len(intervals)):
        interval = intervals[number]
        if applies(interval, use):
            low, high = forbidden_starts(interval, use)
            low, high, price = low - first, high - first, interval.price
            # Multiplying is far quicker than dividing, and the half second absorbs its rounding.
            begin = 0 if low < 0 else int((low + 0.5) * per_step) + 1
            end = 0 if high <= 0 else min(size, int((high - 0.5) * per_step) + 1)
            for index in range(begin, end):
                costs[index] += price * (CONFLICT_BASE + min(index * grid - low, high - index * grid))
