"""Counts the seconds of conflict of a placed train, and notes the culprits: those whom it meets."""

from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import tie_miss
from railplanner.solvers.path_search.forbidden_intervals import Use, applies, forbidden_starts, gather_claim
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Probe
from railplanner.solvers.path_search.overtaking import find_stays, overtakes, times_overtaken
from railplanner.solvers.path_search.records import CONFLICT_BASE, FAR, HELD, NONE, ClaimRecord


@kernel
def clear_culprits(ctx: Context) -> None:
    for index in range(ctx.counters.culprits):
        ctx.trains[ctx.culprits[index]].is_culprit = False
    ctx.counters.culprits = 0


@kernel
def blame(ctx: Context, train: int) -> None:
    if not ctx.trains[train].is_culprit:
        ctx.trains[train].is_culprit, ctx.culprits[ctx.counters.culprits] = True, train
        ctx.counters.culprits += 1


@kernel
def _penalised(ctx: Context, claim: ClaimRecord, seconds: int) -> float:
    usage = ctx.usage[claim.resource]
    usage.has_conflict |= seconds > 0
    return seconds * usage.penalty


@kernel
def claim_conflict(ctx: Context, claim: ClaimRecord, blames: bool) -> float:
    probe, total = Probe(int(claim.row), 1, claim.start, claim.end), 0
    use = Use(int(claim.track), claim.holds, claim.end - claim.start, int(claim.stretch))
    for index in range(gather_claim(ctx, probe, ctx.rules.claim_rules[claim.rule], int(claim.category), 0)):
        interval = ctx.intervals[index]
        low, high = forbidden_starts(interval, use)
        missing = min(claim.start - low, high - claim.start)
        if missing > 0 and applies(interval, use) and not interval.is_buffer:
            total += CONFLICT_BASE + missing
            if interval.train != NONE:
                ctx.counters.worst_shortfall = max(ctx.counters.worst_shortfall, missing)
                if blames:
                    blame(ctx, int(interval.train))
    return _penalised(ctx, claim, total)


@kernel
def _overtaking_conflict(ctx: Context, row: int, blames: bool) -> float:
    """What the row adds to the overtakings beyond the limits, at its own stop and at those that it overtakes."""
    rows, excess = ctx.layout.rows, 0
    count = find_stays(ctx, Probe(row, 1, int(ctx.visits[row].arr), int(ctx.visits[row].dep)))
    for index in range(count):
        other, lag = int(ctx.claims[ctx.neighbours[index].claim].row), ctx.neighbours[index].lag
        limit = ctx.layout.calls[rows[other].call].max_overtaken
        if other == row and lag == 0:
            mine = max(times_overtaken(ctx, count, index, NONE) - limit, 0)
            excess += mine
            for number in range(count if mine and blames else 0):
                fast = ctx.claims[ctx.neighbours[number].claim]
                if overtakes(ctx, int(fast.row), row, ctx.neighbours[number].lag):
                    blame(ctx, int(fast.train))
        elif limit < FAR and rows[other].train != rows[row].train and overtakes(ctx, row, other, -lag):
            added = max(times_overtaken(ctx, count, index, NONE), limit)
            added -= max(times_overtaken(ctx, count, index, rows[row].train), limit)
            excess += added
            if added and blames:
                blame(ctx, rows[other].train)
    return _penalised(ctx, ctx.claims[rows[row].claims], 2 * CONFLICT_BASE * excess)


@kernel
def _tie_conflict(ctx: Context, row: int, blames: bool) -> float:
    rows, mine, total = ctx.layout.rows, ctx.visits[row], 0.0
    for index in range(rows[row].ties, rows[row].ties_end):
        tie = ctx.layout.ties[index]
        other, partner = ctx.visits[tie.other_row], rows[tie.other_row].train
        if (
            ctx.trains[partner].placed
            and not ctx.trains[rows[row].train].exemptions & ctx.trains[partner].exemptions & HELD
        ):
            missing = tie_miss(ctx, tie, int(mine.dep if tie.mine_departs else mine.arr))[0]
            if missing or (tie.same_stock and other.track != mine.track):
                source = row if tie.is_source else tie.other_row
                total += _penalised(ctx, ctx.claims[rows[source].claims], CONFLICT_BASE + missing)
                if blames:
                    blame(ctx, partner)
    return total


@kernel
def train_conflict(ctx: Context, train: int, with_stays: bool, blames: bool) -> float:
    me, total = ctx.trains[train], 0.0
    for row in range(me.first_row, me.first_row + me.row_count):
        mine = ctx.layout.rows[row]
        for number in range(mine.claims + (not with_stays), mine.claims_end):
            if ctx.claims[number].is_made:
                total += claim_conflict(ctx, ctx.claims[number], blames)
        if ctx.layout.limits_overtaking and me.first_row < row < me.first_row + me.row_count - 1:
            total += _overtaking_conflict(ctx, row, blames)
        if mine.ties < mine.ties_end:
            total += _tie_conflict(ctx, row, blames)
    return total


@kernel
def blame_within(ctx: Context, train: int, margin: int) -> None:
    """Make culprits of the trains that have less than `margin` to spare against a placed one."""
    ctx.search.clearance += margin
    train_conflict(ctx, train, True, True)
    ctx.search.clearance -= margin


@kernel
def least_spare(ctx: Context, horizon: int) -> int:
    """The stability score, or `horizon` if it is higher."""
    ctx.counters.worst_shortfall = 0
    for train in range(len(ctx.trains)):
        if ctx.trains[train].placed:
            blame_within(ctx, train, horizon)
    return horizon - ctx.counters.worst_shortfall
