"""Changes a path by hand, as genes do: later or earlier from one call on, or onto another track."""

from railplanner.solvers.path_search.forbidden_intervals import gather, use_cost
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.records import ARR, DEP, FAR, LINK, STOP, TRACK, Array, Layout, State, Work


@kernel
def read_marks(state: State, schedule: Array, train: int, marks: Array) -> None:
    me = state.trains[train]
    for position in range(me.rows):
        mark, row = marks[position], me.row + position
        mark.arr, mark.dep, mark.stop = schedule[row, ARR], schedule[row, DEP], schedule[row, STOP]
        mark.track, mark.link = schedule[row, TRACK], schedule[row, LINK]


@kernel
def variant_of(layout: Layout, call: Array, mark: Array) -> int:
    """The variant that the mark uses; of several that differ in their sides, the one with the longest least stay."""
    found = -1
    for number in range(call.variants, call.variants_end):
        variant = layout.variants[number]
        for index in range(variant.tracks, variant.tracks_end if variant.stop == mark.stop else variant.tracks):
            if layout.tracks[index] == mark.track and (found < 0 or variant.stay_min > layout.variants[found].stay_min):
                found = number
    return found


@kernel
def room_to_bend(layout: Layout, number: int, marks: Array, position: int) -> tuple[int, int]:
    """By how much the first train's departure at that call, with all that follows, may move. At 0 all of it moves."""
    service, earlier, later = layout.services[number], -FAR, FAR
    for index in range(position, service.calls_end - service.calls):
        call, mark = layout.calls[service.calls + index], marks[index]
        if index > position or position == 0:
            earlier = max(earlier, call.arr_first - mark.arr)
            later = min(later, call.arr_first + (call.arr_count - 1) * service.grid - mark.arr)
        earlier = max(earlier, call.dep_first - mark.dep)
        later = min(later, call.dep_first + (call.dep_count - 1) * service.grid - mark.dep)
    if position:
        mark = marks[position]
        found = variant_of(layout, layout.calls[service.calls + position], mark)
        if found < 0:
            return 0, 0
        earlier = max(earlier, layout.variants[found].stay_min - mark.dep + mark.arr)
        later = min(later, layout.variants[found].stay_max - mark.dep + mark.arr)
    return min(earlier, 0), max(later, 0)


@kernel
def bend(layout: Layout, number: int, marks: Array, position: int, seconds: float) -> None:
    """Move by about that much, as far as the service's own rules allow."""
    service = layout.services[number]
    unit = service.grid if service.grid % service.step == 0 else service.step
    steps = round(seconds / unit)
    if steps == 0:
        return
    earlier, later = room_to_bend(layout, number, marks, position)
    shift = unit * min(max(steps, -(-earlier // unit)), later // unit)
    for index in range(position, service.calls_end - service.calls):
        marks[index].dep += shift
        marks[index].arr += shift if index > position or position == 0 else 0


@kernel
def pick_free_tracks(layout: Layout, state: State, work: Work, marks: Array, train: int, copies: int) -> None:
    """Move each call to the least troubled of the tracks that take the same running time."""
    service = layout.services[state.trains[train].service]
    for position in range(service.calls_end - service.calls):
        call, mark = layout.calls[service.calls + position], marks[position]
        found = variant_of(layout, call, mark) if mark.track >= 0 else -1
        if found < 0 or layout.variants[found].tracks_end - layout.variants[found].tracks < 2:
            continue
        count = gather(layout, state, work, train, copies, layout.link_count + call.location, 0, mark.arr, mark.dep)
        least = use_cost(work.blocks, count, mark.track, True, mark.arr, mark.dep - mark.arr, 0)
        for index in range(layout.variants[found].tracks, layout.variants[found].tracks_end):
            cost = use_cost(work.blocks, count, layout.tracks[index], True, mark.arr, mark.dep - mark.arr, 0)
            if cost < least:
                least, mark.track = cost, layout.tracks[index]
