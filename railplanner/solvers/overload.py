"""Proves by counting that more trains need a section or a station than it has time for.

CP-SAT finds a knot among a few trains at once, but would have to try every order of a crowd.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Literal, NamedTuple

import numpy as np

from railplanner.model.clock import DAY, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.services import WEEK
from railplanner.model.size_limits import MAX_OWN_CONFLICTS
from railplanner.model.stop_criteria import Stop
from railplanner.model.timetable import TrainId
from railplanner.rules.breach_messages import name_list
from railplanner.rules.resource_table import ResourceTable, resource_table
from railplanner.rules.rulebook import Ints, ints, rulebook_for
from railplanner.solvers.envelope import Bounds, Envelope
from railplanner.solvers.search import Search

# For fewer trains, the exact model names the cause more closely.
_CROWD = 8
_NAMES_SHOWN = 6


class _Place(NamedTuple):
    kind: Literal["station", "entry", "exit", "section"]
    """A section counts both directions, and its entry and exit one."""
    locations: tuple[str, ...]


class _Need(NamedTuple):
    """One of `tracks` is the train's alone for `length` seconds, from some time in `start`."""

    place: _Place
    tracks: frozenset[str]
    start: Bounds
    length: int


class _Intervals(NamedTuple):
    to_like_start: int
    """From a claim's start to that of the next train that makes the same claim."""
    to_like_end: int
    to_any_start: int


class _Demand(NamedTuple):
    """The needs of one place, in the order of their latest ends."""

    trains: list[TrainId]
    tracks: int
    earliest: Ints
    latest_end: Ints
    length: Ints
    days: Ints


class _Overload(NamedTuple):
    place: _Place
    trains: list[TrainId]
    tracks: int
    needed: int
    available: int
    span: Bounds | None
    """None for the whole cycle."""


def prove_overload(search: Search, stop: Stop) -> bool:
    """If a place is overloaded, end the search as infeasible, and name the worst one found in the time."""
    found: list[_Overload] = []
    for place, demand in _demands(search, stop):
        found += _overloads(place, demand, search.plan.cycle, stop)
    if found:
        worst = max(found, key=lambda overload: overload.needed / overload.available)
        search.explanation.insert(0, _sentence(search.plan, worst))
        search.conclude("infeasible")
    return bool(found)


