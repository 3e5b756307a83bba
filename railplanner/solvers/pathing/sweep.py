"""Labels a service's time-expanded graph with the least cost of reaching each node.

The graph is layered by event and never stored: each layer follows from the last by shifted vector minima.
"""

import math

from railplanner.solvers.pathing.blocks import (
    applies,
    departure_limits,
    gather,
    gather_overtaking,
    paint,
    stretch_of,
    use_cost,
)
from railplanner.solvers.pathing.compiling import kernel
from railplanner.solvers.pathing.records import (
    CONFLICT_BASE,
    DEVIATION,
    ENERGY,
    FAR,
    FORBIDDEN,
    LINEAR,
    LOST,
    NEVER,
    REVENUE,
    TRAVEL,
    Array,
    Graph,
    Layout,
    State,
    Work,
)

CEILING = FORBIDDEN * CONFLICT_BASE / 2
"""A label above this has a forbidden conflict."""


@kernel
def sensitivity(service: Array, deviation: int) -> float:
    x = min(1.0, abs(deviation) / service.margin)
    return 1 - math.exp(-service.k * x * x) * (math.cos(math.pi * x) + 1) / 2


@kernel
def label_start(call: Array, variant: int, departs: bool) -> int:
    """Where the labels of that variant's arrivals or departures begin."""
    start: int = call.labels + (variant - call.variants) * (call.arr_count + call.dep_count)
    return start + departs * int(call.arr_count)


@kernel
def leg_limits(call: Array, way: Array, here: Array, there: Array) -> tuple[int, int, int]:
    """The minimum running time between two variants, and the range of the time taken, which is empty if none fits."""
    least = way.times[2 * here.stop + there.stop] + here.extra_out + there.extra_in
    if here.side_out != way.side_out or there.side_in != way.side_in:
        return least, 1, 0
    return least, max(least, call.run_min), min(least + call.max_reserve, call.run_max)


@kernel
def leg_cost(weights: Array, call: Array, after: Array, way: Array, modes: int, reserve: int) -> float:
    """For one train of priority 1. Time itself is priced at the two ends of the path."""
    free = max(way.times[2 * call.must_stop + after.must_stop], call.run_floor)
    return float(weights[ENERGY] * max(0.0, way.energy[modes] - way.slope * reserve) - weights[LOST] * free)


@kernel
def stay_cost(work: Work, service: Array, call: Array, copies: int, stay: int, early_by: int) -> float:
    """The part that depends on both ends of a stay: a travel curve, and missing the limits on overtaking."""
    cost = work.dials[0].price * (CONFLICT_BASE + early_by) if early_by > 0 else 0.0
    if call.free_stay > -FAR:
        cost += copies * work.weights[REVENUE] * -service.stop_penalty * sensitivity(service, stay - call.free_stay)
    return float(cost)


@kernel
def shared_track(layout: Layout, state: State, row: int) -> tuple[int, bool]:
    """The track of a placed train whose stock this call shares, or -1; and whether this call holds its track."""
    track, holds = -1, True
    for index in range(state.rows[row].ties, state.rows[row].ties_end):
        tie = layout.ties[index]
        if tie.same_stock and state.trains[state.rows[tie.other].train].placed:
            track, holds = state.rows[tie.other].track, holds and tie.is_source == 1
    return track, holds


