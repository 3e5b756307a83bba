"""The busiest and the quietest period among a set of occupations."""

from typing import NamedTuple

import numpy as np

from railplanner.rules.rulebook import Floats, Ints


class Peak(NamedTuple):
    start: int
    occupied: float
    """Seconds within the period."""
    trains: float
    """An occupation that straddles an end of the period counts in part."""


def busiest(starts: Ints, lengths: Ints, period: int, cycle: int | None, given_start: int | None = None) -> Peak:
    """The period of that length with the most occupation, or else the one that starts as given."""
    starts, lengths = starts[lengths > 0], lengths[lengths > 0]
    if not len(starts):
        return Peak(given_start or 0, 0.0, 0.0)
    # The sum changes course only where an end of the period meets an end of an occupation.
    tried = np.concatenate([starts, starts + lengths - period]) if given_start is None else np.array([given_start])
    tried = np.unique(tried % cycle if cycle else tried)

    def within(first: Ints, rates: Floats) -> Floats:
        before, after = _so_far(np.stack([first, first + period]), starts, lengths, rates, cycle)
        return np.asarray(after - before)

    occupied = within(tried, np.ones(len(starts)))
    best = int(occupied.argmax())
    return Peak(int(tried[best]), float(occupied[best]), float(within(tried[best : best + 1], 1 / lengths)[0]))


def longest_break(starts: Ints, ends: Ints, cycle: int) -> int:
    """The longest time, around the cycle, that none of those spans covers."""
    if not len(starts):
        return 0
    phase = starts % cycle
    order = np.argsort(phase)
    opens, closes = (np.concatenate([t[order], t[order] + cycle]) for t in (phase, phase + ends - starts))
    return max(int((opens[1:] - np.maximum.accumulate(closes)[:-1])[len(starts) - 1 :].max()), 0)


def _so_far(times: Ints, starts: Ints, lengths: Ints, rates: Floats, cycle: int | None) -> Floats:
    """The integral, up to each time and from some fixed origin, of the rates of the occupations under way."""
    edges, changes = np.concatenate([starts, starts + lengths]), np.concatenate([rates, -rates])
    whole = np.zeros(times.shape)
    if cycle:
        under_way = float((rates * ((starts % cycle + lengths) // cycle)).sum())
        whole = times // cycle * float((rates * lengths).sum()) + times % cycle * under_way
        times, edges = times % cycle, edges % cycle
    order = np.argsort(edges, kind="stable")
    passed = np.searchsorted(edges[order], times, side="right")
    rate, moment = (np.concatenate([[0.0], np.cumsum(terms[order])]) for terms in (changes, changes * edges))
    total: Floats = whole + rate[passed] * times - moment[passed]
    return total
