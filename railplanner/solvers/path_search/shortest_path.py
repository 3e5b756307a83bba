"""Labels a service's time-expanded graph with the least cost of reaching each node.

The graph is layered by event and never stored: each layer follows from the last by shifted vector minima.
"""

from railplanner.solvers.path_search.dwell_edges import make_stay
from railplanner.solvers.path_search.edge_costs import label_start, leg_cost, leg_limits
from railplanner.solvers.path_search.forbidden_intervals import gather, paint, stretch_of
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.node_layers import close_layer, fill, open_layer, relax
from railplanner.solvers.path_search.records import FAR, Graph, Layout, State, Work


@kernel
def _run_leg(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int) -> bool:
    me, mark, goal = state.trains[train], graph.marks[position], graph.marks[position + 1]
    service = layout.services[me.service]
    call, after, grid = layout.calls[service.calls + position], layout.calls[service.calls + position + 1], service.grid
    apart = after.arr_first - call.dep_first
    fewest, most = -((apart - call.run_min) // grid), (call.run_max - apart) // grid
    low, high = open_layer(
        layout, state, work, graph, train, position + 1, False, mark.dep_low + fewest, mark.dep_high + most
    )
    goal.arr_low, goal.arr_high = low, high
    if low > high:
        return False
    origin = call.dep_first + me.offset
    earliest, latest = origin + mark.dep_low * grid, origin + apart + high * grid
    for number in range(call.ways, call.ways_end):
        way = layout.ways[number]
        link, count, gathered = layout.resources[way.link], 0, -1
        for steps in range(max(fewest, low - mark.dep_high), min(most, high - mark.dep_low) + 1):
            begin, end = max(mark.dep_low, low - steps), min(mark.dep_high, high - steps) + 1
            costs, taken, painted = graph.buffers[0][: end - begin], apart + steps * grid, -1
            for mine in range(call.variants, call.variants_end):
                for theirs in range(after.variants, after.variants_end):
                    here, there = layout.variants[mine], layout.variants[theirs]
                    least, shortest, longest = leg_limits(call, way, here, there)
                    if not shortest <= taken <= longest:
                        continue
                    modes = 2 * here.stop + there.stop
                    kind, stretch = 4 * call.type + modes * link.by_modes, stretch_of(link.stretch, taken - least)
                    if gathered != kind:
                        count = gather(
                            layout, state, work, train, copies, way.link, 2 * kind + way.backward, earliest, latest
                        )
                        gathered, painted = kind, -1
                    if painted != stretch:
                        paint(costs, origin + begin * grid, grid, work.blocks, count, -1, True, taken, stretch)
                        painted = stretch
                    source, target = label_start(call, mine, True), label_start(after, theirs, False) + steps
                    constant = (
                        copies * service.priority * leg_cost(work.weights, call, after, way, modes, taken - least)
                    )
                    relax(
                        graph.labels[target + begin : target + end],
                        graph.labels[source + begin : source + end],
                        costs,
                        constant,
                    )
    return True


@kernel
def sweep(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int) -> bool:
    """Label the graph of an unplaced train and its next copies, which keep their period. False if no path is left."""
    me, mark = state.trains[train], graph.marks[0]
    call = layout.calls[layout.services[me.service].calls]
    mark.arr_low, mark.arr_high = open_layer(layout, state, work, graph, train, 0, False, 0, FAR)
    if mark.arr_low > mark.arr_high:
        return False
    for variant in range(call.variants, call.variants_end):
        start = label_start(call, variant, False)
        fill(graph.labels[start + mark.arr_low : start + mark.arr_high + 1], 0.0)
    for event in range(2 * me.rows):
        position, departs = event >> 1, event & 1 == 1
        if departs and not make_stay(layout, state, work, graph, train, copies, position):
            return False
        if event and not departs and not _run_leg(layout, state, work, graph, train, copies, position - 1):
            return False
        if not close_layer(layout, state, work, graph, train, copies, position, departs):
            return False
    return True