@kernel
def tie_miss(tie: Array, mine: int, theirs: int, cycle: int) -> tuple[int, int]:
    """The seconds by which the tie is missed, and the lag of the target's copy."""
    gap = theirs - mine if tie.is_source else mine - theirs
    if cycle == FAR:
        return max(tie.least - gap, gap - tie.most, 0), 0
    lag = -((gap - tie.least) // cycle) * cycle
    return max(min(gap + lag - tie.most, tie.least + cycle - gap - lag), 0), lag


@kernel
def _relax(target: Array, source: Array, costs: Array, constant: float) -> None:
    for index in range(len(target)):
        target[index] = min(target[index], source[index] + costs[index] + constant)


@kernel
def _fill(target: Array, value: float) -> None:
    for index in range(len(target)):
        target[index] = value


@kernel
def _open_layer(
    layout: Layout,
    state: State,
    work: Work,
    graph: Graph,
    train: int,
    position: int,
    departs: bool,
    low: int,
    high: int,
) -> tuple[int, int]:
    """Cut the nodes to the windows, the dials' reach and the group's placed trains, and make them unreached."""
    me = state.trains[train]
    service = layout.services[me.service]
    call = layout.calls[service.calls + position]
    first = (call.dep_first if departs else call.arr_first) + me.offset
    low, high = max(low, 0), min(high, (call.dep_count if departs else call.arr_count) - 1)
    if work.dials[0].reach and me.was_placed:
        before = (state.rows[me.row + position].dep if departs else state.rows[me.row + position].arr) - first
        reach = work.dials[0].reach + service.grid
        low, high = max(low, (before - reach) // service.grid), min(high, (before + reach) // service.grid)
    for direction in (-1, 1):
        other = train + direction
        while service.train <= other < service.train + service.count and not state.trains[other].placed:
            other += direction
        if service.train <= other < service.train + service.count:
            row = state.rows[state.trains[other].row + position]
            aim = (row.dep if departs else row.arr) + (train - other) * service.period - first
            slack = abs(train - other) * call.tolerance
            low, high = max(low, -((slack - aim) // service.grid)), min(high, (aim + slack) // service.grid)
    for variant in range(call.variants, call.variants_end if low <= high else call.variants):
        start = label_start(call, variant, departs)
        _fill(graph.labels[start + low : start + high + 1], NEVER)
    return low, high


@kernel
def _price_ties(
    layout: Layout, state: State, work: Work, costs: Array, train: int, row: int, departs: bool, first: int
) -> None:
    grid, rows = layout.services[state.trains[train].service].grid, state.rows
    for number in range(rows[row].ties, rows[row].ties_end):
        tie = layout.ties[number]
        other = rows[tie.other]
        if tie.mine_departs != departs or not state.trains[other.train].placed:
            continue
        theirs, count = other.dep if tie.other_departs else other.arr, 0
        if tie.same_stock:
            resource, wait = layout.link_count + other.location, min(tie.most, layout.cycle)
            count = gather(layout, state, work, train, 1, resource, 0, first - wait, first + len(costs) * grid + wait)
            for index in range(count):
                if work.blocks[index].train == other.train:
                    work.blocks[index].price = 0.0
        for index in range(len(costs)):
            time = first + index * grid
            missing, lag = tie_miss(tie, time, theirs, layout.cycle)
            if missing:
                costs[index] += work.dials[0].price * (CONFLICT_BASE + missing)
            elif count:
                start, end = (time, other.dep + lag) if tie.is_source else (other.arr - lag, time)
                costs[index] += use_cost(work.blocks, count, other.track, True, start, end - start, 0)


@kernel
def _close_layer(
    layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int, departs: bool
) -> bool:
    """Add what the event's time costs, drop the dead nodes at both ends, and say whether any are left."""
    me, mark, weights = state.trains[train], graph.marks[position], work.weights
    service = layout.services[me.service]
    call, grid, last = layout.calls[service.calls + position], service.grid, me.rows - 1
    low, high = (mark.dep_low, mark.dep_high) if departs else (mark.arr_low, mark.arr_high)
    first = (call.dep_first if departs else call.arr_first) + low * grid
    costs = graph.buffers[0][: high - low + 1]
    per_second = copies * service.priority * (weights[TRAVEL] + weights[LOST])
    slope = mark.drift if departs else 0.0 if position == 0 else -mark.drift
    slope += -per_second if departs and position == 0 else per_second if not departs and position == last else 0.0
    wish, off_wish = call.wish_dep if departs else call.wish_arr, 0.0
    if wish > -FAR:
        off_wish = (
            service.priority * weights[DEVIATION] - (service.value == LINEAR) * service.per_second * weights[REVENUE]
        )
    since, early, off_wish = float(first - service.earliest), float(first - wish) * (wish > -FAR), copies * off_wish
    for index in range(len(costs)):
        costs[index] = slope * (since + index * grid) + off_wish * abs(early + index * grid)
    if departs and call.losses >= 0:
        losses, weight = layout.losses[call.losses + low :], -copies * weights[REVENUE]
        for index in range(len(costs)):
            costs[index] += weight * losses[index]
    if departs and mark.floor > first:
        for index in range(min(len(costs), (mark.floor - first + grid - 1) // grid)):
            costs[index] += work.dials[0].floor_price
    for copy in range(copies):
        row = state.trains[train + copy].row + position
        if state.rows[row].ties_end > state.rows[row].ties:
            _price_ties(
                layout, state, work, costs, train + copy, row, departs, first + state.trains[train + copy].offset
            )
    ceiling = CEILING if work.dials[0].price == FORBIDDEN or work.dials[0].salt else NEVER / 2
    off_step = departs and position < last and (grid % service.step != 0 or (first + me.offset) % service.step != 0)
    alive_low, alive_high = len(costs), -1
    for variant in range(call.variants, call.variants_end):
        start = label_start(call, variant, departs) + low
        labels = graph.labels[start : start + len(costs)]
        for index in range(len(costs)):
            label = labels[index] + costs[index]
            labels[index] = label if label < ceiling else NEVER
        if off_step and layout.variants[variant].stop:
            for index in range(len(costs)):
                if (first + me.offset + index * grid) % service.step:
                    labels[index] = NEVER
        index = 0
        while index < alive_low and labels[index] >= NEVER:
            index += 1
        alive_low, index = index, len(costs) - 1
        while index > alive_high and labels[index] >= NEVER:
            index -= 1
        alive_high = index
    if departs:
        mark.dep_low, mark.dep_high = low + alive_low, low + alive_high
    else:
        mark.arr_low, mark.arr_high = low + alive_low, low + alive_high
    return alive_low <= alive_high


@kernel
def _run_leg(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int) -> bool:
    me, mark, goal = state.trains[train], graph.marks[position], graph.marks[position + 1]
    service = layout.services[me.service]
    call, after, grid = layout.calls[service.calls + position], layout.calls[service.calls + position + 1], service.grid
    apart = after.arr_first - call.dep_first
    fewest, most = -((apart - call.run_min) // grid), (call.run_max - apart) // grid
    low, high = _open_layer(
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
                    _relax(
                        graph.labels[target + begin : target + end],
                        graph.labels[source + begin : source + end],
                        costs,
                        constant,
                    )
    return True


@kernel
def _add_crossed(costs: Array, first: int, grid: int, block: Array, sign: float, from_time: int) -> None:
    """Add what the block has cost by each time. A stay's cost is that at its departure less that at its arrival."""
    opens, length, price = block.leave_by - first, block.enter_from - block.leave_by, sign * block.price
    counts = from_time - first
    for index in range(len(costs)):
        time = index * grid
        costs[index] += price * (min(max(time - opens, 0), length) + (CONFLICT_BASE if time >= counts else 0))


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
def _make_stay(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int, position: int) -> bool:
    me, mark, blocks, labels = state.trains[train], graph.marks[position], work.blocks, graph.labels
    service = layout.services[me.service]
    call, grid = layout.calls[service.calls + position], service.grid
    apart, fewest, most = call.dep_first - call.arr_first, FAR, -FAR
    for number in range(call.variants, call.variants_end):
        fewest = min(fewest, -((apart - layout.variants[number].stay_min) // grid))
        most = max(most, (layout.variants[number].stay_max - apart) // grid)
    low, high = _open_layer(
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
                _relax(
                    labels[target + begin + steps : target + end + steps],
                    labels[source + begin : source + end],
                    costs,
                    extra,
                )
            if stepwise < most:
                begin, end = max(low, mark.arr_low + stepwise + 1), min(high, mark.arr_high + most) + 1
                size, width = end - begin, most - stepwise
                waiting, costs = graph.buffers[1][: size + width - 1], graph.buffers[0][:size]
                _fill(waiting, NEVER)
                _fill(costs, 0.0)
                first, past = max(mark.arr_low, begin - most), min(mark.arr_high, end - 2 - stepwise) + 1
                arrived, known = waiting[first - begin + most : past - begin + most], labels[source + first :]
                for node in range(len(arrived)):
                    arrived[node] = known[node]
                for block in range(count):
                    if applies(blocks[block], track, holds):
                        _add_crossed(
                            arrived, origin + first * grid, grid, blocks[block], -1.0, blocks[block].enter_from
                        )
                        _add_crossed(
                            costs, origin + apart + begin * grid, grid, blocks[block], 1.0, blocks[block].leave_by + 1
                        )
                least = graph.buffers[_window_minimum(graph.buffers, size, width)]
                _relax(labels[target + begin : target + end], least, costs, constant)
            if is_free and constant == 0.0:
                break
    return True


@kernel
def sweep(layout: Layout, state: State, work: Work, graph: Graph, train: int, copies: int) -> bool:
    """Label the graph of an unplaced train and its next copies, which keep their period. False if no path is left."""
    me, mark = state.trains[train], graph.marks[0]
    call = layout.calls[layout.services[me.service].calls]
    mark.arr_low, mark.arr_high = _open_layer(layout, state, work, graph, train, 0, False, 0, FAR)
    if mark.arr_low > mark.arr_high:
        return False
    for variant in range(call.variants, call.variants_end):
        start = label_start(call, variant, False)
        _fill(graph.labels[start + mark.arr_low : start + mark.arr_high + 1], 0.0)
    for event in range(2 * me.rows):
        position, departs = event >> 1, event & 1 == 1
        if departs and not _make_stay(layout, state, work, graph, train, copies, position):
            return False
        if event and not departs and not _run_leg(layout, state, work, graph, train, copies, position - 1):
            return False
        if not _close_layer(layout, state, work, graph, train, copies, position, departs):
            return False
    return True
