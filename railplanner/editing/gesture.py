"""One move of trains on the chart: a drag, a run of nudges, or a typed time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from railplanner.editing.finding_queries import conflict_count
from railplanner.editing.free_slots import (
    Slot,
    allowed_window,
    free_slots,
    in_nearest_slot,
    shifts_by_distance,
    with_free_tracks,
)
from railplanner.editing.path_edits import Carry, least_gap, move_event, move_stay, set_track, snapped_shift, times_of
from railplanner.editing.track_occupation import Occupation
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.judge import Verdict

_MOST_REPLATFORMED_LIVE = 12
"""More trains than these get their free tracks only when they are dropped."""
_MOST_IN_SLOTS = 60
_MOST_STRIDES = 15


@dataclass(frozen=True)
class DragHandle:
    """What is dragged: a whole train, one of its times, or one of its stops."""

    train: TrainId
    part: Literal["train", "event", "stay"] = "train"
    event: int = 1
    """For a stay, either of its two events."""
    carry: Carry = "following"


class Move:
    """Every position is worked out afresh from `origin`, so nothing builds up and the way back is always open."""

    def __init__(self, origin: Verdict, grip: DragHandle, others: Iterable[TrainId] = ()) -> None:
        """The `others` get the same edit; for less than a whole train, they must be of the same service."""
        self.origin = self.verdict = origin
        self.plan, self.grip, self.seconds = origin.plan, grip, 0
        known = origin.table.train_index
        self.trains = [grip.train, *sorted(t for t in others if t != grip.train and t in known)]
        self.paths = [origin.timetable.by_train[train] for train in self.trains]
        self.step = math.lcm(*{self.plan.service_by_id[train.service].step for train in self.trains})

    @cached_property
    def occupation(self) -> Occupation:
        return Occupation(self.origin, self.trains)

    @property
    def path(self) -> TrainPath:
        """The gripped train as it is now."""
        return self.verdict.timetable.by_train[self.grip.train]

    @property
    def shift(self) -> int:
        """How far the gripped time has really moved."""
        return self._shift_of(self.path)

    @property
    def has_moved(self) -> bool:
        return any(self.verdict.timetable.by_train[path.train] != path for path in self.paths)

    @property
    def carried(self) -> range:
        """The events that move as one."""
        grip, count = self.grip, 2 * len(self.paths[0].locations)
        if grip.part == "train":
            return range(count)
        if grip.part == "stay":
            return range(grip.event // 2 * 2, grip.event // 2 * 2 + 2)
        return range(grip.event, count) if grip.carry == "following" else range(grip.event + 1)

    def snapped(self, seconds: float, quantum: int = 1) -> int:
        unit = self.step * max(1, quantum // self.step)
        shift = round(seconds / unit) * unit
        return snapped_shift(self.plan, self.paths[0], shift) if self.grip.part == "train" else shift

    def to(self, seconds: int) -> None:
        self.seconds = seconds
        paths = [self._edited(path, seconds) for path in self.paths]
        if paths == self.paths:
            self.verdict = self.origin
        elif len(paths) == 1:
            self.verdict = self.origin.with_paths([self.occupation.reassign_tracks(paths[0])])
        elif len(paths) <= _MOST_REPLATFORMED_LIVE:
            self.verdict = with_free_tracks(self.origin, paths, self.occupation)
        else:
            self.verdict = self.origin.with_paths(paths)

    def nudge(self, seconds: int) -> bool:
        """Further by that much, rounded up to the step. False if a least time holds the train."""
        before, path, asked = self.verdict, self.path, self.seconds
        reached, stride = self.shift, -(-abs(seconds) // self.step) * self.step * (1 if seconds > 0 else -1)
        # Between the shortest stop and a pass lie times that nothing can have, so the stride grows until one can.
        while True:
            self.to(self.snapped(reached + stride) if self.grip.part == "train" else reached + stride)
            if (self.shift - reached) * stride > 0 or self.path.stops != path.stops:
                return True
            if abs(stride := 2 * stride) > HOUR:
                self.verdict, self.seconds = before, asked
                return False

    def to_track(self, track: str) -> None:
        """At the gripped call. A train that shares its stock there goes along."""
        table, call = self.origin.table, self.grip.event // 2
        rows = {int(table.first_row[table.train_index[train]]) + call for train in self.trains}
        same = table.tie_same_stock
        for pair in zip(table.tie_source[same].tolist(), table.tie_target[same].tolist(), strict=True):
            if not rows.isdisjoint(pair):
                rows.update(pair)
        paths: dict[int, TrainPath] = {}
        for row in sorted(rows):
            train = int(table.train[row])
            path = paths.get(train, table.paths[train])
            paths[train] = set_track(self.plan, path, row - int(table.first_row[train]), track)
        self.verdict = self.origin.with_paths(paths.values())

    def land(self) -> None:
        if len(self.paths) > _MOST_REPLATFORMED_LIVE and self.seconds:
            paths = [self.verdict.timetable.by_train[train] for train in self.trains]
            self.verdict = with_free_tracks(self.origin, paths, self.occupation)

    def window(self) -> Slot | None:
        return allowed_window(self.plan, self.paths, None if self.grip.part == "train" else self.carried)

    def slots(self, reach: int) -> list[Slot]:
        """The shifts at which all that moves is free of conflicts."""
        if len(self.paths) > _MOST_IN_SLOTS or self.grip.part == "stay":
            return []
        if self.grip.part == "train":
            return free_slots(self.occupation, self.paths, reach)
        # A first small move turns a pass into a stop, and the slots are those of the train that stops.
        forward = self.grip.carry == "following"
        paths = [self._edited(path, self.step if forward else -self.step) for path in self.paths]
        offset, times = self._shift_of(paths[0]), times_of(paths[0])
        gap = min(max(self.grip.event - forward, 0), len(times) - 2)
        slack = (times[gap + 1] - times[gap] - least_gap(self.plan, paths[0], gap)) // self.step * self.step
        low, high = (-slack, reach) if forward else (-reach, slack)
        found = free_slots(self.occupation, paths, reach, self.carried)
        return [Slot(max(a, low) + offset, min(b, high) + offset) for a, b in found if b >= low and a <= high]

    def to_nearest_slot(self) -> bool:
        """False if there is none in reach."""
        if self.grip.part == "train":
            if fitted := in_nearest_slot(self.origin, self.paths, self.seconds):
                self.verdict = fitted
                self.seconds = self.shift
            return fitted is not None
        if self.grip.part == "stay":
            return self._to_nearest_clear()
        shifts = shifts_by_distance(self.slots(abs(self.seconds) + 3 * HOUR), self.window(), self.seconds, self.step)
        if shifts:
            self.to(shifts[0])
        return bool(shifts)

    def _to_nearest_clear(self) -> bool:
        """A moved stop bends the legs on both sides, so it has no slots, and each place nearby is judged."""
        before, asked, stride = self.verdict, self.seconds, self.snapped(MINUTE) or self.step
        for strides in sorted(range(-_MOST_STRIDES, _MOST_STRIDES + 1), key=abs):
            self.to(asked + strides * stride)
            if not conflict_count(self.verdict, self.trains):
                return True
        self.verdict, self.seconds = before, asked
        return False

    def _edited(self, path: TrainPath, seconds: int) -> TrainPath:
        if self.grip.part == "train":
            return path.shifted(seconds)
        if self.grip.part == "stay":
            return move_stay(self.plan, path, self.grip.event // 2, seconds)
        return move_event(self.plan, path, self.grip.event, seconds, self.grip.carry)

    def _shift_of(self, path: TrainPath) -> int:
        return times_of(path)[self.grip.event] - times_of(self.paths[0])[self.grip.event]
