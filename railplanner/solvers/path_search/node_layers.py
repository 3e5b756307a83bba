"""One event's layer of nodes: which of its times are open, and what each costs."""

from railplanner.solvers.path_search.edge_costs import CEILING, label_start, tie_miss
from railplanner.solvers.path_search.forbidden_intervals import gather, use_cost
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.records import (
    CONFLICT_BASE,
    DEVIATION,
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


@kernel
def relax(target: Array, source: Array, costs: Array, constant: float) -> None:
    for index in range(len(target)):
        target[index] = min(target[index], source[index] + costs[index] + constant)


@kernel
def fill(target: Array, value: float) -> None:
    for index in range(len(target)):
        target[index] = value


@kernel
def open_layer(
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
        fill(graph.labels[start + low : start + high + 1], NEVER)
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
def close_layer(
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
