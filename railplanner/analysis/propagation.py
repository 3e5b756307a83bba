"""Carries delays through an event graph, for many runs at once: each array has a row an event and a column a run."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from railplanner.analysis.day_traffic import groups_of
from railplanner.analysis.event_graph import EventGraph
from railplanner.model.stop_criteria import current_stop, until_stopped, while_in_time
from railplanner.rules.rulebook import Ints, ints

Delays = NDArray[np.int32]


class Propagation:
    """Events are settled level by level, a level being those that wait only for earlier levels."""

    def __init__(self, graph: EventGraph) -> None:
        self.graph, waits = graph, graph.waits
        count = len(graph.time)
        level = _levels(graph)
        # The row after the last event stays zero, and stands in wherever there is nothing to wait for.
        self._previous = np.where(level[graph.previous] < level, graph.previous, -1)
        self._own_spare = graph.own_spare.astype(np.int32)[:, None]
        self._spare = np.append(waits.spare, 0).astype(np.int32)[:, None]
        self._source = np.append(waits.source, -1)
        kept = np.flatnonzero(level[waits.source] < level[waits.target])
        kept = kept[np.argsort(waits.target[kept], kind="stable")]
        target = waits.target[kept]
        slot = np.arange(len(kept)) - np.searchsorted(target, target)
        width = np.bincount(target, minlength=count)
        self._waits_of = np.full((count, width.max(initial=0)), -1, np.int32)
        self._waits_of[target, slot] = kept
        self.levels = [(at, self._waits_of[at, : width[at].max()]) for at in until_stopped(groups_of(level).values())]

    def no_delays(self, runs: int) -> Delays:
        return np.zeros((len(self.graph.time), runs), np.int32)

    def spread(self, primary: Delays) -> Delays:
        """The delay of each event, where `primary` lengthens the step that leads to it. No train runs early."""
        added = primary - self._own_spare
        delays = np.zeros((len(primary) + 1, primary.shape[1]), np.int32)
        for events, waits in until_stopped(self.levels):
            late = delays[self._previous[events]] + added[events]
            held = (delays[self._source[waits]] - self._spare[waits]).max(axis=1, initial=0)
            delays[events] = np.maximum(late, held, out=late)
        return delays[:-1]

    def knock_on(self, primary: Delays, delays: Delays) -> Ints:
        """For each wait, summed over the runs: the delay that it added to what its train had already."""
        before = np.where(self._previous[:, None] >= 0, delays[self._previous], 0)
        excess = delays - np.maximum(before + primary - self._own_spare, 0)
        event, run = np.divmod(np.flatnonzero(excess > 0), delays.shape[1])
        added = np.zeros(len(self.graph.waits.source), np.int64)
        for waits in self._waits_of.T:
            wait = waits[event]
            binds = (wait >= 0) & (delays[self._source[wait], run] - self._spare[wait, 0] == delays[event, run])
            added += np.bincount(wait[binds], excess[event[binds], run[binds]], len(added)).astype(np.int64)
            event, run = event[~binds], run[~binds]
        return added


def _levels(graph: EventGraph) -> Ints:
    """The length of the longest chain of waits that ends in each event."""
    count = len(graph.time)
    own = np.flatnonzero(graph.previous >= 0)
    source, target = np.append(own - 1, graph.waits.source), np.append(own, graph.waits.target)
    order = np.argsort(source, kind="stable")
    targets, bounds = target[order].tolist(), np.searchsorted(source[order], np.arange(count + 1)).tolist()
    followers = [targets[start:end] for start, end in pairwise(bounds)]
    pending, level = np.bincount(target, minlength=count).tolist(), [0] * count
    is_settled = [False] * count
    # In order of time, an event that still waits can only be in a circle of trains that wait for each other.
    by_time = np.argsort(graph.time, kind="stable").tolist()
    ready = [event for event in by_time if not pending[event]]
    for earliest in while_in_time(by_time, current_stop()):
        while ready or not is_settled[earliest]:
            event = ready.pop() if ready else earliest
            is_settled[event] = True
            for follower in followers[event]:
                if not is_settled[follower]:
                    level[follower] = max(level[follower], level[event] + 1)
                    pending[follower] -= 1
                    if not pending[follower]:
                        ready.append(follower)
    return ints(level)
