"""Chooses the trains that an annealing move lifts, and queues them for new paths."""

from railplanner.solvers.path_search.conflict_count import clear_culprits, train_conflict
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.journal import lift, objective_cost
from railplanner.solvers.path_search.random_numbers import below, exponential, uniform
from railplanner.solvers.path_search.records import CONFLICT, HELD, UNPLACED, UNPLACED_PRICE

_REFILLS = 3
NEARBY_SECONDS = 900


@kernel
def enqueue(ctx: Context, train: int, singly: bool) -> None:
    """Lift the train, or its whole group, to wait for a new path. A move with a full queue lifts no more."""
    me, queue, length = ctx.trains[train], ctx.queue, ctx.counters.queue
    service = ctx.layout.services[me.service]
    if me.exemptions & HELD or not service.is_open or length == len(queue):
        return
    alone = me.placed and (singly or not service.moves_whole)
    first, copies = (train, 1) if alone else (service.first_train, service.train_count)
    for waiting in queue[: 0 if me.placed else length]:
        if waiting.first == first and waiting.copies == copies:
            return
    queue[length].first, queue[length].copies = first, copies
    ctx.counters.queue += 1
    lift(ctx, first, copies)


@kernel
def shuffle_queue(ctx: Context, start: int) -> None:
    for index in range(start, ctx.counters.queue - 1):
        one, other = ctx.queue[index], ctx.queue[index + below(ctx, ctx.counters.queue - index)]
        one.first, other.first, one.copies, other.copies = other.first, one.first, other.copies, one.copies


@kernel
def enqueue_some_culprits(ctx: Context, singly: bool) -> None:
    culprits, count = ctx.culprits, ctx.counters.culprits
    for index in range(min(count, int(exponential(ctx, ctx.annealing.mean_lifted) + 0.7))):
        other = index + below(ctx, count - index)
        culprits[index], culprits[other] = culprits[other], culprits[index]
        if ctx.trains[culprits[index]].placed:
            enqueue(ctx, culprits[index], singly)


@kernel
def pick_train(ctx: Context) -> int:
    """Mostly one that has a conflict, does not run or is far from its ideal."""
    trains = ctx.trains
    if ctx.totals[CONFLICT] > 0 and uniform(ctx) < (0.4 if ctx.annealing.allows_conflicts else 0.8):
        start = below(ctx, len(trains))
        for step in range(len(trains)):
            train = (start + step) % len(trains)
            if trains[train].may_conflict and trains[train].placed and not trains[train].exemptions & HELD:
                clear_culprits(ctx)
                if train_conflict(ctx, train, True, True):
                    for index in range(ctx.counters.culprits):
                        trains[ctx.culprits[index]].may_conflict = True
                    return train
                trains[train].may_conflict = False
    chosen, most = 0, -1e300
    for _ in range(1 + below(ctx, 3) + (len(trains) if ctx.totals[UNPLACED] and uniform(ctx) < 0.2 else 0)):
        number = ctx.candidates[below(ctx, len(ctx.candidates))]
        service = ctx.layout.services[number]
        train = service.first_train + below(ctx, service.train_count)
        if trains[train].placed:
            regret = objective_cost(ctx, ctx.scores[train]) - ctx.ideals[number]
        else:
            regret = -ctx.ideals[number] * uniform(ctx) if service.may_be_dropped else UNPLACED_PRICE
        if regret > most:
            chosen, most = train, regret
    return chosen


@kernel
def enqueue_rejected(ctx: Context, seed: int) -> None:
    """Queue some rejected services that could use the room made."""
    layout, size = ctx.layout, len(ctx.candidates)
    lifted = ctx.trains[ctx.journal[below(ctx, ctx.counters.journal)] if ctx.counters.journal else seed]
    row = lifted.first_row + below(ctx, lifted.row_count)
    location, time = layout.rows[row].location, ctx.visits[row].dep + NEARBY_SECONDS
    start, wanted = below(ctx, size), 1 + below(ctx, _REFILLS)
    for step in range(size):
        number = ctx.candidates[start + step - (size if start + step >= size else 0)]
        service = layout.services[number]
        first = ctx.trains[service.first_train]
        if first.placed or first.journalled or ctx.ideals[number] > 0:
            continue
        span = (service.train_count - 1) * service.period + 2 * NEARBY_SECONDS
        if (time - service.earliest) % layout.cycle > service.latest - service.earliest + span:
            continue
        for call in layout.calls[service.calls : service.calls_end]:
            if (
                call.location == location
                and (time - call.dep_first) % layout.cycle <= call.dep_count * service.grid + span
            ):
                enqueue(ctx, service.first_train, False)
                wanted -= 1
                break
        if not wanted:
            return
