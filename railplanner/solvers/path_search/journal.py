"""A move: the trains that it has touched, what it has gained, and taking it back."""

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.placement import copy_visits, place, place_as_in, remove
from railplanner.solvers.path_search.records import CONFLICT, HELD, SCORE_COUNT, UNPLACED, UNPLACED_PRICE

ROUNDING = 1e-5


@kernel
def objective_cost(ctx: Context, scores: Floats) -> float:
    cost = 0.0
    for score in range(SCORE_COUNT):
        cost += ctx.weights[score] * scores[score]
    return cost


@kernel
def total_cost(ctx: Context) -> float:
    penalties: float = ctx.annealing.conflict_price * ctx.totals[CONFLICT] + UNPLACED_PRICE * ctx.totals[UNPLACED]
    return objective_cost(ctx, ctx.totals) + penalties


@kernel
def rise_since(ctx: Context, totals: Floats, weights: Floats) -> float:
    rise = 0.0
    for total in range(len(totals)):
        rise += weights[total] * (ctx.totals[total] - totals[total])
    return rise


@kernel
def copy_totals(source: Floats, target: Floats) -> None:
    for total in range(len(source)):
        target[total] = source[total]


@kernel
def begin_move(ctx: Context) -> None:
    for index in range(ctx.counters.journal):
        ctx.trains[ctx.journal[index]].journalled = ctx.trains[ctx.journal[index]].was_placed = False
    ctx.counters.journal = ctx.counters.queue = 0
    copy_totals(ctx.totals, ctx.totals_before)


@kernel
def remember(ctx: Context, train: int) -> None:
    me = ctx.trains[train]
    if not me.journalled:
        me.journalled, me.was_placed, ctx.journal[ctx.counters.journal] = True, me.placed, train
        ctx.counters.journal += 1
        copy_visits(ctx.visits[me.first_row :], ctx.visits_before[me.first_row :], me.row_count)


@kernel
def undo_move(ctx: Context) -> None:
    for index in range(ctx.counters.journal):
        if ctx.trains[ctx.journal[index]].placed:
            remove(ctx, ctx.journal[index], False)
    for index in range(ctx.counters.journal):
        place_as_in(ctx, ctx.visits_before, ctx.journal[index], False)
    copy_totals(ctx.totals_before, ctx.totals)


@kernel
def end_move(ctx: Context, limit: float) -> bool:
    """Keep the move if the timetable costs at most `limit` and nothing guarded has risen, or else undo it."""
    keeps = total_cost(ctx) <= limit
    for row in range(len(ctx.guarded)):
        keeps = keeps and rise_since(ctx, ctx.totals_before, ctx.guarded[row]) < ROUNDING / 100
    if not keeps:
        undo_move(ctx)
    return keeps


@kernel
def lift(ctx: Context, train: int, copies: int) -> None:
    for member in range(train, train + copies):
        if ctx.trains[member].placed and not ctx.trains[member].exemptions & HELD:
            remember(ctx, member)
            # Lifting a train can only remove conflicts, unless it parts two stays that shared its stock.
            remove(ctx, member, ctx.totals[CONFLICT] != 0 or len(ctx.layout.ties) > 0)


@kernel
def place_path(ctx: Context, train: int, copies: int) -> None:
    """Place the train and its copies on `ctx.path`."""
    for member in range(train, train + copies):
        remember(ctx, member)
        me, before = ctx.trains[member], ctx.totals[CONFLICT]
        visits, later = ctx.visits[me.first_row : me.first_row + me.row_count], me.offset - ctx.trains[train].offset
        for position in range(len(visits)):
            visits[position] = ctx.path[position]
            visits[position].arr += later
            visits[position].dep += later
        place(ctx, member, True)
        me.may_conflict |= ctx.totals[CONFLICT] > before
