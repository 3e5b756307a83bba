"""Simulated annealing whose move lifts a few related trains and routes them again."""

import math

from railplanner.rules.rulebook import Floats, Ints
from railplanner.solvers.path_search.conflict_count import blame_within, clear_culprits
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.insertion import insert, insert_service, set_price
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.journal import (
    ROUNDING,
    begin_move,
    copy_totals,
    end_move,
    lift,
    objective_cost,
    rise_since,
    total_cost,
    undo_move,
)
from railplanner.solvers.path_search.move_selection import (
    NEARBY_SECONDS,
    enqueue,
    enqueue_rejected,
    enqueue_some_culprits,
    pick_train,
    shuffle_queue,
)
from railplanner.solvers.path_search.placement import copy_visits
from railplanner.solvers.path_search.random_numbers import below, exponential, uniform
from railplanner.solvers.path_search.records import (
    CONFLICT,
    FAR,
    FORBIDDEN,
    LAST_RESORT,
    TRAINS,
    UNPLACED,
    UNPLACED_PRICE,
    TrainRange,
)
from railplanner.solvers.path_search.references import by_reference

_MOST_PUSHED = 5
_LOWEST_PUSH_PRICE = 0.3
_PUSH_PRICE_RANGE = 5.0
"""As a logarithm."""


@kernel
def _may_still_pay(ctx: Context, position: int, limit: float) -> bool:
    """Whether the move could be accepted if every train still waiting got its ideal path."""
    cost = total_cost(ctx)
    for waiting in ctx.queue[position : ctx.counters.queue]:
        number = ctx.trains[waiting.first].service
        if not ctx.trains[waiting.first].placed:
            ideal = waiting.copies * ctx.ideals[number]
            cost += (
                min(ideal, 0.0)
                if ctx.layout.services[number].may_be_dropped
                else ideal - waiting.copies * UNPLACED_PRICE
            )
    return cost <= limit + 1e-3


@kernel
def _push(ctx: Context, position: int, singly: bool, price: float) -> bool:
    """Give a waiting train a path through the others, and lift those in its way."""
    first, copies = ctx.queue[position].first, ctx.queue[position].copies
    ctx.search.price, ctx.search.may_push, ctx.search.push_seed = price, True, below(ctx, 1 << 30)
    if not insert(ctx, first, copies):
        service = ctx.layout.services[ctx.trains[first].service]
        lift(ctx, first, copies)
        return position > 0 and service.may_be_dropped and copies == service.train_count
    queued = ctx.counters.queue
    for culprit in ctx.culprits[: ctx.counters.culprits]:
        if ctx.trains[culprit].placed and not first <= culprit < first + copies:
            enqueue(ctx, culprit, singly)
            if ctx.counters.queue - queued > _MOST_PUSHED * (3 if singly else 1):
                return False
    return True


@kernel
def reroute(ctx: Context, waiting: TrainRange) -> bool:
    """False if that leaves a timetable which cannot be kept."""
    number, annealing, totals = ctx.trains[waiting.first].service, ctx.annealing, ctx.totals
    service = ctx.layout.services[number]
    if service.may_be_dropped and waiting.copies == service.train_count:
        if totals[TRAINS] + service.priority * waiting.copies <= annealing.max_optional:
            insert_service(ctx, number)
        return True
    conflict, was_conflict_free = totals[CONFLICT], ctx.totals_before[CONFLICT] + ctx.totals_before[UNPLACED] == 0
    strict = not annealing.allows_conflicts and (
        service.may_be_dropped or (annealing.conflict_price >= LAST_RESORT and was_conflict_free)
    )
    set_price(ctx, FORBIDDEN if strict else annealing.conflict_price)
    if not insert(ctx, waiting.first, waiting.copies):
        return False
    for culprit in ctx.culprits[: 0 if annealing.allows_conflicts else ctx.counters.culprits]:
        other = ctx.layout.services[ctx.trains[culprit].service]
        if other.may_be_dropped and not service.may_be_dropped:
            lift(ctx, other.first_train, other.train_count)
    return not strict or totals[CONFLICT] <= conflict


