"""Moves that bring trains back to the starting timetable."""

from railplanner.rules.rulebook import Ints
from railplanner.solvers.path_search.annealing_moves import reroute
from railplanner.solvers.path_search.conflict_count import clear_culprits
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.insertion import set_price
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.journal import begin_move, end_move, lift, place_path, total_cost, undo_move
from railplanner.solvers.path_search.move_selection import enqueue, shuffle_queue
from railplanner.solvers.path_search.path_mutation import pick_free_tracks, read_path
from railplanner.solvers.path_search.path_relinking import differs, take_over
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import CHANGE, HELD, LAST_RESORT, Schedule, ServiceRecord
from railplanner.solvers.path_search.references import by_reference


@kernel
def _place_on_free_tracks(ctx: Context, schedule: Schedule, train: int) -> None:
    """At the schedule's times, which need not be nodes of the train's graph."""
    read_path(ctx, schedule, train)
    lift(ctx, train, 1)
    set_price(ctx, LAST_RESORT)
    pick_free_tracks(ctx, train, 1)
    place_path(ctx, train, 1)


@kernel
def _revert_tracks(ctx: Context, service: ServiceRecord) -> None:
    for train in range(service.first_train, service.first_train + service.train_count):
        if ctx.trains[train].placed and ctx.scores[train, CHANGE]:
            begin_move(ctx)
            before = total_cost(ctx)
            _place_on_free_tracks(ctx, ctx.visits, train)
            end_move(ctx, before)


@kernel
def _revert_times(ctx: Context, start: Schedule, service: ServiceRecord) -> None:
    begin_move(ctx)
    before = total_cost(ctx)
    lift(ctx, service.first_train, service.train_count)
    for train in range(service.first_train, service.first_train + service.train_count):
        if not ctx.trains[train].exemptions & HELD:
            _place_on_free_tracks(ctx, start, train)
    end_move(ctx, before)


@kernel
def _revert_and_push(ctx: Context, start: Schedule, number: int, may_reroute: bool) -> None:
    """Those in the way go back to the start too, or get new paths."""
    begin_move(ctx)
    clear_culprits(ctx)
    before, done, share_reverted, singly = total_cost(ctx), 0, uniform(ctx) ** 2, uniform(ctx) < 0.7
    take_over(ctx, start, number)
    while done < ctx.counters.culprits and ctx.counters.journal < len(ctx.queue):
        train = ctx.culprits[done]
        culprit, done = ctx.trains[train], done + 1
        if culprit.placed and not culprit.journalled and not culprit.exemptions & HELD:
            if start[culprit.first_row].runs and (not may_reroute or uniform(ctx) < share_reverted):
                take_over(ctx, start, culprit.service)
            elif may_reroute:
                enqueue(ctx, train, singly)
    shuffle_queue(ctx, 0)
    for waiting in ctx.queue[: ctx.counters.queue]:
        if not ctx.trains[waiting.first].placed and not reroute(ctx, waiting):
            undo_move(ctx)
            return
    end_move(ctx, before)


@entry
def revert(context: Context, start: Schedule, services: Ints, may_reroute: bool) -> None:
    """`start` holds only paths that keep their own rules."""
    ctx = by_reference(context)
    for number in services:
        service = ctx.layout.services[number]
        may_go_back = start[ctx.trains[service.first_train].first_row].runs
        if may_go_back and differs(ctx, start, number):
            _revert_and_push(ctx, start, number, may_reroute)
        if may_go_back and differs(ctx, start, number):
            _revert_times(ctx, start, service)
        _revert_tracks(ctx, service)
