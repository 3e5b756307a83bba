"""Carries the labels from a call's arrivals to its departures."""

from typing import NamedTuple

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import (
    label_start,
    service_of,
    shared_track,
    stay_length_cost,
    track_cost,
)
from railplanner.solvers.path_search.forbidden_intervals import Use, applies, conflict_costs, gather_stay
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.node_layers import RowEvent, fill, open_layer, relax
from railplanner.solvers.path_search.occupancy import Probe
from railplanner.solvers.path_search.overtaking import gather_overtaking, seconds_off_limits
from railplanner.solvers.path_search.records import CONFLICT_BASE, FAR, NONE, UNREACHED, Layer


class _Stays(NamedTuple):
    """The edges of one option on one track. One of `steps` leads from arrival node i to departure node i + `steps`."""

    source: int
    target: int
    """Where the labels of the arrivals and of the departures begin."""
    first_arrival: int
    first_departure: int
    grid: int
    track: int
    holds: bool
    intervals: int
    """How many of `ctx.intervals` to heed."""
    constant: float


@kernel
def _add_crossed(ctx: Context, stays: _Stays, costs: Floats, first: int, departs: bool) -> None:
    """Add what the intervals have cost by each departure time, or take off what they had by each arrival time.

    What remains for a stay is its seconds within each interval, and the base of each that it touches.
    """
    size, grid, jumps, use = len(costs), stays.grid, ctx.buffers[2], Use(stays.track, stays.holds, 0, 0)
    fill(jumps[: size + 1], 0.0)
    for number in range(stays.intervals):
        interval = ctx.intervals[number]
        if applies(interval, use):
            opens, closes, price = interval.end_by - first, interval.start_from - first, interval.price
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
def _window_minimum(buffers: Floats, size: int, width: int) -> int:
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
def _relax_one_length(ctx: Context, event: RowEvent, layer: Layer, stays: _Stays, steps: int, overtaking: int) -> None:
    """`overtaking` is how many of `ctx.stays` to heed."""
    begin, end = max(layer.arr_low, layer.dep_low - steps), min(layer.arr_high, layer.dep_high - steps) + 1
    costs, arrived = ctx.buffers[0][: end - begin], ctx.labels[stays.source + begin : stays.source + end]
    first = stays.first_arrival + begin * stays.grid
    stay = stays.first_departure - stays.first_arrival + steps * stays.grid
    conflict_costs(ctx.intervals[: stays.intervals], Use(stays.track, stays.holds, stay, 0), first, stays.grid, costs)
    allowed = ctx.layout.calls[ctx.layout.rows[event.row].call].max_overtaken
    for node in range(len(costs) if overtaking else 0):
        if arrived[node] < UNREACHED:
            arrival = first + node * stays.grid
            off = seconds_off_limits(ctx.stays[:overtaking], arrival, arrival + stay, allowed)
            costs[node] += ctx.search.price * (CONFLICT_BASE + off) if off else 0.0
    constant = stays.constant + event.copies * stay_length_cost(ctx, event.row, stay)
    relax(ctx.labels[stays.target + begin + steps : stays.target + end + steps], arrived, costs, constant)


@kernel
def _relax_lengths(ctx: Context, layer: Layer, stays: _Stays, fewest: int, most: int) -> None:
    """All stays of so many steps at once, which needs their cost to be a sum over their two ends."""
    begin, end = max(layer.dep_low, layer.arr_low + fewest), min(layer.dep_high, layer.arr_high + most) + 1
    size, width = end - begin, most - fewest + 1
    waiting, costs = ctx.buffers[1][: size + width - 1], ctx.buffers[0][:size]
    fill(waiting, UNREACHED)
    fill(costs, 0.0)
    first, past = max(layer.arr_low, begin - most), min(layer.arr_high, end - 1 - fewest) + 1
    arrived, known = waiting[first - begin + most : past - begin + most], ctx.labels[stays.source + first :]
    for node in range(len(arrived)):
        arrived[node] = known[node]
    if stays.intervals:
        _add_crossed(ctx, stays, arrived, stays.first_arrival + first * stays.grid, False)
        _add_crossed(ctx, stays, costs, stays.first_departure + begin * stays.grid, True)
    least = ctx.buffers[_window_minimum(ctx.buffers, size, width)]
    relax(ctx.labels[stays.target + begin : stays.target + end], least, costs, stays.constant)


@kernel
def relax_stays(ctx: Context, event: RowEvent) -> bool:
    """For a departure. False if none of its nodes is open."""
    row, layout = event.row, ctx.layout
    me, call, grid = ctx.trains[layout.rows[row].train], layout.calls[layout.rows[row].call], service_of(ctx, row).grid
    layer, apart, fewest, most = ctx.layers[row - me.first_row], call.dep_first - call.arr_first, FAR, -FAR
    for number in range(call.options, call.options_end):
        fewest = min(fewest, -((apart - layout.options[number].stay_min) // grid))
        most = max(most, (layout.options[number].stay_max - apart) // grid)
    layer.dep_low, layer.dep_high = open_layer(ctx, event, layer.arr_low + fewest, layer.arr_high + most)
    if layer.dep_low > layer.dep_high:
        return False
    origin = call.arr_first + me.offset
    probe = Probe(row, event.copies, origin + layer.arr_low * grid, origin + apart + layer.dep_high * grid)
    count, overtaking = gather_stay(ctx, probe), gather_overtaking(ctx, probe)
    shared, holds = shared_track(ctx, row)
    for number in range(call.options, call.options_end):
        option = layout.options[number]
        fewest = max(-((apart - option.stay_min) // grid), layer.dep_low - layer.arr_high)
        most = min((option.stay_max - apart) // grid, layer.dep_high - layer.arr_low)
        source, target = label_start(call, number, False), label_start(call, number, True)
        # The start's track is tried first, so that no track after a free one can be cheaper.
        tracks, turn = layout.tracks[option.tracks : option.tracks_end], 0
        for index in range(len(tracks) if layout.start[row].runs else 0):
            turn = index if tracks[index] == layout.start[row].track else turn
        for index in range(turn, turn + len(tracks) if fewest <= most else turn):
            track, is_free = tracks[index if index < len(tracks) else index - len(tracks)], True
            for interval in range(count):
                is_free = is_free and not applies(ctx.intervals[interval], Use(track, holds, 0, 0))
            parts_stock = shared != NONE and shared != track
            constant = track_cost(ctx, row, event.copies, option.stop, track)
            constant += ctx.search.price * CONFLICT_BASE * parts_stock
            stays = _Stays(
                source, target, origin, origin + apart, grid, track, holds, 0 if is_free else count, constant
            )
            one_by_one = most if overtaking or call.free_stay > -FAR or most - fewest < 3 else fewest
            for steps in range(fewest, one_by_one + 1):
                _relax_one_length(ctx, event, layer, stays, steps, overtaking)
            if one_by_one < most:
                _relax_lengths(ctx, layer, stays, one_by_one + 1, most)
            if is_free and not parts_stock:
                break
    return True
