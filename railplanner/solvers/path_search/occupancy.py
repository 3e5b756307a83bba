"""Who uses each link and location when."""

from railplanner.model.clock import DAY
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.records import Array, Layout, State


@kernel
def _first_from(slots: Array, low: int, high: int, key: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if slots[middle].key < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def within_cycle(time: int, cycle: int) -> int:
    return time if 0 <= time < cycle else time % cycle


@kernel
def occupy(slots: Array, usage: Array, first: int, resource: int, row: int, key: int, length: int) -> None:
    position = first + usage[resource, 0]
    while position > first and slots[position - 1].key > key:
        slots[position] = slots[position - 1]
        position -= 1
    slots[position].key, slots[position].row = key, row
    usage[resource, 0] += 1
    usage[resource, 1] = max(usage[resource, 1], length)


@kernel
def vacate(slots: Array, usage: Array, first: int, resource: int, row: int, key: int) -> None:
    usage[resource, 0] -= 1
    last = first + usage[resource, 0]
    position = _first_from(slots, first, last, key)
    while slots[position].row != row:
        position += 1
    for index in range(position, last):
        slots[index] = slots[index + 1]


@kernel
def find_near(
    layout: Layout, state: State, near: Array, resource: int, low: int, high: int, copies: int, period: int
) -> int:
    """List the uses that reach into that span or its copies, and return how many.

    A use's times + `lag` − `shift` are as the first copy sees them.
    """
    slots, rows, cycle = state.slots, state.rows, layout.cycle
    first = layout.resources[resource].slots
    last, found = first + state.usage[resource, 0], 0
    if first == last:
        return 0
    on_link = resource < layout.link_count
    for copy in range(copies):
        shift = copy * period
        start = low + shift - state.usage[resource, 1]
        turn = start - within_cycle(start, cycle)
        position = _first_from(slots, first, last, start - turn)
        while found < len(near):
            if position == last:
                position, turn = first, turn + cycle
            begins, row = slots[position].key + turn, slots[position].row
            if begins > high + shift:
                break
            lag = begins - (rows[row].dep if on_link else rows[row].arr)
            if (rows[row + 1].arr if on_link else rows[row].end) + lag >= low + shift:
                near[found].row, near[found].lag, near[found].shift = row, lag, shift
                found += 1
            position += 1
    return found


@kernel
def common_days(mine: int, theirs: int, lag: int, cycle: int) -> int:
    """My weekdays, as bits, on which their copy `lag` later runs too."""
    if lag != 0 and cycle == DAY:
        later = lag // DAY % 7
        theirs = theirs >> later | theirs << 7 - later
    return mine & theirs
