"""A plan as arrays, so that the rules can be applied to all calls at once."""

from collections import deque
from enum import IntEnum
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railplanner.model.infrastructure import DIRECTIONS, MODES, Run
from railplanner.model.plan import Plan
from railplanner.model.services import Service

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
        self._headways: dict[int, tuple[int, int]] = {}

    def is_numbered_like(self, other: "Network") -> bool:
        """If so, a service has the same terms in both."""
        mine = self.type_index, self.location_index, self.link_index
        return mine == (other.type_index, other.location_index, other.link_index)

    def _index_tracks(self, plan: Plan) -> None:
        self.track_gap = ints([location.track_gap for location in plan.locations])
        self.track_count = ints([len(location.tracks) for location in plan.locations])
        self.first_track = np.cumsum(self.track_count + 1) - self.track_count - 1
        self.track_index: dict[tuple[str, str], int] = {}
        self.extra_run = np.zeros((int((self.track_count + 1).sum()), len(plan.train_types)), np.int64)
        for location, first in zip(plan.locations, self.first_track.tolist(), strict=True):
            for index, track in enumerate(location.tracks, first):
                self.track_index[location.id, track.id] = index
                self.extra_run[index] = [track.extra_for(name) for name in self.type_index]

    def _index_links(self, plan: Plan) -> None:
        links = plan.links
        ends = [(self.location_index[link.from_location], self.location_index[link.to_location]) for link in links]
        self.link_ends = ints([*ends, (-1, -1)])
        self.link_sides = ints([*([side == "b" for side in link.sides] for link in links), (0, 0)])
        self.stretch = np.array([link.stretch for link in links], dtype=float)
        self.headway = ints([(link.entry_headway, link.exit_headway) for link in links]).reshape(-1, 2)
        self.opposite = ints([[link.opposite_headway_after(d) for d in DIRECTIONS] for link in links]).reshape(-1, 2)
        self.has_exceptions = np.array([bool(link.headways) for link in links], dtype=bool)
        self.longest_headway = ints([link.longest_headway for link in links])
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

    def headways(self, link: Ints, backward: Ints, lead: Ints, follow: Ints) -> Ints:
        """Entry and exit headway for each pair. `lead` and `follow` are 4 × type + modes."""
        result = self.headway[link]
        special = np.flatnonzero(self.has_exceptions[link])
        if len(special):
            kinds = 4 * len(self.type_index)
            codes = ((link * 2 + backward) * kinds + lead) * kinds + follow
            distinct, inverse = np.unique(codes[special], return_inverse=True)
            result[special] = ints([self._exception(code, kinds) for code in distinct.tolist()])[inverse]
        return result

    def _exception(self, code: int, kinds: int) -> tuple[int, int]:
        if code not in self._headways:
            rest, follow = divmod(code, kinds)
            way, lead = divmod(rest, kinds)
            types = self.plan.train_types
            self._headways[code] = self.plan.links[way // 2].headways_for(
                DIRECTIONS[way % 2], types[lead // 4].id, MODES[lead % 4], types[follow // 4].id, MODES[follow % 4]
            )
        return self._headways[code]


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
