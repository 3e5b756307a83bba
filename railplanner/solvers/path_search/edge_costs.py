"""What the edges of a graph cost and allow, for the sweep forwards and the walk back alike."""

import math

from railplanner.solvers.least_change import OTHER_CHOICE
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Leg
from railplanner.solvers.path_search.records import (
    CHANGE,
    CONFLICT_BASE,
    ENERGY,
    FAR,
    FORBIDDEN,
    IDLE,
    LOST,
    NONE,
    REVENUE,
    CallOption,
    CallRecord,
    ServiceRecord,
    TieRecord,
    WayRecord,
)

CEILING = FORBIDDEN * CONFLICT_BASE / 2
"""A label above this has a forbidden conflict."""


@kernel
def service_of(ctx: Context, row: int) -> ServiceRecord:
    return ctx.layout.services[ctx.trains[ctx.layout.rows[row].train].service]


@kernel
def sensitivity(service: ServiceRecord, deviation: int) -> float:
    x = min(1.0, abs(deviation) / service.margin)
    return 1 - math.exp(-service.k * x * x) * (math.cos(math.pi * x) + 1) / 2


@kernel
def label_start(call: CallRecord, option: int, departs: bool) -> int:
    """Where the labels of that option's arrivals or departures begin."""
    return call.first_label + (option - call.options) * (call.arr_count + call.dep_count) + departs * call.arr_count


@kernel
def lost_time_weight(ctx: Context, row: int) -> float:
    weight: float = ctx.weights[LOST] + (0.0 if ctx.layout.start[row].runs else ctx.weights[IDLE])
    return weight


@kernel
def change_weight(ctx: Context, row: int) -> float:
    return ctx.weights[CHANGE] if ctx.layout.start[row].runs else 0.0


@kernel
def leg_limits(call: CallRecord, way: WayRecord, here: CallOption, there: CallOption) -> tuple[int, int, int]:
    """The minimum running time between two options, and the range of the time taken, which is empty if none fits."""
    least = way.times[2 * here.stop + there.stop] + here.extra_out + there.extra_in
    if here.out_by_side_b != way.out_by_side_b or there.in_by_side_b != way.in_by_side_b:
        return least, 1, 0
    return least, max(least, call.run_min), min(least + call.max_reserve, call.run_max)


@kernel
def leg_between(ctx: Context, call: CallRecord, way: WayRecord, here: CallOption, there: CallOption) -> Leg:
    """Equal for all options that make the same claims, so that these share their intervals."""
    kind = 4 * call.train_type + (2 * here.stop + there.stop) * way.depends_on_modes
    if way.depends_on_tracks:
        return Leg(kind, ctx.layout.tracks[here.tracks], ctx.layout.tracks[there.tracks])
    return Leg(kind, NONE, NONE)


@kernel
def free_run(ctx: Context, call: int, way: WayRecord) -> int:
    """The running time that does not count as lost."""
    here, there = ctx.layout.calls[call], ctx.layout.calls[call + 1]
    return max(way.times[2 * here.must_stop + there.must_stop], here.least_run)


@kernel
def leg_energy(way: WayRecord, modes: int, reserve: int) -> float:
    return max(0.0, way.energy[modes] - way.energy_slope * reserve)


@kernel
def way_cost(ctx: Context, row: int, way: WayRecord) -> float:
    """Of taking that way, for one train. Time itself is priced at the two ends of the path."""
    saved = service_of(ctx, row).priority * lost_time_weight(ctx, row) * free_run(ctx, ctx.layout.rows[row].call, way)
    return change_weight(ctx, row) * OTHER_CHOICE * (way.link != ctx.layout.start[row].link) - saved


@kernel
def energy_weight(ctx: Context, row: int) -> float:
    weight: float = service_of(ctx, row).priority * ctx.weights[ENERGY]
    return weight


@kernel
def track_cost(ctx: Context, row: int, copies: int, stop: bool, track: int) -> float:
    """What a stay costs for differing from the start."""
    start = ctx.layout.start[row]
    return copies * change_weight(ctx, row) * OTHER_CHOICE * (int(track != start.track) + int(stop != start.stop))


@kernel
def stay_length_cost(ctx: Context, row: int, stay: int) -> float:
    """What a travel curve takes from one train."""
    free_stay = ctx.layout.calls[ctx.layout.rows[row].call].free_stay
    if free_stay == -FAR:
        return 0.0
    service = service_of(ctx, row)
    cost: float = ctx.weights[REVENUE] * -service.stop_penalty * sensitivity(service, stay - free_stay)
    return cost


@kernel
def shared_track(ctx: Context, row: int) -> tuple[int, bool]:
    """The track of a placed train whose stock this call shares, or NONE; and whether this call holds its track."""
    rows, track, holds = ctx.layout.rows, NONE, True
    for index in range(rows[row].ties, rows[row].ties_end):
        tie = ctx.layout.ties[index]
        if tie.same_stock and ctx.trains[rows[tie.other_row].train].placed:
            track, holds = int(ctx.visits[tie.other_row].track), holds and tie.is_source
    return track, holds


@kernel
def tie_miss(ctx: Context, tie: TieRecord, mine: int) -> tuple[int, int]:
    """The seconds by which that time misses the tie to a placed train, and the lag of the target's copy."""
    other, cycle = ctx.visits[tie.other_row], ctx.layout.cycle
    theirs = other.dep if tie.other_departs else other.arr
    gap = theirs - mine if tie.is_source else mine - theirs
    if cycle == FAR:
        return max(tie.least - gap, gap - tie.most, 0), 0
    lag = -((gap - tie.least) // cycle) * cycle
    return max(min(gap + lag - tie.most, tie.least + cycle - gap - lag), 0), lag
