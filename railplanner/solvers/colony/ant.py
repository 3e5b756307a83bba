"""One ant's walk: layer 1 picks the next group or drops one, and layer 2 routes it."""

from typing import NamedTuple

from railplanner.solvers.path_search.backtracking import trace
from railplanner.solvers.path_search.conflict_count import least_spare
from railplanner.solvers.path_search.edge_costs import label_start
from railplanner.solvers.path_search.insertion import (
    LAST_RESORT,
    Journal,
    begin_move,
    insert_service,
    lift,
    place_marks,
    take_back,
    total_cost,
)
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.path_mutation import read_marks, variant_of
from railplanner.solvers.path_search.placement import clear, restore_all
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import CONFLICT, Array, Graph, Layout, State, Work
from railplanner.solvers.path_search.shortest_path import sweep

_STABILITY_HORIZON = 1800


class Ant(NamedTuple):
    """Layer 1's nodes are 2 × g to schedule group g and 2 × g + 1 to drop it, g being a position in `groups`."""

    groups: Array
    held: Array
    clique: Array
    """The colony's pheromone between each two nodes; the last row is the start. Large projects share entries."""
    free_labels: Array
    """Every service's labels on the empty railway: the pruned graphs that the fast mode walks."""
    chosen: Array
    """The nodes in the order taken."""
    attraction: Array
    """For each node, the pheromone from the nodes taken; negative once its group is decided."""
    overlap: Array
    row_at: Array
    """For each resource, the row of the latest group's first train there, or -1."""
    alpha: float
    beta: float
    floor: float
    """The lowest desirability, where 1 is the highest."""
    train_weight: float
    is_smart: bool


@kernel
def _chance_of_meeting(
    layout: Layout, state: State, row: int, other: Array, first: int, count: int, length: int, resource: int
) -> float:
    """Summed over all copies: the share of the other group's start times at which it would meet the row's group."""
    use, reach = state.rows[row], layout.resources[resource].reach
    mine = layout.services[use.service]
    start, end = (use.dep, state.rows[row + 1].arr) if resource < layout.link_count else (use.arr, use.dep)
    width, span, total = count * other.grid, end - start + length + 2 * reach, 0.0
    for copy in range(mine.count):
        for theirs in range(other.count):
            opens = start + copy * mine.period - theirs * other.period - length - reach - first
            opens = (opens + span) % layout.cycle - span if abs(opens) > layout.cycle // 2 else opens
            total += max(0, min(opens + span, width) - max(opens, 0))
    return total / max(width, 1)


@kernel
def _add_overlaps(layout: Layout, state: State, ant: Ant, number: int) -> None:
    """Raise the overlap index of each undecided group by what the group just placed adds."""
    me = state.trains[layout.services[number].train]
    for row in range(me.row, me.row + me.rows):
        ant.row_at[layout.link_count + state.rows[row].location] = row
        if state.rows[row].link >= 0:
            ant.row_at[state.rows[row].link] = row
    for group in range(len(ant.groups)):
        other = layout.services[ant.groups[group]]
        for index in range(other.calls, other.calls_end if ant.attraction[2 * group] >= 0 else other.calls):
            call = layout.calls[index]
            for way in range(call.ways, call.ways_end):
                link = layout.ways[way].link
                if ant.row_at[link] >= 0:
                    chance = _chance_of_meeting(
                        layout, state, ant.row_at[link], other, call.dep_first, call.dep_count, call.run_min, link
                    )
                    ant.overlap[group] += chance / (call.ways_end - call.ways)
            place, variant = layout.link_count + call.location, layout.variants[call.variants]
            if ant.row_at[place] >= 0 and layout.tracks[variant.tracks] >= 0:
                chance = _chance_of_meeting(
                    layout, state, ant.row_at[place], other, call.arr_first, call.arr_count, variant.stay_min, place
                )
                ant.overlap[group] += chance / (variant.tracks_end - variant.tracks)
    for row in range(me.row, me.row + me.rows):
        ant.row_at[layout.link_count + state.rows[row].location] = ant.row_at[max(state.rows[row].link, 0)] = -1


@kernel
def _next_node(layout: Layout, dials: Array, ant: Ant, taken: int) -> int:
    """Groups that must run come first, the most overlapping ones rather; of optional ones, the least overlapping."""
    optional, least, most, heaviest = 1, 1e300, -1e300, 1e-9
    for group in range(len(ant.groups)):
        if ant.attraction[2 * group] >= 0:
            service = layout.services[ant.groups[group]]
            optional, heaviest = min(optional, service.optional), max(heaviest, service.count * service.priority)
            least, most = min(least, ant.overlap[group]), max(most, ant.overlap[group])
    chosen, total = -1, 0.0
    for node in range(2 * len(ant.groups)):
        service, drops = layout.services[ant.groups[node >> 1]], node & 1
        if ant.attraction[node] < 0 or service.optional != optional or drops > optional:
            continue
        overlap = (ant.overlap[node >> 1] - least) / (most - least) if most > least else 0.5
        fit = 1 - overlap if optional and not drops else overlap
        worth = 0.0 if drops else service.count * service.priority / heaviest
        desirability = ant.floor + (1 - ant.floor) * (ant.train_weight * worth + (1 - ant.train_weight) * fit)
        weight = (ant.attraction[node] / (taken + 1)) ** ant.alpha * desirability**ant.beta
        total += weight
        if chosen < 0 or uniform(dials) * total < weight:
            chosen = node
    return chosen


