"""A train's scores, as the judge counts them, and how far it is from the start."""

from railplanner.solvers.least_change import OTHER_CHOICE
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import free_run, leg_energy, sensitivity
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import reserve_of, way_taken
from railplanner.solvers.path_search.records import (
    CHANGE,
    DEPARTURE_CURVE,
    DEVIATION,
    ENERGY,
    FAR,
    IDLE,
    KEPT,
    LINEAR,
    LOST,
    REVENUE,
    TRAINS,
    TRAVEL,
    TRAVEL_CURVE,
    Visit,
)


@kernel
def difference(one: Visit, other: Visit) -> int:
    choices = int(one.track != other.track) + int(one.link != other.link) + int(one.stop != other.stop)
    return abs(one.arr - other.arr) + abs(one.dep - other.dep) + OTHER_CHOICE * choices


@kernel
def score_train(ctx: Context, train: int) -> None:
    """From its visits into `ctx.scores`."""
    me, visits, scores = ctx.trains[train], ctx.visits, ctx.scores[train]
    service, last = ctx.layout.services[me.service], me.first_row + me.row_count - 1
    travel = visits[last].arr - visits[me.first_row].dep
    free, deviation, energy, penalty, before, change = 0, 0, 0.0, 0.0, 0, 0
    for row in range(me.first_row, last + 1):
        visit, number = visits[row], ctx.layout.rows[row].call
        call = ctx.layout.calls[number]
        if call.wish_arr > -FAR:
            deviation += abs(visit.arr - me.offset - call.wish_arr)
        if call.wish_dep > -FAR:
            shift = visit.dep - me.offset - call.wish_dep
            deviation += abs(shift)
            if service.value_model >= DEPARTURE_CURVE and shift != before:
                weight = service.departure_penalty if row == me.first_row else service.stop_penalty
                penalty += weight * sensitivity(service, shift - before)
            before = shift if service.value_model == TRAVEL_CURVE else 0
        if row < last:
            way = way_taken(ctx, row)
            energy += leg_energy(way, 2 * visit.stop + visits[row + 1].stop, reserve_of(ctx, row, way))
            free += free_run(ctx, number, way) + (call.least_stay if row > me.first_row else 0)
        if me.worth_kept:
            change += difference(visit, ctx.layout.start[row])
    scores[TRAVEL], scores[LOST] = service.priority * travel, service.priority * (travel - free)
    scores[DEVIATION], scores[ENERGY] = service.priority * deviation, service.priority * energy
    scores[TRAINS] = service.priority * service.counts_as_optional
    scores[REVENUE] = service.amount - (service.per_second * deviation if service.value_model == LINEAR else penalty)
    scores[KEPT], scores[CHANGE] = 0.0 if change else me.worth_kept, change
    scores[IDLE] = 0.0 if me.worth_kept else scores[LOST]
