"""The market paper's greedy selection as a compiled fitness."""

from typing import NamedTuple

from railplanner.rules.rulebook import Floats, Ints
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.insertion import set_price
from railplanner.solvers.path_search.jit import entry
from railplanner.solvers.path_search.journal import begin_move, objective_cost, place_path, total_cost, undo_move
from railplanner.solvers.path_search.path_mutation import pick_free_tracks, read_path, room_to_shift, shift_from
from railplanner.solvers.path_search.placement import copy_visits, place_all
from railplanner.solvers.path_search.records import CONFLICT, LAST_RESORT, Schedule
from railplanner.solvers.path_search.references import by_reference
from railplanner.solvers.path_search.train_scores import score_train


class Requests(NamedTuple):
    services: Ints
    wished: Schedule
    """Each service's best path on the empty railway."""
    held: Schedule
    first_gene: Ints
    """For each of `services`, and one past the end."""
    positions: Ints
    """For each gene, the call from whose departure on it moves the train."""
    proposed: Schedule
    order: Ints
    costs: Floats


@entry
def gene_limits(context: Context, wished: Schedule, services: Ints, limits: Ints) -> None:
    """For each of their calls but the last, by how much its departure can move."""
    ctx = by_reference(context)
    for number in services:
        service = ctx.layout.services[number]
        read_path(ctx, wished, service.first_train)
        for call in range(service.calls, service.calls_end - 1):
            limits[call, 0], limits[call, 1] = room_to_shift(ctx, number, call - service.calls)


@entry
def select_greedily(context: Context, requests: Requests, genes: Floats) -> float:
    """Grant the most valuable request, reject those in conflict with it, and so on. Returns the cost."""
    ctx, order, costs = by_reference(context), requests.order, requests.costs
    place_all(ctx, requests.held)
    for index in range(len(requests.services)):
        number = requests.services[index]
        service = ctx.layout.services[number]
        me = ctx.trains[service.first_train]
        read_path(ctx, requests.wished, service.first_train)
        for gene in range(requests.first_gene[index], requests.first_gene[index + 1]):
            shift_from(ctx, number, requests.positions[gene], genes[gene])
        copy_visits(ctx.path, requests.proposed[me.first_row :], me.row_count)
        copy_visits(ctx.path, ctx.visits[me.first_row :], me.row_count)
        score_train(ctx, service.first_train)
        for visit in ctx.visits[me.first_row : me.first_row + me.row_count]:
            visit.runs = False
        cost = service.train_count * objective_cost(ctx, ctx.scores[service.first_train])
        costs[number], place = cost if service.may_be_dropped else -1e18, index
        while place and costs[order[place - 1]] > costs[number]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = number
    set_price(ctx, LAST_RESORT)
    for number in order:
        if costs[number] > 0:
            break
        service = ctx.layout.services[number]
        begin_move(ctx)
        read_path(ctx, requests.proposed, service.first_train)
        pick_free_tracks(ctx, service.first_train, service.train_count)
        place_path(ctx, service.first_train, service.train_count)
        if service.may_be_dropped and ctx.totals[CONFLICT] > ctx.totals_before[CONFLICT]:
            undo_move(ctx)
    return total_cost(ctx)
