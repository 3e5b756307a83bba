"""Changes `ctx.path` without a search: later or earlier from one call on, or onto other tracks."""

from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import track_cost
from railplanner.solvers.path_search.forbidden_intervals import Use, conflict_cost, gather_stay
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import Probe
from railplanner.solvers.path_search.placement import copy_visits
from railplanner.solvers.path_search.records import FAR, NONE, CallRecord, Schedule, Visit


@kernel
def read_path(ctx: Context, schedule: Schedule, train: int) -> None:
    copy_visits(schedule[ctx.trains[train].first_row :], ctx.path, ctx.trains[train].row_count)


@kernel
def option_of(ctx: Context, call: CallRecord, visit: Visit) -> int:
    """The option that the visit uses, or NONE; of several that differ in their sides, that with the longest stay."""
    options, found = ctx.layout.options, NONE
    for number in range(call.options, call.options_end):
        option = options[number]
        for index in range(option.tracks, option.tracks_end if option.stop == visit.stop else option.tracks):
            if ctx.layout.tracks[index] == visit.track and (found == NONE or option.stay_min > options[found].stay_min):
                found = number
    return found


@kernel
def room_to_shift(ctx: Context, number: int, position: int) -> tuple[int, int]:
    """By how much the first train's departure at that call, with all that follows, may move. At 0 all of it moves."""
    service, earlier, later = ctx.layout.services[number], -FAR, FAR
    for index in range(position, service.calls_end - service.calls):
        call, visit = ctx.layout.calls[service.calls + index], ctx.path[index]
        first_arr, first_dep = call.arr_first, call.dep_first
        for train in range(service.first_train, service.first_train + service.train_count):
            row, offset = ctx.layout.rows[ctx.trains[train].first_row + index], ctx.trains[train].offset
            first_arr, first_dep = max(first_arr, row.earliest_arr - offset), max(first_dep, row.earliest_dep - offset)
        if index > position or position == 0:
            earlier = max(earlier, first_arr - visit.arr)
            later = min(later, call.arr_first + (call.arr_count - 1) * service.grid - visit.arr)
        earlier = max(earlier, first_dep - visit.dep)
        later = min(later, call.dep_first + (call.dep_count - 1) * service.grid - visit.dep)
    if position:
        visit, journey = ctx.path[position], ctx.path[service.calls_end - service.calls - 1].arr - ctx.path[0].dep
        found = option_of(ctx, ctx.layout.calls[service.calls + position], visit)
        if found == NONE:
            return 0, 0
        earlier = max(earlier, ctx.layout.options[found].stay_min - visit.dep + visit.arr)
        later = min(
            later, ctx.layout.options[found].stay_max - visit.dep + visit.arr, service.longest_journey - journey
        )
    return min(earlier, 0), max(later, 0)


@kernel
def shift_from(ctx: Context, number: int, position: int, seconds: float) -> None:
    """Move by about that much, as far as the service's own rules allow."""
    service = ctx.layout.services[number]
    unit = service.grid if service.grid % service.step == 0 else service.step
    steps = round(seconds / unit)
    if steps == 0:
        return
    earlier, later = room_to_shift(ctx, number, position)
    shift = unit * min(max(steps, -(-earlier // unit)), later // unit)
    for index in range(position, service.calls_end - service.calls):
        ctx.path[index].dep += shift
        ctx.path[index].arr += shift if index > position or position == 0 else 0


@kernel
def pick_free_tracks(ctx: Context, train: int, copies: int) -> None:
    """Move each call to the track of its option that has the least conflict; of equals, to that of the start."""
    me, layout = ctx.trains[train], ctx.layout
    for row in range(me.first_row, me.first_row + me.row_count):
        visit = ctx.path[row - me.first_row]
        found = option_of(ctx, layout.calls[layout.rows[row].call], visit) if visit.track != NONE else NONE
        if found == NONE or layout.options[found].tracks_end - layout.options[found].tracks < 2:
            continue
        arrival, departure, present, least = int(visit.arr), int(visit.dep), int(visit.track), 1e300
        intervals = ctx.intervals[: gather_stay(ctx, Probe(row, copies, arrival, departure))]
        for index in range(layout.options[found].tracks, layout.options[found].tracks_end):
            track = layout.tracks[index]
            cost = conflict_cost(intervals, Use(track, True, departure - arrival, 0), arrival)
            cost += track_cost(ctx, row, copies, visit.stop, track)
            if cost < least or (cost == least and track == present):
                least, visit.track = cost, track
