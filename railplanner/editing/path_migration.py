"""Carries a planned path over to a changed service, keeping as much of it as still fits.

A path's events are its times in order: arrival, departure, arrival and so on.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from msgspec.structs import replace

from railplanner.editing.path_edits import least_run, reverses, times_of, with_times
from railplanner.editing.records import changed
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service
from railplanner.model.timetable import TrainPath
from railplanner.rules.wished_paths import wished_paths

Limits = tuple[int, int]


def first_wish(plan: Plan, service: Service) -> TrainPath:
    return wished_paths(plan, changed(service, count=1))[0]


def matching_calls(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """For each call of the new route that the old one shares, its index there."""
    if old == new:
        return {index: index for index in range(len(new))}
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {block.b + n: block.a + n for block in blocks for n in range(block.size)}


class PathMigration:
    """A path that is at its wish takes the new wish. Any other keeps its times, unless the change forbids them."""

    def __init__(self, before: Plan, old: Service, after: Plan, new: Service) -> None:
        self._before, self._old, self._after, self._new = before, old, after, new
        self._old_wish, self.wish = first_wish(before, old), first_wish(after, new)

    def migrated(self, path: TrainPath) -> TrainPath:
        first = path.shifted(-(path.number - 1) * self._old.period)
        at_wish = times_of(first) == times_of(self._old_wish) and first.stops == self._old_wish.stops
        shared = matching_calls(path.locations, self.wish.locations)
        draft = self._choices(first, shared, at_wish)
        if at_wish or (self._new.status == "fixed" and times_of(self.wish) != times_of(self._old_wish)):
            every_call = matching_calls(self.wish.locations, self.wish.locations)
            events, kept = times_of(self.wish), _kept_gaps(self._after, self._new, self.wish, every_call)
        else:
            events = self._into_window(self._spread(first, shared), first.departures[0])
            fits = path.locations == self._old.route
            kept = _kept_gaps(self._before, self._old, first, shared) if fits else {}
        if self._new.status != "fixed":
            events = self._within_limits(draft, events, kept, at_wish)
        offset = (path.number - 1) * self._new.period
        result = with_times(draft, events).shifted(offset)
        return path if result == path else result

    def _choices(self, path: TrainPath, shared: dict[int, int], at_wish: bool) -> TrainPath:
        """The new route, with the path's own stops, tracks and links wherever they are still allowed."""
        wish, calls, types = self.wish, self._new.calls, self._new.call_types()
        stops, tracks, links = list(wish.stops), list(wish.tracks), list(wish.links)
        for index, was in shared.items():
            call, is_last = calls[index], index == len(calls) - 1
            if call.mode == "either" and not at_wish and index > 0 and not is_last:
                stops[index] = path.stops[was]
            if any(track.id == path.tracks[was] for track in self._after.allowed_tracks(call)):
                tracks[index] = path.tracks[was]
            ways = [] if is_last else self._after.ways(call.at, calls[index + 1].at, types[index], call.link)
            if any(way.link.id == path.links[was] for way in ways):
                links[index] = path.links[was]
        return replace(path, locations=wish.locations, stops=tuple(stops), tracks=tuple(tracks), links=tuple(links))

    def _spread(self, path: TrainPath, shared: dict[int, int]) -> list[int]:
        """The path's times at the calls that stay, and the wish's pace at the new ones."""
        wished, planned = times_of(self.wish), times_of(path)
        known = {2 * index + half: planned[2 * was + half] for index, was in shared.items() for half in (0, 1)}
        last, old_last = len(wished) - 1, len(planned) - 1
        if shared.get(0, 0) > 0:
            del known[0]
        if 2 * shared.get(last // 2, old_last // 2) + 1 < old_last:
            del known[last]
        known = known or {1: wished[1] + planned[1] - self._old_wish.departures[0]}
        anchors = sorted(known)
        events = [known.get(event, 0) for event in range(last + 1)]
        for anchor, outside in ((anchors[0], range(anchors[0])), (anchors[-1], range(anchors[-1], last + 1))):
            for event in outside:
                events[event] = known[anchor] + wished[event] - wished[anchor]
        for start, end in pairwise(anchors):
            pace = (known[end] - known[start]) / ((wished[end] - wished[start]) or 1)
            for event in range(start + 1, end):
                events[event] = known[start] + round((wished[event] - wished[start]) * pace)
        return events

    def _into_window(self, events: list[int], old_departure: int) -> list[int]:
        old, new = self._old.calls[0], self._new.calls[0]
        if new.dep is None or new.dep == old.dep or (old.dep and not old.dep[0] <= old_departure <= old.dep[1]):
            return events
        shift = min(max(events[1], new.dep[0]), new.dep[1]) - events[1]
        return [time + shift for time in events]

    def _within_limits(
        self, draft: TrainPath, wanted: list[int], kept: dict[int, tuple[Limits, int]], at_wish: bool
    ) -> list[int]:
        """Each event as near to its wanted time as the one before it allows, from the first departure on."""
        events, limits = list(wanted), _limits(self._after, self._new, draft)
        new_step = not at_wish and self._new.step != self._old.step
        for gap, (low, high) in enumerate(limits):
            # Where the limits are as they were, a breach of them is the planner's to mend.
            if gap in kept and kept[gap][0] == (low, high):
                low, high = min(low, kept[gap][1]), max(high, kept[gap][1])
            time = max(min(wanted[gap + 1], events[gap] + high), events[gap] + low) if gap else wanted[1]
            leaves_stop = gap % 2 == 0 and draft.stops[gap // 2] and gap < len(limits) - 1
            if leaves_stop and (new_step or time != wanted[gap + 1]):
                time += -time % self._new.step
            events[gap + 1] = time
            if not gap:
                events[0] = time - max(min(wanted[1] - wanted[0], high), low)
        return events


def _kept_gaps(plan: Plan, service: Service, path: TrainPath, shared: dict[int, int]) -> dict[int, tuple[Limits, int]]:
    """The limits and length that each gap between events had, by its place on the new route."""
    limits, events = _limits(plan, service, path), times_of(path)
    gaps = {2 * index: 2 * was for index, was in shared.items()}
    gaps |= {2 * index + 1: 2 * was + 1 for index, was in shared.items() if shared.get(index + 1) == was + 1}
    return {gap: (limits[was], events[was + 1] - events[was]) for gap, was in gaps.items()}


def _limits(plan: Plan, service: Service, path: TrainPath) -> list[Limits]:
    """The least and most time from each event to the next, on the path's own stops, tracks and links."""
    types, limits = service.call_types(), []
    for index, call in enumerate(service.calls):
        low, high = service.stay_range(index, path.stops[index])
        turn = plan.type_by_id[types[index]].reverse_time
        limits.append((turn if turn > low and reverses(plan, path, index, types) else low, high))
        if index < len(types) - 1:
            least, (low, high) = least_run(plan, path, index, types[index]), call.run or (0, MAX_SECONDS)
            limits.append((max(low, least), high if call.max_reserve is None else min(high, least + call.max_reserve)))
    return limits
