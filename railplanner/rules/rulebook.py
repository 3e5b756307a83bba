"""A plan as arrays, so that the rules can be applied to all calls at once."""

from collections import deque
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railplanner.model.infrastructure import DIRECTIONS, Run
from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

UNLIMITED = 1 << 40
NO_WISH = -UNLIMITED
MODE_CODES = {"pass": 0, "stop": 1, "either": 2}


class Term(IntEnum):
    """What a service lays down for one call: the rows of `Rulebook.terms`."""

    LOCATION = 0
    TYPE = 1
    MODE = 2
    ARR_MIN = 3
    ARR_MAX = 4
    DEP_MIN = 5
    DEP_MAX = 6
    WISH_ARR = 7
    WISH_DEP = 8
    DWELL_MIN = 9
    DWELL_MAX = 10
    PASS_MIN = 11
    PASS_MAX = 12
    TRACK_SET = 13
    TOLERANCE = 14
    LINK = 15
    RUN_MIN = 16
    RUN_MAX = 17
    MAX_RESERVE = 18


def ints(values: Any) -> Ints:
    return np.array(values, dtype=np.int64)


class Network:
    """The infrastructure by index. The last link, and each location's last track, stand for unknown ids."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.type_index = {train_type.id: index for index, train_type in enumerate(plan.train_types)}
        self.location_index = {location.id: index for index, location in enumerate(plan.locations)}
        self.link_index = {link.id: index for index, link in enumerate(plan.links)}
        self.reverse_time = ints([train_type.reverse_time for train_type in plan.train_types])
        limits = [train_type.max_overtaken for train_type in plan.train_types]
        self.max_overtaken = ints([UNLIMITED if limit is None else limit for limit in limits])
        self._index_tracks(plan)
        self._index_links(plan)

    def is_numbered_like(self, other: "Network") -> bool:
        """If so, a service has the same terms in both."""
        mine = self.type_index, self.location_index, self.link_index
        return mine == (other.type_index, other.location_index, other.link_index)

    def _index_tracks(self, plan: Plan) -> None:
        self.track_count = ints([len(location.tracks) for location in plan.locations])
        self.first_track = np.cumsum(self.track_count + 1) - self.track_count - 1
        self.track_index: dict[tuple[str, str], int] = {}
        self.extra_run = np.zeros((int((self.track_count + 1).sum()), len(plan.train_types)), np.int64)
        for location, first in zip(plan.locations, self.first_track.tolist(), strict=True):
            for index, track in enumerate(location.tracks, first):
                self.track_index[location.id, track.id] = index
                if track.extra_run:
                    self.extra_run[index] = [track.extra_for(name) for name in self.type_index]

    def _index_links(self, plan: Plan) -> None:
        links = plan.links
        ends = [(self.location_index[link.from_location], self.location_index[link.to_location]) for link in links]
        self.link_ends = ints([*ends, (-1, -1)])
        self.link_sides = ints([*([side == "b" for side in link.sides] for link in links), (0, 0)])
        self.run_index = np.full((len(links) + 1, 2, len(plan.train_types)), -1, np.int64)
        runs: list[Run] = []
        for index, link in enumerate(links):
            for backward, direction in enumerate(DIRECTIONS):
                for name in {run.type for run in link.runs}:
                    if run := link.run_for(name, direction):
                        self.run_index[index, backward, self.type_index[name]] = len(runs)
                        runs.append(run)
        self.run_times = ints([*(run.times for run in runs), (0,) * 4])
        self.run_energy = np.array([*(run.energy or (0,) * 4 for run in runs), (0,) * 4], dtype=float)
        self.run_slope = np.array([*(run.energy_slope for run in runs), 0], dtype=float)

    def least_times(self, run: Ints, modes: Ints, train_type: Ints, from_track: Ints, to_track: Ints) -> Ints:
        """`Way.least_time` for many legs at once."""
        return (
            self.run_times[run, modes] + self.extra_run[from_track, train_type] + self.extra_run[to_track, train_type]
        )


class Rulebook:
    """Get one from `rulebook_for`, which reuses what an edit left unchanged."""

    def __init__(self, plan: Plan, earlier: "Rulebook | None" = None) -> None:
        self.plan = plan
        self.network: Network = (
            earlier.network if earlier and earlier.plan.has_infrastructure_of(plan) else Network(plan)
        )
        if earlier and not earlier.network.is_numbered_like(self.network):
            earlier = None
        self._track_sets: dict[tuple[str, tuple[str, ...]], int] = dict(earlier._track_sets) if earlier else {}
        services = plan.services
        self.service_index = {service.id: index for index, service in enumerate(services)}
        self.routes = [service.route for service in services]
        self.call_count = ints([len(route) for route in self.routes])
        self.first_call = np.cumsum(self.call_count) - self.call_count
        self.count = ints([service.count for service in services])
        self.period = ints([service.period for service in services])
        self.step = ints([service.step for service in services])
        self.days = ints([service.day_mask for service in services])
        self.priority = np.array([service.priority for service in services], dtype=float)
        self.fixed = np.array([service.status == "fixed" for service in services], dtype=bool)
        self.optional = np.array([service.status == "optional" for service in services], dtype=bool)
        self.terms = np.empty((len(Term), int(self.call_count.sum())), np.int64)
        for service, first in zip(services, self.first_call.tolist(), strict=True):
            known = earlier.terms_of(service) if earlier else None
            self.terms[:, first : first + len(service.calls)] = self._terms(service) if known is None else known
        self.track_allowed = self._track_table()

    @cached_property
    def shared_stock(self) -> dict[tuple[TrainId, int], int]:
        """A number for each train's call that is tied to others by its stock, directly or through further ones."""
        groups: dict[tuple[TrainId, int], list[tuple[TrainId, int]]] = {}
        for tie in (tie for tie in self.plan.ties if tie.same_stock):
            ends = [(self.plan.service_by_id[end.service], end.at) for end in (tie.source, tie.target)]
            for numbers in tie.pairs(*(service.count for service, _ in ends)):
                calls = [(TrainId(s.id, n), s.route.index(at)) for (s, at), n in zip(ends, numbers, strict=True)]
                merged = sorted({member for call in calls for member in groups.get(call, [call])})
                groups |= dict.fromkeys(merged, merged)
        leaders: dict[tuple[TrainId, int], int] = {}
        return {call: leaders.setdefault(group[0], len(leaders)) for call, group in groups.items()}

    def terms_of(self, service: Service) -> Ints | None:
        index = self.service_index.get(service.id)
        if index is None or self.plan.services[index] is not service:
            return None
        return self.terms[:, self.first_call[index] : self.first_call[index] + len(service.calls)]

    def _terms(self, service: Service) -> Ints:
        network, free, last = self.network, (-UNLIMITED, UNLIMITED), len(service.calls) - 1
        rows = [
            (
                network.location_index[call.at],
                network.type_index[train_type],
                MODE_CODES[call.mode],
                *(call.arr or free),
                *(call.dep or free),
                NO_WISH if call.wish_arr is None else call.wish_arr,
                NO_WISH if call.wish_dep is None else call.wish_dep,
                *(call.dwell or (0, UNLIMITED if 0 < index < last else 0)),
                *call.pass_time,
                self._track_sets.setdefault((call.at, call.tracks), len(self._track_sets)) if call.tracks else -1,
                call.tolerance,
                -1 if call.link is None else network.link_index.get(call.link, -1),
                *(call.run or (0, UNLIMITED)),
                UNLIMITED if call.max_reserve is None else call.max_reserve,
            )
            for index, (call, train_type) in enumerate(zip(service.calls, service.call_types(), strict=True))
        ]
        return ints(rows).T

    def _track_table(self) -> Flags:
        """By track set and the track's position in its location. The last row, set -1, allows all."""
        table = np.zeros((len(self._track_sets) + 1, int(self.network.track_count.max(initial=0)) + 1), bool)
        table[-1] = True
        for (location, allowed), row in self._track_sets.items():
            tracks = self.plan.location_by_id[location].tracks
            table[row, : len(tracks)] = [track.id in allowed for track in tracks]
        return table


_recent: deque[Rulebook] = deque(maxlen=3)


def rulebook_for(plan: Plan) -> Rulebook:
    recent = list(_recent)[::-1]
    for book in recent:
        if book.plan.has_rules_of(plan):
            return book
    alike = (book for book in recent if book.plan.has_infrastructure_of(plan))
    book = Rulebook(plan, next(chain(alike, recent), None))
    _recent.append(book)
    return book
