"""One ant's walk: layer 1 picks the next group or drops one, and layer 2 routes it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railplanner.rules.rulebook import Flags, Floats, Ints
from railplanner.solvers.path_search.backtracking import trace_path
from railplanner.solvers.path_search.conflict_count import least_spare
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import label_start
from railplanner.solvers.path_search.insertion import insert_service, set_price
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.journal import begin_move, end_move, lift, place_path, total_cost
from railplanner.solvers.path_search.node_layers import fill
from railplanner.solvers.path_search.path_mutation import option_of
from railplanner.solvers.path_search.placement import clear, place_all
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import (
    CONFLICT,
    LAST_RESORT,
    NONE,
    UNREACHED,
    ClaimRecord,
    Schedule,
    ServiceRecord,
)
from railplanner.solvers.path_search.references import by_reference
from railplanner.solvers.path_search.shortest_path import label_graph

_STABILITY_HORIZON = 1800


class Ant(NamedTuple):
    """Layer 1's nodes are 2 × g to schedule group g and 2 × g + 1 to drop it, g being a position in `groups`."""

    groups: Ints
    held: Schedule
    clique: NDArray[np.float32]
    """The colony's pheromone between each two nodes; the last row is the start. Large projects share entries."""
    free_labels: Floats
    """Every service's labels on the empty railway: the pruned graphs that the fast mode walks."""
    chosen: Ints
    """The nodes in the order taken."""
    attraction: Floats
    """For each node, the pheromone from the nodes taken."""
    is_decided: Flags
    overlap: Floats
    """Both for each group."""
    claim_on: Ints
    """For each resource, the claim of the latest group's first train, or NONE."""
    alpha: float
    beta: float
    floor: float
    """The lowest desirability, where 1 is the highest."""
    train_weight: float
    is_smart: bool


@kernel
def _chance_of_meeting(
    ctx: Context, claim: ClaimRecord, other: ServiceRecord, starts: tuple[int, int], length: int
) -> float:
    """Summed over all copies: the share of the other group's start times, a first and a count, that meet the claim."""
    mine, reach = ctx.layout.services[ctx.trains[claim.train].service], ctx.rules.resources[claim.resource].reach
    cycle = ctx.layout.cycle
    width, span, total = starts[1] * other.grid, claim.end - claim.start + length + 2 * reach, 0.0
    for copy in range(mine.train_count):
        for theirs in range(other.train_count):
            opens = claim.start + copy * mine.period - theirs * other.period - length - reach - starts[0]
            opens = (opens + span) % cycle - span if abs(opens) > cycle // 2 else opens
            total += max(0, min(opens + span, width) - max(opens, 0))
    return total / max(width, 1)


@kernel
def _add_overlaps(ctx: Context, ant: Ant, number: int) -> None:
    """Raise the overlap index of each undecided group by what the group just placed adds."""
    layout, me = ctx.layout, ctx.trains[ctx.layout.services[number].first_train]
    first, end = layout.rows[me.first_row].claims, layout.rows[me.first_row + me.row_count - 1].claims_end
    for claim in range(first, end):
        if ctx.claims[claim].is_made:
            ant.claim_on[ctx.claims[claim].resource] = claim
    for group in range(len(ant.groups)):
        other = layout.services[ant.groups[group]]
        for call in layout.calls[other.calls : other.calls if ant.is_decided[group] else other.calls_end]:
            for way in range(call.ways, call.ways_end):
                claim = ant.claim_on[layout.ways[way].link]
                if claim != NONE:
                    chance = _chance_of_meeting(
                        ctx, ctx.claims[claim], other, (call.dep_first, call.dep_count), call.run_min
                    )
                    ant.overlap[group] += chance / (call.ways_end - call.ways)
            claim = ant.claim_on[ctx.rules.claim_rules[ctx.rules.first_stay_rule + call.location].resource]
            option = layout.options[call.options]
            if claim != NONE and layout.tracks[option.tracks] != NONE:
                chance = _chance_of_meeting(
                    ctx, ctx.claims[claim], other, (call.arr_first, call.arr_count), option.stay_min
                )
                ant.overlap[group] += chance / (option.tracks_end - option.tracks)
    for claim in range(first, end):
        ant.claim_on[ctx.claims[claim].resource] = NONE


@kernel
def _next_node(ctx: Context, ant: Ant, taken: int) -> int:
    """Groups that must run come first, the most overlapping ones rather; of optional ones, the least overlapping."""
    optional, least, most, heaviest = True, 1e300, -1e300, 1e-9
    for group in range(len(ant.groups)):
        if not ant.is_decided[group]:
            service = ctx.layout.services[ant.groups[group]]
            optional, heaviest = (
                optional and service.may_be_dropped,
                max(heaviest, service.train_count * service.priority),
            )
            least, most = min(least, ant.overlap[group]), max(most, ant.overlap[group])
    chosen, total = NONE, 0.0
    for node in range(2 * len(ant.groups)):
        service, drops = ctx.layout.services[ant.groups[node >> 1]], node & 1
        if ant.is_decided[node >> 1] or service.may_be_dropped != optional or (drops and not optional):
            continue
        overlap = (ant.overlap[node >> 1] - least) / (most - least) if most > least else 0.5
        fit = 1 - overlap if optional and not drops else overlap
        worth = 0.0 if drops else service.train_count * service.priority / heaviest
        desirability = ant.floor + (1 - ant.floor) * (ant.train_weight * worth + (1 - ant.train_weight) * fit)
        weight = (ant.attraction[node] / (taken + 1)) ** ant.alpha * desirability**ant.beta
        total += weight
        if chosen == NONE or uniform(ctx) * total < weight:
            chosen = node
    return chosen


