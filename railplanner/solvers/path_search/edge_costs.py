"""What the edges of a graph cost and allow, for the sweep forwards and the walk back alike."""

import math

from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.records import (
    CONFLICT_BASE,
    ENERGY,
    FAR,
    FORBIDDEN,
    LOST,
    REVENUE,
    Array,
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
