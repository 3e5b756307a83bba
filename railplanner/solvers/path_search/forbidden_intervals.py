"""What the trains already placed forbid a train at one link or location, and the price of ignoring it."""

import math

from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.occupancy import common_days, find_near
from railplanner.solvers.path_search.random_numbers import scrambled
from railplanner.solvers.path_search.records import CONFLICT_BASE, FAR, FORBIDDEN, HELD, Array, Layout, State, Work


@kernel
def stretch_of(share: float, reserve: int) -> int:
    return math.ceil(share * reserve - 5e-7)


@kernel
def price_against(dials: Array, other: Array) -> float:
    """A salt means that trains may be pushed aside, each at a price of its own, but none twice in one move."""
    price: float = dials[0].price
    if price >= FORBIDDEN or dials[0].salt == 0:
        return price
    if other.flags & HELD or other.journalled:
        return FORBIDDEN
    return price * (0.25 + 1.5 * scrambled(dials[0].salt + other.service))


@kernel
def _add(
    blocks: Array, count: int, times: tuple[int, int, int, int], pad: int, like: tuple[int, int, int], price: float
) -> int:
    if count == len(blocks):
        return count
    block = blocks[count]
    block.enter_by, block.leave_by = times[0] - pad, times[1] - pad
    block.enter_from, block.leave_from = times[2] + pad, times[3] + pad
    block.stretches, block.track, block.train, block.price = like[0], like[1], like[2], price
    return count + 1


