"""Walks a labelled graph back from its end: along the cheapest path, or as an ant would."""

from railplanner.solvers.path_search.edge_costs import (
    CEILING,
    label_start,
    leg_cost,
    leg_limits,
    shared_track,
    stay_cost,
)
from railplanner.solvers.path_search.forbidden_intervals import (
    departure_limits,
    gather,
    gather_overtaking,
    stretch_of,
    use_cost,
)
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import CONFLICT_BASE, NEVER, Array, Graph, Layout, State, Work


@kernel
def _offer(choices: Array, count: int, cost: float, node: int, index: int, variant: int, option: int) -> int:
    if cost >= NEVER / 2 or count == len(choices):
        return count
    choice = choices[count]
    choice.cost, choice.node, choice.index, choice.variant, choice.option = cost, node, index, variant, option
    return count + 1


@kernel
def _choose(dials: Array, choices: Array, count: int, trails: Array) -> int:
    """The cheapest; or, for an ant, one of those with the least conflict, drawn by pheromone and cost."""
    best = 0
    for index in range(1, count):
        # The margin keeps rounding from deciding between equals, so that the main track wins.
        if choices[index].cost < choices[best].cost - 1e-6:
            best = index
    if not dials[0].chooses or count == 1:
        return best
    least, total = choices[best].cost, 0.0
    for index in range(count):
        regret = choices[index].cost - least
        if regret < CEILING / CONFLICT_BASE:
            desirability = 1 / (1 + max(regret, 0.0) / dials[0].regret_scale)
            weight = trails[choices[index].node % len(trails)] ** dials[0].alpha * desirability ** dials[0].beta
            total += weight
            if uniform(dials) * total < weight:
                best = index
    return best


@kernel
def _stay_choices(
    layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int, number: int
) -> int:
    me, mark, variant = state.trains[train], graph.marks[position], layout.variants[number]
    service = layout.services[me.service]
    call, grid = layout.calls[service.calls + position], service.grid
    origin, departure = call.arr_first + me.offset, mark.dep
    low = max(mark.arr_low, -((origin + variant.stay_max - departure) // grid))
    high = min(mark.arr_high, (departure - variant.stay_min - origin) // grid)
    earliest, start, found = origin + low * grid, label_start(call, number, False), 0
    count = gather(layout, state, work, train, copies, layout.link_count + call.location, 0, earliest, departure)
    limits = gather_overtaking(layout, state, work, train, copies, service.calls + position, earliest, departure, count)
    shared, holds = shared_track(layout, state, me.row + position)
    for node in range(high, low - 1, -1):
        if graph.labels[start + node] >= NEVER:
            continue
        arrival = origin + node * grid
        soonest, last = departure_limits(work.blocks, count, limits, arrival, call.max_overtaken)
        cost = stay_cost(work, service, call, copies, departure - arrival, max(soonest - departure, departure - last))
        least, best = NEVER, -1
        for index in range(variant.tracks, variant.tracks_end):
            track = layout.tracks[index]
            price = use_cost(work.blocks, count, track, holds, arrival, departure - arrival, 0)
            price += work.dials[0].price * CONFLICT_BASE if 0 <= shared != track else 0.0
            if price < least:
                least, best = price, track
            if least == 0.0:
                break
        trail = service.labels + start + node
        found = _offer(graph.choices, found, graph.labels[start + node] + cost + least, trail, node, number, best)
    return found


@kernel
def _leg_choices(
    layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int, theirs: int
) -> int:
    me, mark, there = state.trains[train], graph.marks[position], layout.variants[theirs]
    service = layout.services[me.service]
    call, after, grid = layout.calls[service.calls + position], layout.calls[service.calls + position + 1], service.grid
    origin, arrival, found = call.dep_first + me.offset, graph.marks[position + 1].arr, 0
    for number in range(call.ways, call.ways_end):
        way = layout.ways[number]
        link, count, gathered = layout.resources[way.link], 0, -1
        for mine in range(call.variants, call.variants_end):
            least, shortest, longest = leg_limits(call, way, layout.variants[mine], there)
            modes, start = 2 * layout.variants[mine].stop + there.stop, label_start(call, mine, True)
            low = max(mark.dep_low, -((origin + longest - arrival) // grid))
            for node in range(min(mark.dep_high, (arrival - shortest - origin) // grid), low - 1, -1):
                if graph.labels[start + node] >= NEVER or shortest > longest:
                    continue
                kind, taken = 4 * call.type + modes * link.by_modes, arrival - origin - node * grid
                if gathered != kind:
                    heading, gathered = 2 * kind + way.backward, kind
                    count = gather(
                        layout, state, work, train, copies, way.link, heading, arrival - call.run_max, arrival
                    )
                cost = use_cost(
                    work.blocks, count, -1, True, arrival - taken, taken, stretch_of(link.stretch, taken - least)
                )
                cost += copies * service.priority * leg_cost(work.weights, call, after, way, modes, taken - least)
                trail = service.labels + start + node
                found = _offer(graph.choices, found, graph.labels[start + node] + cost, trail, node, mine, way.link)
    return found


@kernel
def trace(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int) -> bool:
    """Write a path into `graph.marks`."""
    me = state.trains[train]
    service = layout.services[me.service]
    call, mark, found = layout.calls[service.calls_end - 1], graph.marks[me.rows - 1], 0
    for variant in range(call.variants, call.variants_end):
        start = label_start(call, variant, True)
        trail = service.labels + start
        for node in range(mark.dep_low, mark.dep_high + 1):
            found = _offer(graph.choices, found, graph.labels[start + node], trail + node, node, variant, -1)
    for position in range(me.rows - 1, -1, -1):
        if not found:
            return False
        call, mark = layout.calls[service.calls + position], graph.marks[position]
        choice = graph.choices[_choose(work.dials, graph.choices, found, graph.trails)]
        variant, mark.link = choice.variant, choice.option
        mark.dep, mark.stop = call.dep_first + me.offset + choice.index * service.grid, layout.variants[variant].stop
        found = _stay_choices(layout, state, work, graph, train, copies, position, variant)
        if not found:
            return False
        choice = graph.choices[_choose(work.dials, graph.choices, found, graph.trails)]
        mark.arr, mark.track = call.arr_first + me.offset + choice.index * service.grid, choice.option
        if position:
            found = _leg_choices(layout, state, work, graph, train, copies, position - 1, variant)
    return True
