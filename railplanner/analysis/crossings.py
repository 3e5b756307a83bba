"""The calls at which a train crosses another or is overtaken."""

from typing import NamedTuple

import numpy as np

from railplanner.model.infrastructure import DIRECTIONS
from railplanner.rules.call_table import CallTable
from railplanner.rules.crowding import refusal_of_pairs
from railplanner.rules.rulebook import Flags, ints
from railplanner.rules.sweep import close_pairs


class Meetings(NamedTuple):
    """By row, for calls between a train's two ends."""

    crosses: Flags
    """An opposing train comes off the link that this one leaves by, while it is there or just before."""
    is_overtaken: Flags
    """A train that leaves by the same link arrives later and leaves earlier."""


def meetings(table: CallTable) -> Meetings:
    came_by = np.where(np.roll(table.run, 1) >= 0, np.roll(table.link, 1), -1)
    leaves_by = np.where(table.run >= 0, table.link, -1)
    links = table.book.plan.links
    clearing = ints([*(max(map(link.opposite_headway_after, DIRECTIONS)) for link in links), 0])[came_by]
    reach = np.maximum(table.dep - table.arr, 0) + clearing
    refusal = refusal_of_pairs(table, table.rows)
    first, second, lag = close_pairs(table.location, table.arr, reach, table.book.plan.cycle, refusal)
    meet = (table.shared_days(first, second, lag) > 0) & ((table.train[first] != table.train[second]) | (lag != 0))
    first, second, lag = first[meet], second[meet], lag[meet]
    crosses, is_overtaken = np.zeros((2, len(table.rows)), bool)
    for mine, theirs in ((first, second), (second, first)):
        crosses[mine[(leaves_by[mine] == came_by[theirs]) & (leaves_by[mine] >= 0)]] = True
    inside = (table.arr[second] + lag > table.arr[first]) & (table.dep[second] + lag < table.dep[first])
    is_overtaken[first[inside & (leaves_by[first] == leaves_by[second]) & (leaves_by[first] >= 0)]] = True
    return Meetings(crosses & ~table.is_first, is_overtaken & ~table.is_first)