@kernel
def gather(
    layout: Layout, state: State, work: Work, train: int, copies: int, resource: int, way: int, low: int, high: int
) -> int:
    """Fill `work.blocks` for a use within that span by the train and its copies, and return how many there are.

    On a link, `way` is 2 × the train's kind + its direction.
    """
    rows, blocks, dials, place = state.rows, work.blocks, work.dials, layout.resources[resource]
    me = state.trains[train]
    service, clearance, buffer = layout.services[me.service], dials[0].clearance, dials[0].buffer
    reach = place.reach + clearance + buffer
    if place.stretch > 0:
        reach += stretch_of(place.stretch, max(high - low, state.usage[resource, 1]))
    count, toll = 0, 1.0 if dials[0].salt or dials[0].price > FORBIDDEN / 2 else work.tolls[resource]
    for index in range(
        find_near(layout, state, work.near, resource, low - reach, high + reach, copies, service.period)
    ):
        near = work.near[index]
        use, later = rows[near.row], near.lag - near.shift
        other = state.trains[use.train]
        if me.flags & other.flags or (use.train == train and near.lag == 0):
            continue
        if not common_days(service.days, layout.services[use.service].days, near.lag, layout.cycle):
            continue
        stretches, track = 0, -1
        if resource >= layout.link_count:
            if not use.holding:
                continue
            times, track = (FAR, use.arr + later - place.reach, use.end + later + place.reach, -FAR), use.track
        else:
            start, end, backward = use.dep + later, rows[near.row + 1].arr + later, way & 1
            if use.backward != backward:
                times = FAR, start - place.opposite[backward], end + place.opposite[use.backward], -FAR
            elif place.table < 0:
                stretches = 1
                times = start - place.entry, end - place.exit, start + place.entry + use.stretch, end + place.exit
            else:
                stretches, table = 1, place.table + backward * layout.kinds * layout.kinds
                ahead, behind = (
                    table + (way >> 1) * layout.kinds + use.kind,
                    table + use.kind * layout.kinds + (way >> 1),
                )
                times = (
                    start - layout.headways[ahead, 0],
                    end - layout.headways[ahead, 1],
                    start + layout.headways[behind, 0] + use.stretch,
                    end + layout.headways[behind, 1],
                )
        count = _add(blocks, count, times, clearance, (stretches, track, use.train), toll * price_against(dials, other))
        if buffer:
            count = _add(blocks, count, times, buffer, (stretches, track, use.train), dials[0].buffer_price)
    if me.flags:
        return count
    price = FORBIDDEN if dials[0].salt else toll * dials[0].price
    for index in range(place.closures, place.closures_end):
        closure = layout.closures[index]
        for copy in range(copies):
            shift = copy * service.period
            later = ((low + shift - closure.end) // layout.cycle + 1) * layout.cycle - shift
            while closure.start + later < high:
                times = FAR, closure.start + later, closure.end + later, -FAR
                count = _add(blocks, count, times, 0, (0, closure.track, -1), price)
                later += layout.cycle
    return count


@kernel
def forbidden_starts(block: Array, length: int, stretch: int) -> tuple[int, int]:
    """A use of that length is in conflict if it starts strictly between these two times."""
    latest_ahead = min(block.enter_by - stretch * block.stretches, block.leave_by - length)
    return latest_ahead, max(block.enter_from, block.leave_from - length)


@kernel
def applies(block: Array, track: int, holds: bool) -> bool:
    """Links have the track -1. A train that does not hold its track is bound by closures alone."""
    return bool((block.track == track or block.track < 0) and (holds or block.train < 0))


@kernel
def use_cost(blocks: Array, count: int, track: int, holds: bool, start: int, length: int, stretch: int) -> float:
    cost = 0.0
    for index in range(count):
        if applies(blocks[index], track, holds):
            low, high = forbidden_starts(blocks[index], length, stretch)
            if low < start < high:
                cost += blocks[index].price * (CONFLICT_BASE + min(start - low, high - start))
    return cost


@kernel
def paint(
    costs: Array, first: int, grid: int, blocks: Array, count: int, track: int, holds: bool, length: int, stretch: int
) -> None:
    """`use_cost` for the starts `first`, `first` + `grid` and so on, all at once."""
    size, per_step = len(costs), 1.0 / grid
    for index in range(size):
        costs[index] = 0.0
    for number in range(count):
        block = blocks[number]
        if applies(block, track, holds):
            low, high = forbidden_starts(block, length, stretch)
            low, high, price = low - first, high - first, block.price
            # Multiplying is far quicker than dividing, and the half second absorbs its rounding.
            begin = 0 if low < 0 else int((low + 0.5) * per_step) + 1
            end = 0 if high <= 0 else min(size, int((high - 0.5) * per_step) + 1)
            for index in range(begin, end):
                costs[index] += price * (CONFLICT_BASE + min(index * grid - low, high - index * grid))


@kernel
def overtakes(rows: Array, fast: int, slow: int, lag: int) -> bool:
    """Whether the train of row `fast`, running `lag` later, overtakes that of row `slow` there."""
    mine, theirs = rows[slow], rows[fast]
    if mine.arr >= theirs.arr + lag or theirs.dep + lag >= mine.dep or mine.link != theirs.link or mine.link < 0:
        return False
    return bool(fast > 0 and slow > 0 and rows[slow - 1].link == rows[fast - 1].link >= 0)


@kernel
def times_overtaken(layout: Layout, state: State, near: Array, count: int, slow: int, without: int) -> int:
    """On its worst day, for entry `slow` of a list from `find_near`. Inherited overtakings alone count as none."""
    rows, stop = state.rows, near[slow]
    days, flags = layout.services[rows[stop.row].service].days, state.trains[rows[stop.row].train].flags
    by_day, most = 0, 0
    for index in range(count):
        fast, lag = near[index].row, near[index].lag - stop.lag
        if near[index].shift == stop.shift and rows[fast].train != without and overtakes(rows, fast, stop.row, lag):
            shared = common_days(days, layout.services[rows[fast].service].days, lag, layout.cycle)
            if shared:
                flags &= state.trains[rows[fast].train].flags
            for day in range(7):
                # Seven counters of nine bits each in one number, since kernels allocate nothing.
                by_day += (shared >> day & 1) << 9 * day
                most = max(most, by_day >> 9 * day & 511)
    return 0 if flags else most


@kernel
def gather_overtaking(
    layout: Layout, state: State, work: Work, train: int, copies: int, call: int, low: int, high: int, first: int
) -> int:
    """Append, from block `first` on, the stays that limit overtaking at that call; return the new end.

    `enter_by` and `leave_by` hold the stay, and `stretches` says that the train may not be overtaken again.
    """
    me, here, rows = state.trains[train], layout.calls[call], state.rows
    service, resource = layout.services[me.service], layout.link_count + here.location
    if here.max_overtaken < 0 or call == service.calls or call == service.calls_end - 1:
        return first
    longest = state.usage[resource, 1]
    count, end = (
        find_near(layout, state, work.near, resource, low - longest, high + longest, copies, service.period),
        first,
    )
    for index in range(count):
        near = work.near[index]
        use, later = rows[near.row], near.lag - near.shift
        other = state.trains[use.train]
        if (
            near.row == other.row
            or use.link < 0
            or me.flags & other.flags
            or use.dep + later <= low
            or use.arr + later >= high
        ):
            continue
        if rows[near.row - 1].location != layout.calls[call - 1].location:
            continue
        if rows[near.row + 1].location != layout.calls[call + 1].location:
            continue
        if common_days(service.days, layout.services[use.service].days, near.lag, layout.cycle):
            limit = layout.calls[use.call].max_overtaken
            full = (
                limit < FAR
                and use.dep > use.arr
                and times_overtaken(layout, state, work.near, count, index, -1) >= limit
            )
            stay = use.arr + later, use.dep + later, 0, 0
            if full or here.max_overtaken < FAR:
                end = _add(work.blocks, end, stay, 0, (int(full), near.shift, use.train), 0.0)
    return end


@kernel
def departure_limits(blocks: Array, first: int, end: int, arrival: int, allowed: int) -> tuple[int, int]:
    """After that arrival, the departures that neither overtake nor are overtaken too often."""
    earliest, latest = -FAR, FAR
    for index in range(first, end):
        stay = blocks[index]
        if stay.stretches and stay.enter_by < arrival:
            earliest = max(earliest, stay.leave_by)
        elif arrival < stay.enter_by and stay.leave_by < latest and allowed < FAR:
            passed = 1
            for other in range(first, end if allowed else first):
                also = blocks[other]
                if (
                    other != index
                    and also.track == stay.track
                    and arrival < also.enter_by
                    and also.leave_by <= stay.leave_by
                ):
                    passed += 1
            latest = stay.leave_by if passed > allowed else latest
    return earliest, latest
