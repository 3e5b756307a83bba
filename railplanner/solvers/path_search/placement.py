"""Puts trains into a state and takes them out, keeping its scores and its seconds of conflict up to date."""

from railplanner.solvers.path_search.conflict_count import conflict_of, use_conflict
from railplanner.solvers.path_search.edge_costs import sensitivity, tie_miss
from railplanner.solvers.path_search.forbidden_intervals import stretch_of
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.occupancy import occupy, vacate, within_cycle
from railplanner.solvers.path_search.records import (
    ARR,
    CONFLICT,
    DEP,
    DEPARTURE_CURVE,
    DEVIATION,
    ENERGY,
    FAR,
    LINEAR,
    LINK,
    LOST,
    REVENUE,
    SCORE_COUNT,
    STOP,
    TRACK,
    TRAINS,
    TRAVEL,
    UNPLACED,
    Array,
    Layout,
    State,
    Work,
)


@kernel
def _settle_stay(layout: Layout, state: State, work: Work, row: int, counting: bool) -> None:
    """Bring a placed call's hold on its track into line with the placed trains that share its stock."""
    use, resource = state.rows[row], layout.link_count + state.rows[row].location
    if counting and use.present:
        state.totals[CONFLICT] -= use_conflict(layout, state, work, row, False)
    use.end, use.holding, use.present = use.dep, int(use.track >= 0), state.trains[use.train].placed
    if not use.present:
        use.holding = 0
        return
    for index in range(use.ties, use.ties_end):
        tie = layout.ties[index]
        other = state.rows[tie.other]
        if tie.same_stock and state.trains[other.train].placed:
            if tie.is_source:
                theirs = other.dep if tie.other_departs else other.arr
                lag = tie_miss(tie, use.dep if tie.mine_departs else use.arr, theirs, layout.cycle)[1]
                use.end = max(use.end, other.dep + lag)
            else:
                use.holding = 0
    state.usage[resource, 1] = max(state.usage[resource, 1], use.end - use.arr)
    if counting:
        state.totals[CONFLICT] += use_conflict(layout, state, work, row, False)


@kernel
def _settle_stays(layout: Layout, state: State, work: Work, train: int, counting: bool) -> None:
    me = state.trains[train]
    for row in range(me.row, me.row + me.rows):
        for index in range(state.rows[row].ties, state.rows[row].ties_end):
            if layout.ties[index].same_stock and state.rows[layout.ties[index].other].train != train:
                _settle_stay(layout, state, work, layout.ties[index].other, counting)
        _settle_stay(layout, state, work, row, counting)


@kernel
def score_train(layout: Layout, state: State, train: int) -> None:
    """Work out the train's scores, and what its legs need for the headways."""
    me, rows, scores = state.trains[train], state.rows, state.scores[train]
    service, last = layout.services[me.service], me.row + me.rows - 1
    travel = rows[last].arr - rows[me.row].dep
    free, deviation, energy, penalty, before = 0, 0, 0.0, 0.0, 0
    for row in range(me.row, last + 1):
        use, call = rows[row], layout.calls[rows[row].call]
        if call.wish_arr > -FAR:
            deviation += abs(use.arr - me.offset - call.wish_arr)
        if call.wish_dep > -FAR:
            shift = use.dep - me.offset - call.wish_dep
            deviation += abs(shift)
            if service.value >= DEPARTURE_CURVE and shift != before:
                weight = service.departure_penalty if row == me.row else service.stop_penalty
                penalty += weight * sensitivity(service, shift - before)
            before = shift if service.value > DEPARTURE_CURVE else 0
        free += call.least_stay if me.row < row < last else 0
        for number in range(call.ways, call.ways_end):
            way = layout.ways[number]
            if way.link == use.link:
                there = rows[row + 1]
                modes = 2 * use.stop + there.stop
                extra = layout.extra_run[use.track, call.type] + layout.extra_run[there.track, call.type]
                reserve = there.arr - use.dep - way.times[modes] - extra
                use.backward, use.kind = way.backward, 4 * call.type + modes
                use.stretch = stretch_of(layout.resources[way.link].stretch, reserve)
                energy += max(0.0, way.energy[modes] - way.slope * reserve)
                free += max(way.times[2 * call.must_stop + layout.calls[there.call].must_stop], call.run_floor)
    scores[TRAVEL], scores[LOST] = service.priority * travel, service.priority * (travel - free)
    scores[DEVIATION], scores[ENERGY] = service.priority * deviation, service.priority * energy
    scores[TRAINS] = service.priority * service.counts_as_optional
    scores[REVENUE] = service.amount - (service.per_second * deviation if service.value == LINEAR else penalty)


