"""The paths that services ask for, before any timetable exists."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from railplanner.model.infrastructure import Location, Track
from railplanner.model.plan import Plan, Way
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service
from railplanner.model.size_limits import require_manageable
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.rulebook import Ints, ints

GapRange = tuple[int, int]


def current_timetable(project: Project) -> Timetable:
    return wished_timetable(project) if project.timetable is None else project.timetable


def wished_timetable(plan: Plan) -> Timetable:
    """Every service, optional ones too, spread over the station tracks that cost no running time."""
    require_manageable(plan)
    return Timetable(paths=tuple(spread_over_tracks(plan, [p for s in plan.services for p in wished_paths(plan, s)])))


def wished_paths(plan: Plan, service: Service) -> list[TrainPath]:
    """Wished times as they are; between and without them, the fastest run from the start of the window."""
    calls, types, last = service.calls, service.call_types(), len(service.calls) - 1
    ways = [_fastest(plan.ways(a.at, b.at, t, a.link)) for (a, b), t in zip(pairwise(calls), types, strict=False)]
    reverses = [False, *(came.sides[1] == goes.sides[0] for came, goes in pairwise(ways)), False]
    stops = [_stops(service, index, index in (0, last) or reverses[index]) for index in range(last + 1)]
    tracks = [_quickest(plan.allowed_tracks(call), name) for call, name in zip(calls, types, strict=True)]
    gaps: list[GapRange] = []
    for index, call in enumerate(calls):
        low, high = service.stay_range(index, stops[index])
        gaps.append((max(low, plan.type_by_id[types[index]].reverse_time) if reverses[index] else low, high))
        if index < last:
            least = ways[index].least_time(stops[index : index + 2], tracks[index : index + 2])
            low, high = call.run or (0, MAX_SECONDS)
            gaps.append((max(low, least), high if call.max_reserve is None else min(high, least + call.max_reserve)))
    times = _earliest_times(service, stops, gaps)
    first = TrainPath(
        service=service.id,
        number=1,
        locations=service.route,
        arrivals=tuple(times[::2]),
        departures=tuple(times[1::2]),
        stops=tuple(stops),
        tracks=tuple([track.id if track else "" for track in tracks]),
        links=(*[way.link.id for way in ways], ""),
    )
    return [first, *(replace(first.shifted(n * service.period), number=n + 1) for n in range(1, service.count))]


def _fastest(ways: list[Way]) -> Way:
    # Among equals, keep right: a train takes the link that was drawn in its own direction.
    return ways[0] if len(ways) == 1 else min(ways, key=lambda way: (way.run.times[0], way.direction == "backward"))


def _quickest(tracks: tuple[Track, ...], train_type: str) -> Track | None:
    if not tracks or not tracks[0].extra_run:
        return tracks[0] if tracks else None
    return min(tracks, key=lambda track: track.extra_for(train_type))


def _stops(service: Service, index: int, has_cause: bool) -> bool:
    call = service.calls[index]
    if call.mode != "either":
        return call.mode == "stop"
    wished_stay = 0 if call.wish_arr is None or call.wish_dep is None else call.wish_dep - call.wish_arr
    return has_cause or wished_stay > call.pass_time[1]


def _earliest_times(service: Service, stops: list[bool], gaps: list[GapRange]) -> list[int]:
    """Arrival, departure, arrival and so on. `gaps` limits the time from each to the next."""
    wishes = [wish for call in service.calls for wish in (call.wish_arr, call.wish_dep)]
    floors = [window[0] if window else -MAX_SECONDS for call in service.calls for window in (call.arr, call.dep)]
    times = [floor if wish is None else wish for wish, floor in zip(wishes, floors, strict=True)]
    steps = [step for stop in stops for step in (1, service.step if stop else 1)]
    steps[-1] = 1
    # A later limit can push earlier events on, and the step then later ones again: a few rounds settle it.
    for _ in range(4):
        for event, wish in enumerate(wishes):
            if wish is None:
                time = max(times[event], times[event - 1] + gaps[event - 1][0]) if event else times[0]
                times[event] = time + -time % steps[event]
        pushed = False
        for event in range(len(gaps) - 1, -1, -1):
            needed = times[event + 1] - max(gaps[event])
            if wishes[event] is None and times[event] < needed:
                times[event], pushed = needed, pushed or event > 0
        if not pushed:
            break
    if wishes[0] is None and service.calls[0].arr is None:
        times[0] = times[1] - gaps[0][0]
    return times


def spread_over_tracks(plan: Plan, paths: list[TrainPath]) -> Iterable[TrainPath]:
    visits = defaultdict(list)
    roomy = {location.id for location in plan.locations if len(location.tracks) > 1}
    for index, path in enumerate(paths):
        for call, at in enumerate(path.locations):
            if at in roomy:
                visits[at].append((path.arrivals[call], path.departures[call], index, call))
    moved: dict[int, list[str]] = {}
    for location_id, stays in visits.items():
        location = plan.location_by_id[location_id]
        position = {track.id: index for index, track in enumerate(location.tracks)}
        free_from = np.full(len(position), -MAX_SECONDS)
        alternatives = cache(partial(_as_quick, location, position))
        if plan.cycle:
            stays = [(arr % plan.cycle, arr % plan.cycle + dep - arr, index, call) for arr, dep, index, call in stays]
        for arrival, departure, index, call in sorted(stays):
            track = position[paths[index].tracks[call]]
            if free_from.item(track) > arrival:
                allowed = alternatives(plan.service_by_id[paths[index].service].calls[call].tracks, track)
                track = allowed.item(free_from[allowed].argmin())
                moved.setdefault(index, list(paths[index].tracks))[call] = location.tracks[track].id
            free_from[track] = max(free_from.item(track), departure + location.track_gap)
    return (replace(path, tracks=tuple(moved[i])) if i in moved else path for i, path in enumerate(paths))


def _as_quick(location: Location, position: dict[str, int], allowed: tuple[str, ...] | None, track: int) -> Ints:
    """The positions of the allowed tracks that cost the same running time as that one."""
    tracks = [position[name] for name in allowed or position]
    return ints([other for other in tracks if location.tracks[other].extra_run == location.tracks[track].extra_run])
