"""A problem ready for the kernels, and the way between its schedules and timetables."""

from collections.abc import Collection, Mapping
from itertools import chain, repeat
from weakref import WeakKeyDictionary

import numpy as np
from msgspec.structs import replace

from railplanner.editing.path_edits import times_of
from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.stop_criteria import Stop, while_in_time
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.call_table import spans
from railplanner.rules.judge import judge
from railplanner.rules.rulebook import Floats, ints, rulebook_for
from railplanner.rules.wished_paths import wished_paths
from railplanner.solvers.envelope import Envelope, common_unit, envelope_of
from railplanner.solvers.least_change import train_weights
from railplanner.solvers.path_search import objective_weights
from railplanner.solvers.path_search.layout_builder import Blueprint
from railplanner.solvers.path_search.record_arrays import blank_table
from railplanner.solvers.path_search.records import NONE, Schedule, Visit
from railplanner.solvers.path_search.router import IdealPaths, Router
from railplanner.solvers.path_search.service_records import ServiceRecords
from railplanner.solvers.path_search.time_grid import TimeGrid, time_grid_of
from railplanner.solvers.search import Search

_built: WeakKeyDictionary[Search, "Instance"] = WeakKeyDictionary()


class Instance:
    def __init__(
        self,
        plan: Plan,
        envelopes: Mapping[str, Envelope],
        held: Mapping[TrainId, TrainPath],
        required: Collection[str] = (),
        stop: Stop | None = None,
        to_keep: Mapping[TrainId, TrainPath] | None = None,
    ) -> None:
        """The services with an envelope may move. Optional ones that are `required` are planned as if they must run."""
        self.plan, self.held, self._book = plan, held, rulebook_for(plan)
        self._stop, self._to_keep = stop, to_keep or {}
        everyone = {s.id: envelopes.get(s.id) or envelope_of(plan, s, 0) for s in while_in_time(plan.services, stop)}
        unit = common_unit(plan)
        grids = {name: TimeGrid(1, *[[0] * len(envelope.times)] * 2) for name, envelope in everyone.items()}
        self.pathless = [name for name, envelope in envelopes.items() if not envelope.is_empty]
        # A graph through the wished times is small and holds them exactly; the later attempts are for when it is empty.
        for attempt in range(3):
            for name in while_in_time(self.pathless, stop):
                grids[name] = time_grid_of(everyone[name], unit, self._anchor(plan.service_by_id[name], attempt))
            described = ServiceRecords(plan, held, envelopes, required)
            for name, envelope in while_in_time(everyone.items(), stop):
                described.add(envelope, grids[name])
            self.blueprint = Blueprint(described, held, envelopes)
            self.layout = self.blueprint.layout
            self._note_start()
            self.ideal = self.ideal_paths(objective_weights.ranked(plan, plan.objectives))
            self.pathless = [name for name in envelopes if not self.ideal.routable[self._book.service_index[name]]]
            if all(envelopes[name].is_empty for name in self.pathless):
                break
        self.layout.services["is_open"] &= self.ideal.routable
        self.service_of_row = self.blueprint.trains["service"][self.layout.rows["train"]]
        self.held_schedule = self._schedule(held.values())

    @staticmethod
    def of(search: Search, required: Collection[str] = ()) -> "Instance":
        """Built once for each search."""
        if search not in _built:
            _built[search] = Instance(search.plan, search.envelopes, search.held, required, search.stop, search.to_keep)
        return _built[search]

    def _anchor(self, service: Service, attempt: int) -> list[int] | None:
        """The times that the service's nodes go through."""
        kept = self._to_keep.get(TrainId(service.id, 1))
        if (
            attempt == 0
            and kept
            and service.status != "fixed"
            and not {"deviation", "revenue"} & {*self.plan.objectives}
        ):
            return times_of(kept)
        if attempt == 2:
            return None
        if attempt == 1 and service.status != "fixed":
            service = replace(service, calls=tuple(replace(c, wish_arr=None, wish_dep=None) for c in service.calls))
        wishes = [wish for call in service.calls for wish in (call.wish_arr, call.wish_dep)]
        if len(known := [wish for wish in wishes if wish is not None]) == len(wishes):
            return known
        return times_of(wished_paths(self.plan, replace(service, count=1))[0])

    def _note_start(self) -> None:
        self.layout.start[:] = self._schedule(self._to_keep.values())
        weights, numbers = train_weights(self.plan), ints(list(map(self.blueprint.train_number, self._to_keep)))
        self.blueprint.trains["worth_kept"][numbers] = [weights[train.service] for train in self._to_keep]

    def ideal_paths(self, weights: Floats) -> IdealPaths:
        """Raises Abandoned if a large project runs out of time."""
        router = Router(self.blueprint, 0)
        router.context.weights[:] = weights
        return router.ideal_paths(self._stop)

    def router(self, seed: int) -> Router:
        """A thread's own timetable, aimed at the objectives and with the held trains placed."""
        router, objectives = Router(self.blueprint, seed), self.plan.objectives
        router.aim(
            objective_weights.ranked(self.plan, objectives), objective_weights.ranking(objectives), self.ideal.scores
        )
        router.load(self.held_schedule)
        return router

    def schedule_of(self, timetable: Timetable) -> Schedule:
        """The held paths, and the services that may move as far as they keep their own rules in that timetable."""
        verdict = judge(self.plan, timetable)
        movable = {self.plan.services[number].id for number in np.flatnonzero(self.layout.services["is_open"])}
        usable = movable - verdict.services_at_fault
        kept = (path for path in verdict.table.paths if path.service in usable and path.train not in self.held)
        return self._schedule([*kept, *self.held.values()])

    def _schedule(self, paths: Collection[TrainPath]) -> Schedule:
        network, calls = self._book.network, self.layout.calls
        first = ints([self.blueprint.first_row(path.train) for path in paths])
        rows = spans(first, ints([len(path.locations) for path in paths]))
        places = chain.from_iterable(zip(path.locations, path.tracks, strict=True) for path in paths)
        links = ints(list(map(network.link_index.get, chain.from_iterable(p.links for p in paths), repeat(NONE))))
        call = self.layout.rows["call"][rows]
        count = calls["ways_end"][call] - calls["ways"][call]
        leg = np.repeat(np.arange(len(rows)), count)
        allowed = leg[self.layout.ways["link"][spans(calls["ways"][call], count)] == links[leg]]
        schedule = blank_table(Visit, len(self.layout.rows))
        schedule["arr"][rows] = list(chain.from_iterable(path.arrivals for path in paths))
        schedule["dep"][rows] = list(chain.from_iterable(path.departures for path in paths))
        schedule["stop"][rows] = list(chain.from_iterable(path.stops for path in paths))
        schedule["track"][rows] = list(map(network.track_index.get, places, repeat(NONE)))
        schedule["link"], schedule["runs"][rows] = NONE, True
        schedule["link"][rows[allowed]] = links[allowed]
        return schedule

    def timetable_of(self, schedule: Schedule) -> Timetable:
        track_names = {index: track for (_, track), index in self._book.network.track_index.items()} | {NONE: ""}
        link_names = [*(link.id for link in self.plan.links), ""]
        arrivals, departures, stops, runs = (schedule[name].tolist() for name in ("arr", "dep", "stop", "runs"))
        tracks = list(map(track_names.get, schedule["track"].tolist(), repeat("")))
        links = list(map(link_names.__getitem__, schedule["link"].tolist()))
        paths, first = [], 0
        for service, route in zip(self.plan.services, self._book.routes, strict=True):
            for number in range(1, service.count + 1):
                rows, first = slice(first, first + len(route)), first + len(route)
                if runs[rows.start]:
                    path = TrainPath(
                        service=service.id,
                        number=number,
                        locations=route,
                        arrivals=tuple(arrivals[rows]),
                        departures=tuple(departures[rows]),
                        stops=tuple(stops[rows]),
                        tracks=tuple(tracks[rows]),
                        links=tuple(links[rows]),
                    )
                    paths.append(path)
        return Timetable(paths=tuple(paths))