@kernel
def _move(ctx: Context, limit: float) -> bool:
    annealing, search, counters = ctx.annealing, ctx.search, ctx.counters
    seed, singly = pick_train(ctx), uniform(ctx) < annealing.single_share
    pushing = uniform(ctx) < annealing.push_share or not ctx.trains[seed].placed
    # Searching only near a train's present path is several times quicker where windows are wide.
    search.max_shift = 300 + below(ctx, 900) if uniform(ctx) < annealing.nearby_share else FAR
    clear_culprits(ctx)
    if ctx.trains[seed].placed and (not pushing or uniform(ctx) < 0.3):
        blame_within(ctx, seed, 1 + int(NEARBY_SECONDS * uniform(ctx) ** 3))
    enqueue(ctx, seed, singly)
    if not counters.queue:
        return False
    enqueue_some_culprits(ctx, singly)
    position, refilled, hope = 0, False, max(0.0, -ctx.ideals[ctx.trains[seed].service])
    pushes = 1 + int(exponential(ctx, annealing.mean_pushes)) if pushing else 0
    price = _LOWEST_PUSH_PRICE * math.exp(_PUSH_PRICE_RANGE * uniform(ctx))
    while position < counters.queue or not refilled:
        if position >= min(pushes, counters.queue) and not refilled:
            shuffle_queue(ctx, position)
            enqueue_rejected(ctx, seed)
            if uniform(ctx) < 0.3:
                shuffle_queue(ctx, position)
            refilled = True
            continue
        if position and not _may_still_pay(ctx, position, limit + (0 if refilled else hope)):
            return False
        search.drift = search.noise * (uniform(ctx) - 0.5) * (30 if uniform(ctx) < 0.3 else 3)
        if not (_push(ctx, position, singly, price) if position < pushes else reroute(ctx, ctx.queue[position])):
            return False
        position += 1
    return bool(ctx.totals[TRAINS] <= annealing.max_optional)


@kernel
def _keep_if_best(ctx: Context) -> None:
    for rank in range(len(ctx.ranking)):
        rise = rise_since(ctx, ctx.best_totals, ctx.ranking[rank])
        if rise < -ROUNDING:
            copy_totals(ctx.totals, ctx.best_totals)
            copy_visits(ctx.visits, ctx.best, len(ctx.best))
        if abs(rise) > ROUNDING:
            return


@entry
def anneal(context: Context, moves: int) -> None:
    """Try that many moves. Even with none, the present timetable is kept if it is the best."""
    ctx = by_reference(context)
    _keep_if_best(ctx)
    for _ in range(moves if len(ctx.candidates) else 0):
        begin_move(ctx)
        limit = total_cost(ctx) + exponential(ctx, ctx.annealing.temperature)
        if not _move(ctx, limit):
            undo_move(ctx)
        elif end_move(ctx, limit):
            _keep_if_best(ctx)
    ctx.search.max_shift = FAR


@entry
def insert_all(context: Context, services: Ints, costs: Floats, keep: bool) -> None:
    """Insert those services in turn, noting for each the cost of one train, or UNPLACED_PRICE, and the added conflict.

    Without `keep`, each is taken out again, and even an optional one takes conflicts and losses.
    """
    ctx = by_reference(context)
    for number in services:
        service = ctx.layout.services[number]
        begin_move(ctx)
        set_price(ctx, LAST_RESORT)
        runs = insert_service(ctx, number) if keep else insert(ctx, service.first_train, service.train_count)
        costs[number, 0] = objective_cost(ctx, ctx.scores[service.first_train]) if runs else UNPLACED_PRICE
        costs[number, 1] = ctx.totals[CONFLICT] - ctx.totals_before[CONFLICT]
        if not keep:
            undo_move(ctx)
