"""Counts the seconds of conflict of a placed train, and notes whom it meets."""

from railplanner.solvers.path_search.edge_costs import tie_miss
from railplanner.solvers.path_search.forbidden_intervals import (
    applies,
    forbidden_starts,
    gather,
    overtakes,
    times_overtaken,
)
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import find_near
from railplanner.solvers.path_search.records import CONFLICT_BASE, FAR, HELD, Layout, State, Work


@kernel
def _blame(work: Work, train: int) -> None:
    count = work.dials[0].culprits
    if train < 0 or count == len(work.culprits):
        return
    for index in range(count):
        if work.culprits[index] == train:
            return
    work.culprits[count] = train
    work.dials[0].culprits += 1


@kernel
def _tolled(work: Work, resource: int, seconds: int) -> float:
    work.strain[resource] |= seconds > 0
    return float(seconds * work.tolls[resource])


@kernel
def use_conflict(layout: Layout, state: State, work: Work, row: int, on_link: bool) -> float:
    use, dials = state.rows[row], work.dials[0]
    resource, track, start, end, stretch = layout.link_count + use.location, use.track, use.arr, use.end, 0
    if on_link:
        resource, track, start, end, stretch = use.link, -1, use.dep, state.rows[row + 1].arr, use.stretch
    total, holds = 0, on_link or use.holding == 1
    # The buffer is a wish for the search, and no part of the count of conflicts.
    buffer, dials.buffer = dials.buffer, 0
    count = gather(layout, state, work, use.train, 1, resource, 2 * use.kind + use.backward, start, end)
    dials.buffer = buffer
    for index in range(count):
        block = work.blocks[index]
        if applies(block, track, holds):
            low, high = forbidden_starts(block, end - start, stretch)
            missing = min(start - low, high - start)
            if missing > 0:
                total += CONFLICT_BASE + missing
                dials.tightest = max(dials.tightest, missing) if block.train >= 0 else dials.tightest
                _blame(work, block.train)
    return _tolled(work, resource, total)


@kernel
def _overtaking_conflict(layout: Layout, state: State, work: Work, row: int) -> float:
    """What the row adds to the overtakings beyond the limits, at its own stop and at those that it overtakes."""
    rows, use, resource = state.rows, state.rows[row], layout.link_count + state.rows[row].location
    longest, excess = state.usage[resource, 1], 0
    count = find_near(layout, state, work.near, resource, use.arr - longest, use.dep + longest, 1, 0)
    for index in range(count):
        other, lag = work.near[index].row, work.near[index].lag
        limit = layout.calls[rows[other].call].max_overtaken
        if other == row and lag == 0:
            mine = times_overtaken(layout, state, work.near, count, index, -1) - limit
            if mine > 0:
                excess += mine
                for number in range(count):
                    if overtakes(rows, work.near[number].row, row, work.near[number].lag):
                        _blame(work, rows[work.near[number].row].train)
        elif limit < FAR and rows[other].train != use.train and overtakes(rows, row, other, -lag):
            added = max(times_overtaken(layout, state, work.near, count, index, -1), limit)
            added -= max(times_overtaken(layout, state, work.near, count, index, use.train), limit)
            excess += added
            _blame(work, rows[other].train if added else -1)
    return _tolled(work, resource, 2 * CONFLICT_BASE * excess)


@kernel
def conflict_of(layout: Layout, state: State, work: Work, train: int, with_stays: bool) -> float:
    """The seconds of conflict of a placed train. Those whom it meets are added to the culprits."""
    me, rows, total = state.trains[train], state.rows, 0.0
    for row in range(me.row, me.row + me.rows):
        use = rows[row]
        if use.link >= 0:
            total += use_conflict(layout, state, work, row, True)
            if row > me.row and layout.calls[use.call].max_overtaken >= 0:
                total += _overtaking_conflict(layout, state, work, row)
        if with_stays:
            total += use_conflict(layout, state, work, row, False)
        for index in range(use.ties, use.ties_end):
            tie = layout.ties[index]
            other = rows[tie.other]
            partner = state.trains[other.train]
            if partner.placed and not me.flags & partner.flags & HELD:
                theirs = other.dep if tie.other_departs else other.arr
                missing = tie_miss(tie, use.dep if tie.mine_departs else use.arr, theirs, layout.cycle)[0]
                if missing or (tie.same_stock and other.track != use.track):
                    total += _tolled(
                        work, layout.link_count + min(use.location, other.location), CONFLICT_BASE + missing
                    )
                    _blame(work, other.train)
    return total


@kernel
def least_spare(layout: Layout, state: State, work: Work, horizon: int) -> int:
    """The stability score, or `horizon` if it is higher."""
    dials = work.dials[0]
    before, dials.clearance, dials.tightest = dials.clearance, horizon, 0
    for train in range(len(state.trains)):
        if state.trains[train].placed:
            dials.culprits = len(work.culprits)
            conflict_of(layout, state, work, train, True)
    dials.clearance = before
    return int(horizon - dials.tightest)
