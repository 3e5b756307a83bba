"""Finds the uses of a resource that are close in time, on a line or around a cycle."""

from collections.abc import Callable

import numpy as np

from railplanner.model.errors import InputError
from railplanner.model.size_limits import MAX_CLOSE_PAIRS
from railplanner.rules.call_table import spans
from railplanner.rules.rulebook import Flags, Ints

# Without a cycle, time is taken to wrap so far out that nothing ever meets its copy.
_ENDLESS = 1 << 36


def _phase(start: Ints, cycle: int | None) -> tuple[Ints, int]:
    return (start % cycle, cycle) if cycle else (start + _ENDLESS // 4, _ENDLESS)


def close_pairs(
    resource: Ints,
    start: Ints,
    reach: Ints,
    cycle: int | None,
    refusal: Callable[[Ints, int], InputError] | None = None,
) -> tuple[Ints, Ints, Ints]:
    """Positions a and b, and the lag of b's copy, for each two uses where b starts within `reach[a]` after a.

    If they are too many, `refusal` words the error from the uses of the busiest resource and the number of pairs.
    """
    phase, length = _phase(start, cycle)
    keys = resource * length + phase
    order = np.argsort(keys, kind="stable")
    keys, phase, base = keys[order], phase[order], resource[order] * length
    starts_group = np.diff(base, prepend=-1) != 0
    group = np.cumsum(starts_group) - 1
    first, size = np.flatnonzero(starts_group)[group], np.bincount(group)[group]
    turns, horizon = np.divmod(phase + reach[order], length)
    position = np.arange(len(keys))
    count = turns * size + np.searchsorted(keys, base + horizon, side="right") - position - 1
    if count.sum() > MAX_CLOSE_PAIRS:
        if refusal:
            raise refusal(order[group == np.bincount(group, count).argmax()], int(count.sum()))
        raise InputError(
            "Millions of trains overlap on one link or track, which is too many to check. "
            "Look for a cycle or period that is too short, or a headway or stop that is far too long."
        )
    a = np.repeat(position, count)
    turn, along = np.divmod(spans(position + 1 - first, count), size[a])
    b = first[a] + along
    shift = (phase - start[order])[b] - (phase - start[order])[a] + turn * length
    return order[a], order[b], shift


def near(resource: Ints, start: Ints, chosen: Flags, reach: int, cycle: int | None) -> Flags:
    """Which uses start within `reach` of a chosen use of the same resource."""
    phase, length = _phase(start, cycle)
    keys = resource * (4 * length) + phase
    marks = keys[chosen]
    if cycle:
        marks = np.concatenate([marks - cycle, marks, marks + cycle])
    marks = np.append(np.sort(marks), np.iinfo(np.int64).max)
    reach = min(reach, length)
    close: Flags = marks[np.searchsorted(marks, keys - reach)] <= keys + reach
    return close