@kernel
def _pruned(layout: Layout, graph: Graph, labels: Array, number: int) -> Graph:
    return Graph(graph.marks, labels[layout.services[number].labels :], graph.buffers, graph.choices, graph.trails)


@kernel
def _walk_fast(layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, ant: Ant, number: int) -> None:
    """Without labelling: each step sees only the conflicts of its own edge."""
    service, conflict = layout.services[number], state.totals[CONFLICT]
    for position in range(service.calls_end - service.calls):
        call, mark = layout.calls[service.calls + position], graph.marks[position]
        mark.arr_low, mark.arr_high, mark.dep_low, mark.dep_high = 0, call.arr_count - 1, 0, call.dep_count - 1
    work.dials[0].price, work.dials[0].salt = LAST_RESORT, 0
    if trace(layout, state, work, _pruned(layout, graph, ant.free_labels, number), service.train, service.count):
        place_marks(layout, state, work, graph.marks, service.train, service.count)
        if service.optional and state.totals[CONFLICT] > conflict:
            lift(layout, state, work, journal, service.train, service.count)


@kernel
def _search_locally(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, ant: Ant, nodes: Array
) -> None:
    """Route those groups again, now around all the others. An ant that wants trains tries the dropped ones too."""
    for node in nodes:
        number = ant.groups[node >> 1]
        if not node & 1 or ant.train_weight >= 0.5:
            begin_move(state, work, journal)
            before = total_cost(work, state.totals)
            lift(layout, state, work, journal, layout.services[number].train, layout.services[number].count)
            insert_service(layout, state, work, graph, journal, number)
            if total_cost(work, state.totals) > before:
                take_back(layout, state, work, journal)


@entry
def walk(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, ant: Ant, first: int, last: int
) -> None:
    """Take the steps from `first` up to `last`. There is one for each group; any more are the local search."""
    size, groups = ant.clique.shape[1], len(ant.groups)
    if first == 0:
        restore_all(layout, state, work, ant.held)
        for node in range(2 * len(ant.groups)):
            ant.attraction[node], ant.overlap[node >> 1] = ant.clique[size, node % size], 0.0
    work.dials[0].chooses = 1
    for step in range(first, min(last, groups)):
        node = ant.chosen[step] = _next_node(layout, work.dials, ant, step)
        number = ant.groups[node >> 1]
        ant.attraction[node & ~1] = ant.attraction[node | 1] = -1.0
        for other in range(2 * len(ant.groups)):
            if ant.attraction[other] >= 0:
                ant.attraction[other] += ant.clique[node % size, other % size]
        if node & 1:
            continue
        begin_move(state, work, journal)
        if ant.is_smart or not layout.services[number].moves_whole:
            insert_service(layout, state, work, graph, journal, number)
        else:
            _walk_fast(layout, state, work, graph, journal, ant, number)
        if state.trains[layout.services[number].train].placed and ant.beta > 0:
            _add_overlaps(layout, state, ant, number)
    work.dials[0].chooses = 0
    _search_locally(
        layout, state, work, graph, journal, ant, ant.chosen[max(first - groups, 0) : max(last - groups, 0)]
    )


@entry
def measure_stability(layout: Layout, state: State, work: Work) -> int:
    return least_spare(layout, state, work, _STABILITY_HORIZON)


@entry
def lay_trail(
    layout: Layout, state: State, marks: Array, schedule: Array, services: Array, trails: Array, amount: float
) -> None:
    """On the nodes of each service's first train, which tell its times, its stops and its kinds of track."""
    for number in services:
        service = layout.services[number]
        read_marks(state, schedule, service.train, marks)
        for position in range(service.calls_end - service.calls if marks[0].stop >= 0 else 0):
            call, mark = layout.calls[service.calls + position], marks[position]
            variant = variant_of(layout, call, mark)
            arrival, departure = (
                (mark.arr - call.arr_first) // service.grid,
                (mark.dep - call.dep_first) // service.grid,
            )
            if variant >= 0 and 0 <= arrival < call.arr_count and 0 <= departure < call.dep_count:
                trails[(service.labels + label_start(call, variant, False) + arrival) % len(trails)] += amount
                trails[(service.labels + label_start(call, variant, True) + departure) % len(trails)] += amount


@entry
def label_free_graphs(layout: Layout, state: State, work: Work, graph: Graph, services: Array, labels: Array) -> None:
    clear(layout, state)
    work.dials[0].price, work.dials[0].salt = LAST_RESORT, 0
    for number in services:
        service = layout.services[number]
        sweep(layout, state, work, _pruned(layout, graph, labels, number), service.train, service.count)
