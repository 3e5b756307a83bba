"""Inserts trains on their cheapest paths."""

from railplanner.solvers.path_search.backtracking import trace_path
from railplanner.solvers.path_search.conflict_count import clear_culprits
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.journal import lift, place_path, total_cost
from railplanner.solvers.path_search.random_numbers import below, uniform
from railplanner.solvers.path_search.records import CONFLICT, FAR, FORBIDDEN, LAST_RESORT
from railplanner.solvers.path_search.shortest_path import label_graph

_JOURNEY_PRICES = (2.0, 20.0, 200.0)


@kernel
def set_price(ctx: Context, price: float) -> None:
    ctx.search.price, ctx.search.may_push = price, False


@kernel
def _search(ctx: Context, train: int, copies: int) -> bool:
    return label_graph(ctx, train, copies) and trace_path(ctx, ctx.labels, train, copies)


@kernel
def _find_path(ctx: Context, train: int, copies: int) -> bool:
    """A label does not know when its path began, so it cannot keep the longest journey.

    Where the cheapest path takes too long, the journey's seconds are priced until one is quick enough. A last search
    within a window of the longest journey around that path then gives back what the price took from the objectives.
    """
    me, search = ctx.trains[train], ctx.search
    for position in range(me.row_count):
        ctx.layers[position].drift = copies * search.noise * (uniform(ctx) - 0.5)
    ctx.layers[0].drift += copies * search.drift
    found, first, last = _search(ctx, train, copies), ctx.path[0], ctx.path[me.row_count - 1]
    longest = ctx.layout.services[me.service].longest_journey
    for price in _JOURNEY_PRICES:
        if found and last.arr - first.dep > longest:
            search.journey_price = price
            found = _search(ctx, train, copies)
    if search.journey_price:
        search.journey_price, spare = 0.0, longest - last.arr + first.dep
        if found and spare >= 0:
            search.depart_from = first.dep - spare * below(ctx, 3) // 2
            search.arrive_by = search.depart_from + longest
            found = _search(ctx, train, copies)
            search.depart_from, search.arrive_by = -FAR, FAR
    return found


@kernel
def _route(ctx: Context, train: int, copies: int) -> bool:
    found = _find_path(ctx, train, copies)
    if found:
        place_path(ctx, train, copies)
    return found


@kernel
def insert(ctx: Context, train: int, copies: int) -> bool:
    """Give unplaced trains of one service their cheapest paths at the set price. The culprits are whom they meet."""
    clear_culprits(ctx)
    if copies > 1 and ctx.layout.services[ctx.trains[train].service].moves_whole:
        before = ctx.totals[CONFLICT]
        if not _route(ctx, train, copies):
            return False
        meets_itself = False
        for member in range(train, train + copies):
            meets_itself |= ctx.trains[member].is_culprit
        if not meets_itself or ctx.totals[CONFLICT] == before:
            return True
        # One path cannot serve a group whose trains meet each other: they need tracks or times of their own.
        lift(ctx, train + 1, copies - 1)
        clear_culprits(ctx)
    placed = True
    for member in range(train, train + copies):
        placed = placed and (ctx.trains[member].placed or _route(ctx, member, 1))
    return placed


@kernel
def insert_service(ctx: Context, number: int) -> bool:
    """A service that must run gets its least conflict. An optional one runs only with none, and if that pays."""
    service, annealing = ctx.layout.services[number], ctx.annealing
    conflict, cost = ctx.totals[CONFLICT], total_cost(ctx)
    strict_price = FORBIDDEN if service.may_be_dropped else LAST_RESORT
    set_price(ctx, annealing.conflict_price if annealing.allows_conflicts else strict_price)
    runs = insert(ctx, service.first_train, service.train_count)
    if service.may_be_dropped:
        runs = runs and (annealing.allows_conflicts or ctx.totals[CONFLICT] <= conflict) and total_cost(ctx) <= cost
    if not runs:
        lift(ctx, service.first_train, service.train_count)
    return runs
