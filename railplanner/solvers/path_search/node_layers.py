"""One event's layer of nodes: which of its times are open, and what each costs."""

from typing import NamedTuple

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import (
    CEILING,
    change_weight,
    label_start,
    lost_time_weight,
    service_of,
    tie_miss,
)
from railplanner.solvers.path_search.forbidden_intervals import Use, conflict_cost, gather_stay
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Probe
from railplanner.solvers.path_search.records import (
    CONFLICT_BASE,
    DEVIATION,
    FAR,
    FORBIDDEN,
    LINEAR,
    NONE,
    REVENUE,
    TRAVEL,
    UNREACHED,
)


class RowEvent(NamedTuple):
    """The arrival or the departure at a row, for its train and the copies that take the same path."""

    row: int
    copies: int
    departs: bool


@kernel
def relax(target: Floats, source: Floats, costs: Floats, constant: float) -> None:
    for index in range(len(target)):
        target[index] = min(target[index], source[index] + costs[index] + constant)


@kernel
def fill(target: Floats, value: float) -> None:
    for index in range(len(target)):
        target[index] = value


@kernel
def _time_limits(ctx: Context, event: RowEvent) -> tuple[int, int]:
    """From the published times, the search's parameters, and the placed trains of the group."""
    row, search, train = event.row, ctx.search, ctx.layout.rows[event.row].train
    me, service = ctx.trains[train], service_of(ctx, row)
    earliest = search.depart_from if event.departs else -FAR
    latest = FAR if event.departs else search.arrive_by
    for copy in range(event.copies):
        mine = ctx.layout.rows[row + copy * me.row_count]
        earliest = max(earliest, (mine.earliest_dep if event.departs else mine.earliest_arr) - copy * service.period)
    if search.max_shift < FAR and me.was_placed:
        before = ctx.visits[row].dep if event.departs else ctx.visits[row].arr
        earliest = max(earliest, before - search.max_shift - 2 * service.grid + 1)
        latest = min(latest, before + search.max_shift + service.grid)
    end, tolerance = service.first_train + service.train_count, ctx.layout.calls[ctx.layout.rows[row].call].tolerance
    for direction in (-1, 1):
        other = train + direction
        while service.first_train <= other < end and not ctx.trains[other].placed:
            other += direction
        if service.first_train <= other < end:
            visit, apart = ctx.visits[row + (other - train) * me.row_count], train - other
            aim = (visit.dep if event.departs else visit.arr) + apart * service.period
            earliest, latest = max(earliest, aim - abs(apart) * tolerance), min(latest, aim + abs(apart) * tolerance)
    return earliest, latest


