"""Labels a service's time-expanded graph with the least cost of reaching each node.

The graph is layered by event and never stored: each layer follows from the last by shifted vector minima.
"""

from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.dwell_edges import relax_stays
from railplanner.solvers.path_search.edge_costs import (
    energy_weight,
    label_start,
    leg_between,
    leg_energy,
    leg_limits,
    service_of,
    way_cost,
)
from railplanner.solvers.path_search.forbidden_intervals import Use, conflict_costs, gather_leg
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.node_layers import RowEvent, close_layer, fill, open_layer, relax
from railplanner.solvers.path_search.occupancy import Leg, Probe, stretch_of
from railplanner.solvers.path_search.records import FAR, NONE


@kernel
def _relax_legs(ctx: Context, event: RowEvent) -> bool:
    """For an arrival that is not the first. False if none of its nodes is open."""
    row, copies, layout, labels = event.row - 1, event.copies, ctx.layout, ctx.labels
    me, grid = ctx.trains[layout.rows[row].train], service_of(ctx, row).grid
    call, after = layout.calls[layout.rows[row].call], layout.calls[layout.rows[row].call + 1]
    layer, goal = ctx.layers[row - me.first_row], ctx.layers[row + 1 - me.first_row]
    apart = after.arr_first - call.dep_first
    fewest, most = -((apart - call.run_min) // grid), (call.run_max - apart) // grid
    low, high = open_layer(ctx, event, layer.dep_low + fewest, layer.dep_high + most)
    goal.arr_low, goal.arr_high = low, high
    if low > high:
        return False
    origin, per_energy = call.dep_first + me.offset, copies * energy_weight(ctx, row)
    probe = Probe(row, copies, origin + layer.dep_low * grid, origin + apart + high * grid)
    for number in range(call.ways, call.ways_end):
        way, count, gathered = layout.ways[number], 0, Leg(NONE, NONE, NONE)
        share, constant = ctx.rules.resources[way.link].stretch, copies * way_cost(ctx, row, way)
        for steps in range(max(fewest, low - layer.dep_high), min(most, high - layer.dep_low) + 1):
            begin, end = max(layer.dep_low, low - steps), min(layer.dep_high, high - steps) + 1
            costs, taken, priced = ctx.buffers[0][: end - begin], apart + steps * grid, NONE
            for mine in range(call.options, call.options_end):
                for theirs in range(after.options, after.options_end):
                    here, there = layout.options[mine], layout.options[theirs]
                    least, shortest, longest = leg_limits(call, way, here, there)
                    if not shortest <= taken <= longest:
                        continue
                    leg, stretch = leg_between(ctx, call, way, here, there), stretch_of(share, taken - least)
                    if gathered != leg:
                        count, gathered, priced = gather_leg(ctx, probe, way, leg), leg, NONE
                    if priced != stretch:
                        use, priced = Use(NONE, True, taken, stretch), stretch
                        conflict_costs(ctx.intervals[:count], use, origin + begin * grid, grid, costs)
                    source, target = label_start(call, mine, True), label_start(after, theirs, False) + steps
                    cost = constant + per_energy * leg_energy(way, 2 * here.stop + there.stop, taken - least)
                    relax(labels[target + begin : target + end], labels[source + begin : source + end], costs, cost)
    return True


@kernel
def label_graph(ctx: Context, train: int, copies: int) -> bool:
    """For an unplaced train and its next copies, which keep their period. False if no path is left."""
    me, layer = ctx.trains[train], ctx.layers[0]
    call = ctx.layout.calls[ctx.layout.rows[me.first_row].call]
    layer.arr_low, layer.arr_high = open_layer(ctx, RowEvent(me.first_row, copies, False), 0, FAR)
    if layer.arr_low > layer.arr_high:
        return False
    for option in range(call.options, call.options_end):
        start = label_start(call, option, False)
        fill(ctx.labels[start + layer.arr_low : start + layer.arr_high + 1], 0.0)
    for number in range(2 * me.row_count):
        event = RowEvent(me.first_row + (number >> 1), copies, number & 1 == 1)
        if number and not (relax_stays(ctx, event) if event.departs else _relax_legs(ctx, event)):
            return False
        if not close_layer(ctx, event):
            return False
    return True
