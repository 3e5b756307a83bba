"""The limits on how often a stopping train is overtaken. They count trains, so they are no claim."""

from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Probe, common_days, find_neighbours
from railplanner.solvers.path_search.record_arrays import RecordArray
from railplanner.solvers.path_search.records import FAR, NONE, OvertakingStay


@kernel
def overtakes(ctx: Context, fast: int, slow: int, lag: int) -> bool:
    """Whether the train of row `fast`, running `lag` later, overtakes that of row `slow` there."""
    visits = ctx.visits
    mine, theirs = visits[slow], visits[fast]
    if mine.arr >= theirs.arr + lag or theirs.dep + lag >= mine.dep or mine.link != theirs.link or mine.link == NONE:
        return False
    return fast > 0 and slow > 0 and visits[slow - 1].link == visits[fast - 1].link != NONE


@kernel
def find_stays(ctx: Context, probe: Probe) -> int:
    """List the neighbours at the row's location, with all who could overtake these in turn."""
    resource = ctx.rules.claim_rules[ctx.rules.first_stay_rule + ctx.layout.rows[probe.row].location].resource
    return find_neighbours(ctx, probe, resource, ctx.usage[resource].longest_claim)


@kernel
def times_overtaken(ctx: Context, count: int, slow: int, without: int) -> int:
    """On its worst day, for neighbour `slow` of `count`. Inherited overtakings alone count as none."""
    stop = ctx.neighbours[slow]
    stay = ctx.claims[stop.claim]
    by_day, most, exemptions = 0, 0, ctx.trains[stay.train].exemptions
    for index in range(count):
        near = ctx.neighbours[index]
        fast, lag = ctx.claims[near.claim], near.lag - stop.lag
        if near.copy == stop.copy and fast.train != without and overtakes(ctx, int(fast.row), int(stay.row), lag):
            shared = common_days(int(stay.days), int(fast.days), lag, ctx.layout.cycle)
            if shared:
                exemptions &= ctx.trains[fast.train].exemptions
            for day in range(7):
                # Seven counters of nine bits each in one number, since kernels allocate nothing.
                by_day += (shared >> day & 1) << 9 * day
                most = max(most, by_day >> 9 * day & 511)
    return 0 if exemptions else most


@kernel
def gather_overtaking(ctx: Context, probe: Probe) -> int:
    """Fill `ctx.stays` with those that limit the row's stay, and return how many there are."""
    rows, calls, row = ctx.layout.rows, ctx.layout.calls, probe.row
    me, days = ctx.trains[rows[row].train], ctx.claims[rows[row].claims].days
    if not ctx.layout.limits_overtaking or row == me.first_row or row == me.first_row + me.row_count - 1:
        return 0
    count, found = find_stays(ctx, probe), 0
    for index in range(count):
        near = ctx.neighbours[index]
        claim = ctx.claims[near.claim]
        other, visit = ctx.trains[claim.train], ctx.visits[claim.row]
        if claim.row == other.first_row or visit.link == NONE or me.exemptions & other.exemptions:
            continue
        if visit.dep + near.later <= probe.low or visit.arr + near.later >= probe.high:
            continue
        if (
            rows[claim.row - 1].location != rows[row - 1].location
            or rows[claim.row + 1].location != rows[row + 1].location
        ):
            continue
        if common_days(int(days), int(claim.days), near.lag, ctx.layout.cycle):
            limit = calls[rows[claim.row].call].max_overtaken
            at_its_limit = limit < FAR and visit.dep > visit.arr and times_overtaken(ctx, count, index, NONE) >= limit
            if at_its_limit or calls[rows[row].call].max_overtaken < FAR:
                stay = ctx.stays[found]
                stay.arr, stay.dep = visit.arr + near.later, visit.dep + near.later
                stay.copy, stay.at_its_limit = near.copy, at_its_limit
                found += 1
    return found


@kernel
def seconds_off_limits(stays: RecordArray[OvertakingStay], arrival: int, departure: int, allowed: int) -> int:
    """How far the departure is from one that neither overtakes a train at its limit nor is overtaken too often."""
    earliest, latest = -FAR, FAR
    for index in range(len(stays)):
        stay = stays[index]
        if stay.at_its_limit and stay.arr < arrival:
            earliest = max(earliest, stay.dep)
        elif arrival < stay.arr and stay.dep < latest and allowed < FAR:
            passed = 1
            for other in range(len(stays) if allowed else 0):
                also = stays[other]
                passed += other != index and also.copy == stay.copy and arrival < also.arr and also.dep <= stay.dep
            latest = stay.dep if passed > allowed else latest
    return max(earliest - departure, departure - latest, 0)
