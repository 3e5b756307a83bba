"""The times at which a service's graph has nodes."""

import math
from typing import NamedTuple

from railplanner.solvers.envelope import Envelope

_ROUND_GRIDS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 1800, 3600)
_USUAL_NODES = 500
_MOST_NODES = 3000
_COARSE_ENOUGH = 10


class TimeGrid(NamedTuple):
    step: int
    first: list[int]
    size: list[int]
    """Both for each event."""


def time_grid_of(envelope: Envelope, unit: int, anchor: list[int] | None) -> TimeGrid:
    """Nodes at even steps through the `anchor` times, so that a path with odd seconds is in the graph.

    With no anchor they lie on the plan's common unit, which loses no path but may take many nodes.
    """
    service = envelope.service
    width = max(high - low for low, high in envelope.times)
    if anchor is None or (unit >= _COARSE_ENOUGH and width // unit <= _MOST_NODES):
        grid = unit * (1 + width // (unit * 10 * _MOST_NODES))
    else:
        base = math.lcm(unit, service.step)
        wanted = max(width / _USUAL_NODES, min(_COARSE_ENOUGH, width / 60))
        grid = next((g for g in _ROUND_GRIDS if g >= wanted and g % base == 0), base * math.ceil(max(wanted, 1) / base))
        grid = math.gcd(grid, service.period) if service.count > 1 and service.period % service.step else grid
    through = anchor or [0] * len(envelope.times)
    first = [low + (time - low) % grid for (low, _), time in zip(envelope.times, through, strict=True)]
    count = [max(0, (high - start) // grid + 1) for (_, high), start in zip(envelope.times, first, strict=True)]
    return TimeGrid(grid, first, count)
