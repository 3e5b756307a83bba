"""Where in time trains would fit: the free slots between the other trains, and their own windows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from railplanner.editing.finding_queries import conflict_count
from railplanner.editing.path_edits import times_of
from railplanner.editing.track_occupation import Blocked, Occupation
from railplanner.model.clock import HOUR
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS
from railplanner.model.timetable import TrainPath
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Ints

_MOST_SHIFTS = 15_000
_MOST_TRIED = 40
_WIDEST_REACH = 12 * HOUR


class Slot(NamedTuple):
    """Shifts in seconds, both ends included."""

    earliest: int
    latest: int

    def nearest(self, shift: int) -> int:
        return min(max(shift, self.earliest), self.latest)

    def within(self, window: "Slot", step: int = 1) -> "Slot | None":
        """The part that lies in the window, keeping to the slot's own steps."""
        earliest, latest = max(self.earliest, window.earliest), min(self.latest, window.latest)
        earliest, latest = earliest + (self.earliest - earliest) % step, latest - (latest - self.earliest) % step
        return Slot(earliest, latest) if earliest <= latest else None


def allowed_window(plan: Plan, paths: Iterable[TrainPath], events: range | None = None) -> Slot | None:
    """The shifts that keep the paths, or those events of them, in their windows and at their fixed times."""
    earliest, latest = -MAX_SECONDS, MAX_SECONDS
    for path in paths:
        service, times = plan.service_by_id[path.service], times_of(path)
        for event in range(len(times)) if events is None else events:
            call, time = service.calls[event // 2], times[event] - (path.number - 1) * service.period
            window, wish = (call.dep, call.wish_dep) if event % 2 else (call.arr, call.wish_arr)
            if service.status == "fixed" and wish is not None:
                window = wish, wish
            if window:
                earliest, latest = max(earliest, window[0] - time), min(latest, window[1] - time)
    return Slot(earliest, latest) if earliest <= latest else None


def free_slots(
    occupation: Occupation, paths: Sequence[TrainPath], reach: int = 3 * HOUR, events: range | None = None
) -> list[Slot]:
    """The shifts on the step, up to `reach` either way, at which the paths have a free link and track throughout.

    With `events`, only the stays and legs between those count.
    """
    step = occupation.plan.service_by_id[paths[0].service].step
    stride = step * -(-2 * reach // (step * _MOST_SHIFTS))
    shifts = np.arange(-(reach // stride), reach // stride + 1) * stride - paths[0].departures[0] % step
    for path in paths:
        for choices in _blocked_choices(occupation, path, reach + step, events):
            shifts = np.delete(shifts, _blocked_shifts(choices, shifts))
            if not len(shifts):
                return []
    ends = np.flatnonzero(np.diff(shifts) > stride)
    return list(map(Slot, shifts[np.append(0, ends + 1)].tolist(), shifts[np.append(ends, -1)].tolist()))


def with_free_tracks(verdict: Verdict, paths: Sequence[TrainPath], occupation: Occupation | None = None) -> Verdict:
    """The verdict with these paths, moved to free tracks and links where that leaves fewer conflicts."""
    trains = [path.train for path in paths]
    plain = verdict.with_paths(paths)
    if not (conflicts := conflict_count(plain, trains)):
        return plain
    occupation = occupation or Occupation(verdict, trains)
    moved = [other for path in paths if (other := occupation.reassign_tracks(path)) != path]
    reassigned_verdict = plain.with_paths(moved) if moved else plain
    return reassigned_verdict if conflict_count(reassigned_verdict, trains) < conflicts else plain


def shifts_by_distance(slots: Sequence[Slot], window: Slot | None, near: int, step: int) -> list[int]:
    """The best shift in each slot, nearest to `near` first; those inside the window come before all others."""
    inside = [part for slot in slots if window and (part := slot.within(window, step))]

    def ranked(among: Sequence[Slot]) -> list[int]:
        shifts = [slot.nearest(near - (near - slot.earliest) % step) for slot in among]
        return sorted(shifts, key=lambda shift: abs(shift - near))

    return list(dict.fromkeys(ranked(inside) + ranked(slots)))[:_MOST_TRIED]


def in_nearest_slot(verdict: Verdict, paths: Sequence[TrainPath], near: int = 0) -> Verdict | None:
    """The verdict with the paths shifted to where the judge finds them free of conflicts; None if nowhere in reach."""
    trains = [path.train for path in paths]
    occupation, window = Occupation(verdict, trains), allowed_window(verdict.plan, paths)
    step = verdict.plan.service_by_id[paths[0].service].step
    # The close look comes first, because it tries every step where the wide one may have to skip some.
    for limit in (HOUR, _WIDEST_REACH):
        shifts = shifts_by_distance(free_slots(occupation, paths, abs(near) + limit), window, near, step)
        if limit == HOUR and window:
            shifts = [shift for shift in shifts if window.nearest(shift) == shift]
        for shift in shifts:
            result = with_free_tracks(verdict, [path.shifted(shift) for path in paths], occupation)
            if not conflict_count(result, trains):
                return result
    return None


def _blocked_choices(
    occupation: Occupation, path: TrainPath, reach: int, events: range | None
) -> Iterator[list[Blocked]]:
    """For each leg and stay, what blocks each link or track that the path could use with the same times."""
    gaps = (range(2 * len(path.locations)) if events is None else events)[:-1]
    tracks, links = occupation.choices(path.train)
    for choices, find in ((links, occupation.on_links), (tracks, occupation.on_tracks)):
        blocked = find(path, reach)
        order = np.argsort(blocked.choice, kind="stable")
        parts = np.split(order, blocked.choice[order].searchsorted(np.arange(1, len(choices.listed))))
        for gap, group in groupby(zip(choices.listed, parts, strict=False), key=lambda pair: pair[0].gap):
            if gap in gaps:
                yield [
                    blocked.of(part)
                    for choice, part in group
                    if choice.is_alike or times_of(occupation.taking(path, choice)) == times_of(path)
                ]


def _blocked_shifts(choices: list[Blocked], shifts: Ints) -> Ints:
    """The positions of the shifts at which every choice is blocked."""
    barred = np.arange(len(shifts))
    for low, high in choices:
        left, real = shifts[barred], low < high
        opened = np.bincount(left.searchsorted(low[real], "right"), minlength=len(left) + 1)
        closed = np.bincount(left.searchsorted(high[real], "left"), minlength=len(left) + 1)
        barred = barred[np.cumsum(opened - closed)[:-1] != 0]
        if not len(barred):
            break
    return barred