@kernel
def set_placed(layout: Layout, state: State, work: Work, train: int, placed: bool, counting: bool) -> None:
    """Put the train in with the times that its rows hold, or take it out.

    Without `counting`, the total of conflict is left as it is: for callers that know what it will be.
    """
    me, rows, sign = state.trains[train], state.rows, 1 if placed else -1
    if placed:
        score_train(layout, state, train)
    else:
        if counting:
            state.totals[CONFLICT] -= conflict_of(layout, state, work, train, False)
        me.placed = 0
        _settle_stays(layout, state, work, train, counting)
    for row in range(me.row, me.row + me.rows):
        use = rows[row]
        for leaving in range(2 if use.link >= 0 else 1):
            resource = use.link if leaving else layout.link_count + use.location
            start, end = (use.dep, rows[row + 1].arr) if leaving else (use.arr, use.dep)
            first, key = layout.resources[resource].slots, within_cycle(start, layout.cycle)
            if placed:
                use.end = use.dep
                occupy(state.slots, state.usage, first, resource, row, key, end - start)
            else:
                vacate(state.slots, state.usage, first, resource, row, key)
    if placed:
        me.placed = 1
        _settle_stays(layout, state, work, train, counting)
        if counting:
            state.totals[CONFLICT] += conflict_of(layout, state, work, train, False)
    for score in range(SCORE_COUNT):
        state.totals[score] += sign * state.scores[train, score]
    state.totals[UNPLACED] -= sign * (1 - layout.services[me.service].optional)


@kernel
def store_train(state: State, train: int, schedule: Array) -> None:
    me = state.trains[train]
    for row in range(me.row, me.row + me.rows):
        use = state.rows[row]
        schedule[row, ARR], schedule[row, DEP], schedule[row, STOP] = use.arr, use.dep, use.stop if me.placed else -1
        schedule[row, TRACK], schedule[row, LINK] = use.track, use.link


@kernel
def restore_train(layout: Layout, state: State, work: Work, train: int, schedule: Array, counting: bool) -> None:
    """Place an unplaced train as the schedule has it, if it has."""
    me = state.trains[train]
    if schedule[me.row, STOP] < 0:
        return
    for row in range(me.row, me.row + me.rows):
        use = state.rows[row]
        use.arr, use.dep, use.stop = schedule[row, ARR], schedule[row, DEP], schedule[row, STOP]
        use.track, use.link = schedule[row, TRACK], schedule[row, LINK]
    set_placed(layout, state, work, train, True, counting)


@kernel
def clear(layout: Layout, state: State) -> None:
    for resource in range(len(state.usage)):
        state.usage[resource, 0] = state.usage[resource, 1] = 0
    for row in range(len(state.rows)):
        state.rows[row].holding = state.rows[row].present = 0
    for total in range(len(state.totals)):
        state.totals[total] = 0
    for train in range(len(state.trains)):
        me = state.trains[train]
        me.placed, me.troubled = 0, 1
        state.totals[UNPLACED] += 1 - layout.services[me.service].optional


@kernel
def restore_all(layout: Layout, state: State, work: Work, schedule: Array) -> None:
    clear(layout, state)
    for train in range(len(state.trains)):
        restore_train(layout, state, work, train, schedule, True)


@entry
def load(layout: Layout, state: State, work: Work, schedule: Array) -> None:
    restore_all(layout, state, work, schedule)