@kernel
def open_layer(ctx: Context, event: RowEvent, low: int, high: int) -> tuple[int, int]:
    """Cut that range of nodes to the times that are allowed, and make them unreached."""
    mine = ctx.layout.rows[event.row]
    call, grid = ctx.layout.calls[mine.call], service_of(ctx, event.row).grid
    first = (call.dep_first if event.departs else call.arr_first) + ctx.trains[mine.train].offset
    low, high = max(low, 0), min(high, (call.dep_count if event.departs else call.arr_count) - 1)
    earliest, latest = _time_limits(ctx, event)
    if earliest > first + low * grid:
        low = -((first - earliest) // grid)
    if latest < first + high * grid:
        high = (latest - first) // grid
    for option in range(call.options, call.options_end if low <= high else call.options):
        start = label_start(call, option, event.departs)
        fill(ctx.labels[start + low : start + high + 1], UNREACHED)
    return low, high


@kernel
def _add_tie_costs(ctx: Context, row: int, departs: bool, first: int, costs: Floats) -> None:
    rows, grid = ctx.layout.rows, service_of(ctx, row).grid
    for number in range(rows[row].ties, rows[row].ties_end):
        tie = ctx.layout.ties[number]
        other, partner, count = ctx.visits[tie.other_row], rows[tie.other_row].train, 0
        if tie.mine_departs != departs or not ctx.trains[partner].placed:
            continue
        if tie.same_stock:
            wait = min(tie.most, ctx.layout.cycle)
            count = gather_stay(ctx, Probe(row, 1, first - wait, first + len(costs) * grid + wait))
            for index in range(count):
                if ctx.intervals[index].train == partner:
                    ctx.intervals[index].price = 0.0
        for index in range(len(costs)):
            time = first + index * grid
            missing, lag = tie_miss(ctx, tie, time)
            if missing:
                costs[index] += ctx.search.price * (CONFLICT_BASE + missing)
            elif count:
                start, end = (time, other.dep + lag) if tie.is_source else (other.arr - lag, time)
                costs[index] += conflict_cost(ctx.intervals[:count], Use(int(other.track), True, end - start, 0), start)


@kernel
def _node_costs(ctx: Context, event: RowEvent, low: int, costs: Floats) -> None:
    """What the event's time costs, for the nodes from `low` on."""
    row, copies, departs = event
    rows, weights, service = ctx.layout.rows, ctx.weights, service_of(ctx, row)
    me, call, grid = ctx.trains[rows[row].train], ctx.layout.calls[rows[row].call], service.grid
    position, first = row - me.first_row, (call.dep_first if departs else call.arr_first) + low * grid
    layer, journey_price, constant = ctx.layers[position], copies * ctx.search.journey_price, 0.0
    slope = layer.drift if departs else 0.0 if position == 0 else -layer.drift
    if position == (0 if departs else me.row_count - 1):
        per_second = copies * service.priority * (weights[TRAVEL] + lost_time_weight(ctx, row)) + journey_price
        slope += -per_second if departs else per_second
        # Only the seconds beyond the longest journey cost, so that labels stay below the ceiling.
        constant = 0.0 if departs else -journey_price * service.longest_journey
    wish, off_wish = call.wish_dep if departs else call.wish_arr, 0.0
    if wish > -FAR:
        off_wish = service.priority * weights[DEVIATION]
        off_wish -= (service.value_model == LINEAR) * service.per_second * weights[REVENUE]
    since, late, off_wish = float(first - service.earliest), float(first - wish) * (wish > -FAR), copies * off_wish
    for index in range(len(costs)):
        costs[index] = constant + slope * (since + index * grid) + off_wish * abs(late + index * grid)
    start = ctx.layout.start[row]
    if start.runs:
        late = float(first + me.offset - (start.dep if departs else start.arr))
        weight = copies * change_weight(ctx, row)
        for index in range(len(costs)):
            costs[index] += weight * abs(late + index * grid)
    if departs and call.losses != NONE:
        losses, weight = ctx.layout.losses[call.losses + low :], -copies * weights[REVENUE]
        for index in range(len(costs)):
            costs[index] += weight * losses[index]
    if departs and layer.turn > first:
        for index in range(min(len(costs), (layer.turn - first + grid - 1) // grid)):
            costs[index] += ctx.search.out_of_turn_price
    for copy in range(copies if len(ctx.layout.ties) else 0):
        _add_tie_costs(ctx, row + copy * me.row_count, departs, first + me.offset + copy * service.period, costs)


@kernel
def close_layer(ctx: Context, event: RowEvent) -> bool:
    """Add what the event's time costs, drop the dead nodes at both ends, and say whether any are left."""
    mine, service, departs = ctx.layout.rows[event.row], service_of(ctx, event.row), event.departs
    me, call, grid = ctx.trains[mine.train], ctx.layout.calls[mine.call], service.grid
    layer = ctx.layers[event.row - me.first_row]
    low, high = (layer.dep_low, layer.dep_high) if departs else (layer.arr_low, layer.arr_high)
    costs, first = ctx.buffers[0][: high - low + 1], call.dep_first + me.offset + low * grid
    _node_costs(ctx, event, low, costs)
    ceiling = CEILING if ctx.search.price == FORBIDDEN or ctx.search.may_push else UNREACHED / 2
    has_step = departs and service.step > 1 and mine.call < service.calls_end - 1
    off_step = has_step and (grid % service.step != 0 or first % service.step != 0)
    alive_low, alive_high = len(costs), -1
    for option in range(call.options, call.options_end):
        start = label_start(call, option, departs) + low
        labels = ctx.labels[start : start + len(costs)]
        for index in range(len(costs)):
            label = labels[index] + costs[index]
            labels[index] = label if label < ceiling else UNREACHED
        if off_step and ctx.layout.options[option].stop:
            for index in range(len(costs)):
                if (first + index * grid) % service.step:
                    labels[index] = UNREACHED
        index = 0
        while index < alive_low and labels[index] >= UNREACHED:
            index += 1
        alive_low, index = index, len(costs) - 1
        while index > alive_high and labels[index] >= UNREACHED:
            index -= 1
        alive_high = index
    if departs:
        layer.dep_low, layer.dep_high = low + alive_low, low + alive_high
    else:
        layer.arr_low, layer.arr_high = low + alive_low, low + alive_high
    return alive_low <= alive_high