def is_hopeless(search: Search, stop: Stop) -> bool:
    """Whether services get in their own way so often that a proof must take the place of a search.

    Raises InputError if there is no proof, as with an optional service.
    """
    plan, conflicts = search.plan, Counter[tuple[str, _Need]]()
    intervals = cache(partial(_least_intervals, resource_table(rulebook_for(plan).network)))
    for name, envelope in search.envelopes.items():
        if (service := envelope.service).count > _CROWD and not envelope.is_empty:
            interval = max(1, service.period + 2 * max(call.tolerance for call in service.calls))
            for need in _needs(plan, envelope, set(), intervals):
                too_close = min(service.count, max(0, need.length - 1) // (interval * len(need.tracks)))
                conflicts[name, need] = service.count * too_close if need.place.kind == "entry" else 0
    if conflicts.total() <= MAX_OWN_CONFLICTS:
        return False
    if prove_overload(search, stop):
        return True
    name, need = max(conflicts, key=conflicts.__getitem__)
    service, where = plan.service_by_id[name], "–".join(map(plan.location_name, need.place.locations))
    raise InputError(
        f"Service “{name}” runs {service.count:,} trains {show_duration(service.period)} apart, where {where} takes "
        f"one every {show_duration(need.length)}. No search gets through so many conflicts; lengthen its interval."
    )


def _demands(search: Search, stop: Stop) -> Iterator[tuple[_Place, _Demand]]:
    plan = search.plan
    takes_over = {(tie.target.service, tie.target.at) for tie in plan.ties if tie.same_stock}
    intervals = cache(partial(_least_intervals, resource_table(rulebook_for(plan).network)))
    # A train is never in conflict with itself, so it counts once at each place.
    needs: dict[_Place, dict[TrainId, _Need]] = defaultdict(dict)
    for name, envelope in search.envelopes.items():
        service = envelope.service
        if stop.seconds_left() <= 0:
            return
        if service.status == "fixed" or not search.must_run(name) or envelope.is_empty:
            continue
        trains = [train for n in range(service.count) if (train := TrainId(name, n + 1)) not in search.held]
        for need in _needs(plan, envelope, takes_over, intervals):
            needs[need.place].update(dict.fromkeys(trains, need))
    for place, by_train in needs.items():
        if len(by_train) >= _CROWD and stop.seconds_left() > 0:
            yield place, _demand(plan, by_train)


def _needs(
    plan: Plan, envelope: Envelope, takes_over: set[tuple[str, str]], intervals: Callable[[int, int], _Intervals]
) -> Iterator[_Need]:
    network = rulebook_for(plan).network
    resources = resource_table(network)
    for index, choices in enumerate(envelope.calls):
        here = choices.call.at
        if choices.tracks and (envelope.service.id, here) not in takes_over:
            stay = intervals(resources.first_stay + network.location_index[here], envelope.gaps[2 * index][0])
            tracks = frozenset(track.id for track in choices.tracks)
            yield _Need(_Place("station", (here,)), tracks, envelope.times[2 * index], stay.to_any_start)
        if choices.ways:
            ends, links = (here, envelope.calls[index + 1].call.at), frozenset(way.link.id for way in choices.ways)
            departure, arrival = envelope.times[2 * index + 1 : 2 * index + 3]
            by_way = [
                intervals(resources.claims_by(network.link_index[link.id], heading == "backward")[0], min(run.times))
                for link, heading, run in choices.ways
            ]
            entry, leave, turn = map(min, zip(*by_way, strict=True))
            yield _Need(_Place("entry", ends), links, departure, entry)
            yield _Need(_Place("exit", ends), links, arrival, leave)
            yield _Need(_Place("section", tuple(sorted(ends))), links, departure, turn)


def _least_intervals(resources: ResourceTable, claim: int, length: int) -> _Intervals:
    """Behind a claim that lasts at least so long, whatever the two trains are."""
    resource = resources.resource[claim]
    alike, everyone = (
        np.unique(resources.categories[resources.category_row[claim]]),
        range(resources.matrix_size[resource]),
    )
    start_to_start, end_to_end, end_to_start = resources.gaps[
        :, resources.between(resource, alike[:, None], ints(everyone))
    ]
    starts = np.maximum(start_to_start, length + end_to_start).clip(0)
    return _Intervals(int(starts[:, alike].min()), int(end_to_end[:, alike].clip(0).min()), int(starts.min()))


def _demand(plan: Plan, needs: dict[TrainId, _Need]) -> _Demand:
    rows = []
    for train, need in needs.items():
        service = plan.service_by_id[train.service]
        earliest, latest = (time + (train.number - 1) * service.period for time in need.start)
        rows.append((latest + need.length, earliest, need.length, service.day_mask, train))
    rows.sort()
    latest_end, earliest_start, length, days = ints([row[:4] for row in rows]).T
    tracks = frozenset[str]().union(*(need.tracks for need in needs.values()))
    return _Demand([row[4] for row in rows], len(tracks), earliest_start, latest_end, length, days)


def _overloads(place: _Place, demand: _Demand, cycle: int | None, stop: Stop) -> Iterator[_Overload]:
    def overload(chosen: Ints, seconds: int, span: Bounds | None) -> Iterator[_Overload]:
        needed, available = int(demand.length[chosen].sum()), demand.tracks * seconds
        if len(chosen) >= _CROWD and needed > available:
            yield _Overload(place, [demand.trains[i] for i in chosen], demand.tracks, needed, available, span)

    holding = np.flatnonzero(demand.length > 0)
    for one_day in sorted({tuple(holding[demand.days[holding] >> day & 1 > 0]) for day in range(len(WEEK))}):
        running = ints(one_day)
        if cycle:
            # In a daily cycle, a train that skips some days leaves room that its neighbours' copies could use.
            daily = demand.days[running] == (1 << len(WEEK)) - 1
            yield from overload(running[daily] if cycle == DAY else running, cycle, None)
        for start in np.unique(demand.earliest[running]).tolist():
            later = running[demand.earliest[running] >= start]
            if len(later) < _CROWD or stop.seconds_left() <= 0:
                break
            load = np.cumsum(demand.length[later]) / (demand.latest_end[later] - start)
            last = _CROWD - 1 + int(load[_CROWD - 1 :].argmax())
            if load[last] > demand.tracks:
                end = int(demand.latest_end[later[last]])
                yield from overload(later[: last + 1], end - start, (start, end))


def _sentence(plan: Plan, overload: _Overload) -> str:
    where = "–".join(map(plan.location_name, overload.place.locations))
    cause = "their stops and the gaps between them" if overload.place.kind == "station" else "their headways"
    when = "in each cycle" if overload.span is None else "between {} and {}".format(*map(show_clock, overload.span))
    room = "its one track has" if overload.tracks == 1 else f"its {overload.tracks} tracks have"
    services = list(dict.fromkeys(train.service for train in overload.trains))
    return (
        f"{len(overload.trains)} trains of {name_list(services, _NAMES_SHOWN)} must use {where} {when}: "
        f"{cause} take {show_duration(overload.needed)}, and {room} {show_duration(overload.available)}. "
        "Widen their windows, make some of them optional, or add a track."
    )