@kernel
def _walk_fast(ctx: Context, ant: Ant, service: ServiceRecord) -> None:
    """Without labelling: each step sees only the conflicts of its own edge."""
    conflict = ctx.totals[CONFLICT]
    for position in range(service.calls_end - service.calls):
        call, layer = ctx.layout.calls[service.calls + position], ctx.layers[position]
        layer.arr_low, layer.arr_high, layer.dep_low, layer.dep_high = 0, call.arr_count - 1, 0, call.dep_count - 1
    set_price(ctx, LAST_RESORT)
    if trace_path(ctx, ant.free_labels[service.first_node :], service.first_train, service.train_count):
        place_path(ctx, service.first_train, service.train_count)
        if service.may_be_dropped and ctx.totals[CONFLICT] > conflict:
            lift(ctx, service.first_train, service.train_count)


@kernel
def _search_locally(ctx: Context, ant: Ant, nodes: Ints) -> None:
    """Route those groups again, now around all the others. An ant that wants trains tries the dropped ones too."""
    for node in nodes:
        number = ant.groups[node >> 1]
        if not node & 1 or ant.train_weight >= 0.5:
            begin_move(ctx)
            before = total_cost(ctx)
            lift(ctx, ctx.layout.services[number].first_train, ctx.layout.services[number].train_count)
            insert_service(ctx, number)
            end_move(ctx, before)


@entry
def walk(context: Context, ant: Ant, first: int, last: int) -> None:
    """Take the steps from `first` up to `last`. There is one for each group; any more are the local search."""
    ctx, size, groups = by_reference(context), ant.clique.shape[1], len(ant.groups)
    if first == 0:
        place_all(ctx, ant.held)
        for node in range(2 * groups):
            ant.attraction[node] = ant.clique[size, node % size]
            ant.overlap[node >> 1], ant.is_decided[node >> 1] = 0.0, False
    ctx.search.is_ant = True
    for step in range(first, min(last, groups)):
        node = ant.chosen[step] = _next_node(ctx, ant, step)
        number, ant.is_decided[node >> 1] = ant.groups[node >> 1], True
        for other in range(2 * groups):
            if not ant.is_decided[other >> 1]:
                ant.attraction[other] += ant.clique[node % size, other % size]
        if node & 1:
            continue
        begin_move(ctx)
        service = ctx.layout.services[number]
        if ant.is_smart or not service.moves_whole:
            insert_service(ctx, number)
        else:
            _walk_fast(ctx, ant, service)
        if ctx.trains[service.first_train].placed and ant.beta > 0:
            _add_overlaps(ctx, ant, number)
    ctx.search.is_ant = False
    _search_locally(ctx, ant, ant.chosen[max(first - groups, 0) : max(last - groups, 0)])


@entry
def measure_stability(context: Context) -> int:
    return least_spare(by_reference(context), _STABILITY_HORIZON)


@entry
def lay_trail(context: Context, schedule: Schedule, services: Ints, trails: NDArray[np.float32], amount: float) -> None:
    """On the nodes of each service's first train, which tell its times, its stops and its kinds of track."""
    ctx = by_reference(context)
    for number in services:
        service = ctx.layout.services[number]
        visits = schedule[ctx.trains[service.first_train].first_row :]
        for position in range(service.calls_end - service.calls if visits[0].runs else 0):
            call, visit = ctx.layout.calls[service.calls + position], visits[position]
            option = option_of(ctx, call, visit)
            arrival = (visit.arr - call.arr_first) // service.grid
            departure = (visit.dep - call.dep_first) // service.grid
            if option != NONE and 0 <= arrival < call.arr_count and 0 <= departure < call.dep_count:
                trails[(service.first_node + label_start(call, option, False) + arrival) % len(trails)] += amount
                trails[(service.first_node + label_start(call, option, True) + departure) % len(trails)] += amount


@entry
def label_free_graphs(context: Context, services: Ints, labels: Floats) -> None:
    ctx = by_reference(context)
    clear(ctx)
    set_price(ctx, LAST_RESORT)
    for number in services:
        service = ctx.layout.services[number]
        last = ctx.layout.calls[service.calls_end - 1]
        own = ctx.labels[: label_start(last, last.options_end, False)]
        fill(own, UNREACHED)
        label_graph(ctx, service.first_train, service.train_count)
        for label in range(len(own)):
            labels[service.first_node + label] = own[label]
