"""Proves by counting that more trains need a section or a station than it has time for.

CP-SAT finds a knot among a few trains at once, but would have to try every order of a crowd.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from railplanner.model.clock import DAY, show_clock, show_duration
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan, Way
from railplanner.model.services import WEEK
from railplanner.model.stop_criteria import Stop
from railplanner.model.timetable import TrainId
from railplanner.rules.breach_messages import name_list
from railplanner.rules.rulebook import Ints, ints
from railplanner.solvers.envelope import Envelope, Span
from railplanner.solvers.search import Search

# For fewer trains, the exact model names the cause more closely.
_CROWD = 8
_NAMES_SHOWN = 6


class _Place(NamedTuple):
    kind: Literal["station", "entry", "exit", "section"]
    """A section counts both directions, and its entry and exit one."""
    locations: tuple[str, ...]


class _Claim(NamedTuple):
    """One of `tracks` is the train's alone for `length` seconds, from some time in `start`."""

    place: _Place
    tracks: frozenset[str]
    start: Span
    length: int


class _Demand(NamedTuple):
    """The claims on one place, in the order of their latest ends."""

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
    span: Span | None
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


def _demands(search: Search, stop: Stop) -> Iterator[tuple[_Place, _Demand]]:
    plan = search.plan
    takes_over = {(tie.target.service, tie.target.at) for tie in plan.ties if tie.same_stock}
    # A train is never in conflict with itself, so it counts once at each place.
    claims: dict[_Place, dict[TrainId, _Claim]] = defaultdict(dict)
    for name, envelope in search.envelopes.items():
        service = envelope.service
        if stop.seconds_left() <= 0:
            return
        if service.status == "fixed" or not search.must_run(name) or envelope.is_empty:
            continue
        trains = [train for n in range(service.count) if (train := TrainId(name, n + 1)) not in search.held]
        for claim in _claims(plan, envelope, takes_over):
            claims[claim.place].update(dict.fromkeys(trains, claim))
    for place, by_train in claims.items():
        if len(by_train) >= _CROWD and stop.seconds_left() > 0:
            yield place, _demand(plan, by_train)


def _claims(plan: Plan, envelope: Envelope, takes_over: set[tuple[str, str]]) -> Iterator[_Claim]:
    for index, choices in enumerate(envelope.calls):
        here = choices.call.at
        if choices.tracks and (envelope.service.id, here) not in takes_over:
            stay = envelope.gaps[2 * index][0] + plan.location_by_id[here].track_gap
            tracks = frozenset(track.id for track in choices.tracks)
            yield _Claim(_Place("station", (here,)), tracks, envelope.times[2 * index], stay)
        if choices.ways:
            ends, links = (here, envelope.calls[index + 1].call.at), frozenset(way.link.id for way in choices.ways)
            departure, arrival = envelope.times[2 * index + 1 : 2 * index + 3]
            entry, leave = map(min, zip(*(_least_headways(way.link) for way in choices.ways), strict=True))
            yield _Claim(_Place("entry", ends), links, departure, entry)
            yield _Claim(_Place("exit", ends), links, arrival, leave)
            yield _Claim(
                _Place("section", tuple(sorted(ends))), links, departure, min(entry, *map(_turn, choices.ways))
            )


def _least_headways(link: Link) -> tuple[int, int]:
    entries = [rule.entry for rule in link.headways if rule.entry is not None]
    exits = [rule.exit for rule in link.headways if rule.exit is not None]
    return min([link.entry_headway, *entries]), min([link.exit_headway, *exits])


def _turn(way: Way) -> int:
    """From a train's entry until an opposing one may enter."""
    return min(way.run.times) + way.link.opposite_headway_after(way.direction)


def _demand(plan: Plan, claims: dict[TrainId, _Claim]) -> _Demand:
    rows = []
    for train, claim in claims.items():
        service = plan.service_by_id[train.service]
        earliest, latest = (time + (train.number - 1) * service.period for time in claim.start)
        rows.append((latest + claim.length, earliest, claim.length, service.day_mask, train))
    rows.sort()
    latest_end, earliest_start, length, days = ints([row[:4] for row in rows]).T
    tracks = frozenset[str]().union(*(claim.tracks for claim in claims.values()))
    return _Demand([row[4] for row in rows], len(tracks), earliest_start, latest_end, length, days)


def _overloads(place: _Place, demand: _Demand, cycle: int | None, stop: Stop) -> Iterator[_Overload]:
    def overload(chosen: Ints, seconds: int, span: Span | None) -> Iterator[_Overload]:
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
