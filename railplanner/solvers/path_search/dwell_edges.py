"""Carries the labels from a call's arrivals to its departures."""

from railplanner.solvers.path_search.edge_costs import label_start, shared_track, stay_cost
from railplanner.solvers.path_search.forbidden_intervals import (
    applies,
    departure_limits,
    gather,
    gather_overtaking,
    paint,
)
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.node_layers import fill, open_layer, relax
from railplanner.solvers.path_search.records import CONFLICT_BASE, FAR, NEVER, Array, Graph, Layout, State, Work


@kernel
def _add_crossed(
    costs: Array, jumps: Array, first: int, grid: int, blocks: Array, track: int, holds: bool, departs: bool
) -> None:
    """Add what the blocks have cost by each departure time, or take off what they had by each arrival time.

    What remains for a stay is its seconds within each block, and the base of each that it touches.
    """
    size = len(costs)
    fill(jumps[: size + 1], 0.0)
    for number in range(len(blocks)):
        block = blocks[number]
        if applies(block, track, holds):
            opens, closes, price = block.leave_by - first, block.enter_from - first, block.price
            inside, past = min(max(opens // grid + 1, 0), size), min(max(-(-closes // grid), 0), size)
            jumps[inside if departs else past] += price * CONFLICT_BASE
            jumps[past] += price * (closes - opens)
            for index in range(inside, past):
                costs[index] += (price if departs else -price) * (index * grid - opens)
    total = 0.0
    for index in range(size):
        total += jumps[index]
        costs[index] += total if departs else -total


@kernel
def _window_minimum(buffers: Array, size: int, width: int) -> int:
    """Replace each of the first `size` values of buffer 1 by the least of `width` from it on; return the buffer."""
    source, covered = 1, 1
    while covered < width:
        shift = min(covered, width - covered)
        covered += shift
        length = size + width - covered
        target, left, right = buffers[3 - source][:length], buffers[source][:length], buffers[source][shift:]
        for index in range(length):
            target[index] = min(left[index], right[index])
        source = 3 - source
    return source


@kernel
def make_stay(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int) -> bool:
    me, mark, blocks, labels = state.trains[train], graph.marks[position], work.blocks, graph.labels
    service = layout.services[me.service]
    call, grid = layout.calls[service.calls + position], service.grid
    apart, fewest, most = call.dep_first - call.arr_first, FAR, -FAR
    for number in range(call.variants, call.variants_end):
        fewest = min(fewest, -((apart - layout.variants[number].stay_min) // grid))
        most = max(most, (layout.variants[number].stay_max - apart) // grid)
    low, high = open_layer(
        layout, state, work, graph, train, position, True, mark.arr_low + fewest, mark.arr_high + most
    )
    mark.dep_low, mark.dep_high = low, high
    if low > high:
        return False
    origin = call.arr_first + me.offset
    earliest, latest = origin + mark.arr_low * grid, origin + apart + high * grid
    count = gather(layout, state, work, train, copies, layout.link_count + call.location, 0, earliest, latest)
    limits = gather_overtaking(layout, state, work, train, copies, service.calls + position, earliest, latest, count)
    shared, holds = shared_track(layout, state, me.row + position)
    for number in range(call.variants, call.variants_end):
        variant = layout.variants[number]
        fewest = max(-((apart - variant.stay_min) // grid), low - mark.arr_high)
        most = min((variant.stay_max - apart) // grid, high - mark.arr_low)
        source, target = label_start(call, number, False), label_start(call, number, True)
        for index in range(variant.tracks, variant.tracks_end if fewest <= most else variant.tracks):
            track, is_free = layout.tracks[index], True
            constant = work.dials[0].price * CONFLICT_BASE if 0 <= shared != track else 0.0
            for block in range(count):
                is_free = is_free and not applies(blocks[block], track, holds)
            stepwise = most if limits > count or call.free_stay > -FAR or most - fewest < 3 else fewest
            for steps in range(fewest, stepwise + 1):
                begin, end = max(mark.arr_low, low - steps), min(mark.arr_high, high - steps) + 1
                costs, stay = graph.buffers[0][: end - begin], apart + steps * grid
                paint(costs, origin + begin * grid, grid, blocks, count, track, holds, stay, 0)
                for node in range(begin, end if limits > count else begin):
                    if labels[source + node] < NEVER:
                        arrival = origin + node * grid
                        soonest, last = departure_limits(blocks, count, limits, arrival, call.max_overtaken)
                        off = max(soonest - arrival - stay, arrival + stay - last)
                        if off > 0:
                            costs[node - begin] += work.dials[0].price * (CONFLICT_BASE + off)
                extra = constant + stay_cost(work, service, call, copies, stay, 0)
                relax(
                    labels[target + begin + steps : target + end + steps],
                    labels[source + begin : source + end],
                    costs,
                    extra,
                )
            if stepwise < most:
                begin, end = max(low, mark.arr_low + stepwise + 1), min(high, mark.arr_high + most) + 1
                size, width = end - begin, most - stepwise
                waiting, costs = graph.buffers[1][: size + width - 1], graph.buffers[0][:size]
                fill(waiting, NEVER)
                fill(costs, 0.0)
                first, past = max(mark.arr_low, begin - most), min(mark.arr_high, end - 2 - stepwise) + 1
                arrived, known = waiting[first - begin + most : past - begin + most], labels[source + first :]
                for node in range(len(arrived)):
                    arrived[node] = known[node]
                if not is_free:
                    jumps, met = graph.buffers[2], blocks[:count]
                    _add_crossed(arrived, jumps, origin + first * grid, grid, met, track, holds, False)
                    _add_crossed(costs, jumps, origin + apart + begin * grid, grid, met, track, holds, True)
                least = graph.buffers[_window_minimum(graph.buffers, size, width)]
                relax(labels[target + begin : target + end], least, costs, constant)
            if is_free and constant == 0.0:
                break
    return True
