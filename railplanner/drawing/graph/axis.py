"""A corridor as the distance axis of a graph."""

from itertools import pairwise
from statistics import fmean, median

import numpy as np

from railplanner.drawing.graph.options import Scale
from railplanner.editing.corridors import filled_in
from railplanner.model.infrastructure import Corridor, Link
from railplanner.model.plan import Plan
from railplanner.rules.rulebook import Floats


class DistanceAxis:
    def __init__(self, plan: Plan, corridor: Corridor, scale: Scale = "km", least_spacing: float = 0.0) -> None:
        self.plan, self.corridor = plan, corridor
        neighbours = plan.neighbours
        self.locations = filled_in(neighbours, corridor)
        self.names = [plan.location_name(location) for location in self.locations]
        self._tracks = [len(plan.location_by_id[location].tracks) for location in self.locations]
        self.has_room = [tracks != 1 for tracks in self._tracks]
        """Whether trains can meet there."""
        self.sections = [neighbours[here].get(there, []) for here, there in pairwise(self.locations)]
        """The links between each location and the next."""
        km = [min((link.km for link in links), default=0.0) for links in self.sections]
        self.km: Floats = np.cumsum([0.0, *km])[: len(self.locations)]
        lengths = km if scale == "km" and any(km) else [_running_time(links) for links in self.sections]
        stand_in = fmean([length for length in lengths if length] or [1.0]) / 2
        along = np.cumsum([0.0, *_spread(np.array([length or stand_in for length in lengths]), least_spacing)])
        self.positions: Floats = (along / (along[-1] or 1.0))[: len(self.locations)]

    def nearest(self, position: float) -> int:
        return int(np.abs(self.positions - position).argmin())

    def by_importance(self) -> list[int]:
        """The order in which locations get a label where not all have room: the ends, then the largest."""
        tracks = self._tracks
        return sorted(range(len(tracks)), key=lambda index: (0 < index < len(tracks) - 1, -tracks[index]))


def _spread(lengths: Floats, least: float) -> Floats:
    """Shares of the whole in proportion to the lengths, but none under `least`."""
    least, tight = min(least, 1 / max(len(lengths), 1)), np.zeros(len(lengths), bool)
    while True:
        shares: Floats = np.where(tight, least, lengths * (1 - least * tight.sum()) / (lengths[~tight].sum() or 1))
        if not (too_small := shares < least - 1e-9).any():
            return shares
        tight |= too_small


def _running_time(links: list[Link]) -> float:
    return median([run.times[0] for link in links for run in link.runs] or [0])
