"""Walks a labelled graph back from its end: along the cheapest path, or as an ant would."""

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import (
    CEILING,
    energy_weight,
    label_start,
    leg_between,
    leg_energy,
    leg_limits,
    service_of,
    shared_track,
    stay_length_cost,
    track_cost,
    way_cost,
)
from railplanner.solvers.path_search.forbidden_intervals import Use, conflict_cost, gather_leg, gather_stay
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Leg, Probe, stretch_of
from railplanner.solvers.path_search.overtaking import gather_overtaking, seconds_off_limits
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import CONFLICT_BASE, NONE, UNREACHED, Predecessor

# A step that costs this much more than the best is half as desirable to an ant.
_REGRET_SCALE = 120.0


@kernel
def _list(ctx: Context, index: int, cost: float, label: int, node: int, option: int) -> Predecessor:
    listed = ctx.predecessors[index]
    listed.cost, listed.label, listed.node, listed.option, listed.link = cost, label, node, option, NONE
    return listed


@kernel
def _choose(ctx: Context, row: int, count: int) -> Predecessor:
    """The cheapest; or, for an ant, one of those with the least conflict, drawn by pheromone and cost."""
    listed, search, best = ctx.predecessors, ctx.search, 0
    for index in range(1, count):
        # The margin keeps rounding from deciding between equals, so that the main track wins.
        if listed[index].cost < listed[best].cost - 1e-6:
            best = index
    least, total, first_node = listed[best].cost, 0.0, service_of(ctx, row).first_node
    for index in range(count if search.is_ant and count > 1 else 0):
        regret = listed[index].cost - least
        if regret < CEILING / CONFLICT_BASE:
            trail = ctx.trails[(first_node + listed[index].label) % len(ctx.trails)]
            weight = trail**search.alpha * (1 / (1 + max(regret, 0.0) / _REGRET_SCALE)) ** search.beta
            total += weight
            if uniform(ctx) * total < weight:
                best = index
    return listed[best]


@kernel
def _list_arrivals(ctx: Context, labels: Floats, row: int, copies: int, number: int) -> int:
    """Those from which option `number` reaches the path's departure at that row, each with its best track."""
    layout, grid = ctx.layout, service_of(ctx, row).grid
    me, call, option = ctx.trains[layout.rows[row].train], layout.calls[layout.rows[row].call], layout.options[number]
    layer, origin = ctx.layers[row - me.first_row], call.arr_first + me.offset
    departure = int(ctx.path[row - me.first_row].dep)
    low = max(layer.arr_low, -((origin + option.stay_max - departure) // grid))
    high = min(layer.arr_high, (departure - option.stay_min - origin) // grid)
    probe, start, found = Probe(row, copies, origin + low * grid, departure), label_start(call, number, False), 0
    count, overtaking = gather_stay(ctx, probe), gather_overtaking(ctx, probe)
    shared, holds = shared_track(ctx, row)
    for node in range(high, low - 1, -1):
        if labels[start + node] >= UNREACHED:
            continue
        arrival, least, best = origin + node * grid, UNREACHED, NONE
        for index in range(option.tracks, option.tracks_end):
            track = layout.tracks[index]
            cost = conflict_cost(ctx.intervals[:count], Use(track, holds, departure - arrival, 0), arrival)
            cost += ctx.search.price * CONFLICT_BASE * (shared != NONE and shared != track)
            cost += track_cost(ctx, row, copies, option.stop, track)
            if cost < least:
                least, best = cost, track
            if least == 0.0:
                break
        off = seconds_off_limits(ctx.stays[:overtaking], arrival, departure, call.max_overtaken)
        least += ctx.search.price * (CONFLICT_BASE + off) if off else 0.0
        least += copies * stay_length_cost(ctx, row, departure - arrival)
        _list(ctx, found, labels[start + node] + least, start + node, node, number).track = best
        found += 1
    return found


@kernel
def _list_departures(ctx: Context, labels: Floats, row: int, copies: int, theirs: int) -> int:
    """Those at that row from which a leg reaches the path's next arrival, whose option is `theirs`."""
    layout, grid, found = ctx.layout, service_of(ctx, row).grid, 0
    me, call, there = ctx.trains[layout.rows[row].train], layout.calls[layout.rows[row].call], layout.options[theirs]
    layer, origin = ctx.layers[row - me.first_row], call.dep_first + me.offset
    arrival = int(ctx.path[row + 1 - me.first_row].arr)
    probe, per_energy = Probe(row, copies, arrival - call.run_max, arrival), copies * energy_weight(ctx, row)
    for number in range(call.ways, call.ways_end):
        way, count, gathered = layout.ways[number], 0, Leg(NONE, NONE, NONE)
        share, constant = ctx.rules.resources[way.link].stretch, copies * way_cost(ctx, row, way)
        for mine in range(call.options, call.options_end):
            here, start = layout.options[mine], label_start(call, mine, True)
            least, shortest, longest = leg_limits(call, way, here, there)
            low = max(layer.dep_low, -((origin + longest - arrival) // grid))
            leg = leg_between(ctx, call, way, here, there)
            for node in range(min(layer.dep_high, (arrival - shortest - origin) // grid), low - 1, -1):
                if labels[start + node] >= UNREACHED or shortest > longest:
                    continue
                if gathered != leg:
                    count, gathered = gather_leg(ctx, probe, way, leg), leg
                taken = arrival - origin - node * grid
                use = Use(NONE, True, taken, stretch_of(share, taken - least))
                cost = constant + conflict_cost(ctx.intervals[:count], use, arrival - taken)
                cost += per_energy * leg_energy(way, 2 * here.stop + there.stop, taken - least)
                _list(ctx, found, labels[start + node] + cost, start + node, node, mine).link = way.link
                found += 1
    return found


@kernel
def trace_path(ctx: Context, labels: Floats, train: int, copies: int) -> bool:
    """Write a path into `ctx.path`."""
    me, found = ctx.trains[train], 0
    service, layer = ctx.layout.services[me.service], ctx.layers[me.row_count - 1]
    call = ctx.layout.calls[service.calls_end - 1]
    for option in range(call.options, call.options_end):
        start = label_start(call, option, True)
        for node in range(layer.dep_low, layer.dep_high + 1):
            if labels[start + node] < UNREACHED:
                _list(ctx, found, labels[start + node], start + node, node, option)
                found += 1
    for position in range(me.row_count - 1, -1, -1):
        if not found:
            return False
        call, visit, row = ctx.layout.calls[service.calls + position], ctx.path[position], me.first_row + position
        departure = _choose(ctx, row, found)
        option, visit.link = departure.option, departure.link
        visit.dep = call.dep_first + me.offset + departure.node * service.grid
        visit.stop = ctx.layout.options[option].stop
        found = _list_arrivals(ctx, labels, row, copies, option)
        if not found:
            return False
        arrival = _choose(ctx, row, found)
        visit.arr, visit.track = call.arr_first + me.offset + arrival.node * service.grid, arrival.track
        if position:
            found = _list_departures(ctx, labels, row - 1, copies, option)
    return True
