"""A problem ready for the kernels, and the way between its schedules and timetables."""

from collections.abc import Collection, Mapping
from itertools import repeat

import numpy as np
from msgspec.structs import replace

from railplanner.editing.path_edits import times_of
from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.stop_criteria import Stop, while_in_time
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import judge
from railplanner.rules.rulebook import rulebook_for
from railplanner.rules.wished_paths import wished_paths
from railplanner.solvers.envelope import Envelope, common_unit, envelope_of
from railplanner.solvers.path_search import objective_weights, records
from railplanner.solvers.path_search.layout_builder import lay_out
from railplanner.solvers.path_search.records import Array
from railplanner.solvers.path_search.router import Router, Survey
from railplanner.solvers.path_search.service_tables import ServiceTables
from railplanner.solvers.path_search.time_grid import Lattice, lattice_of
from railplanner.solvers.search import Search


class Instance:
    def __init__(
        self,
        plan: Plan,
        envelopes: Mapping[str, Envelope],
        held: Mapping[TrainId, TrainPath],
        required: Collection[str] = (),
        stop: Stop | None = None,
    ) -> None:
        """The services with an envelope may move. Optional ones that are `required` are planned as if they must run."""
        self.plan, self.held, self._book = plan, held, rulebook_for(plan)
        self._stop = stop
        everyone = {s.id: envelopes.get(s.id) or envelope_of(plan, s, 0) for s in plan.services}
        unit = common_unit(plan)
        lattices = {name: Lattice(1, *[[0] * len(envelope.times)] * 2) for name, envelope in everyone.items()}
        self.pathless = [name for name, envelope in envelopes.items() if not envelope.is_empty]
        # A graph through the wished times is small and holds them exactly; the later attempts are for when it is empty.
        for attempt in range(3):
            for name in while_in_time(self.pathless, stop):
                lattices[name] = lattice_of(everyone[name], unit, _anchor(plan, plan.service_by_id[name], attempt))
            described = ServiceTables(plan, held, envelopes, required)
            for name, envelope in while_in_time(everyone.items(), stop):
                described.add(envelope, lattices[name])
            self.layout, self.empty = lay_out(described, held)
            self.alone = self.survey(objective_weights.ranked(plan, plan.objectives))
            routable = self.alone.routable
            self.pathless = [name for name in envelopes if not routable[self._book.service_index[name]]]
            if not any(not envelopes[name].is_empty for name in self.pathless):
                break
        self.layout.services["is_open"] &= routable
        self.held_schedule = self._schedule(held.values())

    @classmethod
    def of(cls, search: Search, required: Collection[str] = ()) -> "Instance":
        return cls(search.plan, search.envelopes, search.held, required, search.stop)

    def survey(self, weights: Array) -> Survey:
        """Raises Abandoned if a large project runs out of time."""
        router = Router(self.layout, self.empty, 0)
        router.work.weights[:] = weights
        return router.survey(self._stop)

    def router(self, seed: int) -> Router:
        """A thread's own state, aimed at the objectives and with the held trains placed."""
        router = Router(self.layout, self.empty, seed)
        router.aim(
            objective_weights.ranked(self.plan, self.plan.objectives),
            objective_weights.ranking(self.plan.objectives),
            self.alone.scores,
        )
        router.load(self.held_schedule)
        return router

    def schedule_of(self, timetable: Timetable) -> Array:
        """The held paths, and the services that may move as far as they keep their own rules in that timetable."""
        verdict = judge(self.plan, timetable)
        movable = {self.plan.services[number].id for number in np.flatnonzero(self.layout.services["is_open"])}
        usable = movable - verdict.services_at_fault
        kept = (path for path in verdict.table.paths if path.service in usable)
        return self._schedule([*kept, *self.held.values()])

    def _schedule(self, paths: Collection[TrainPath]) -> Array:
        network, layout = self._book.network, self.layout
        schedule = np.full((len(self.empty.rows), 5), -1, np.int32)
        for path in paths:
            service = self.plan.service_by_id[path.service]
            train = layout.services["train"][self._book.service_index[path.service]] + path.number - 1
            tracks = map(network.track_index.get, zip(path.locations, path.tracks, strict=True), repeat(-1))
            legs = zip(path.locations, path.locations[1:], service.call_types(), path.links, strict=False)
            links = [network.link_index[leg[3]] if self.plan.ways(*leg) else -1 for leg in legs]
            first = self.empty.trains["row"][train]
            columns = [path.arrivals, path.departures, path.stops, list(tracks), [*links, -1]]
            schedule[first : first + len(path.locations)] = np.array(columns).T
        return schedule

    def timetable_of(self, schedule: Array) -> Timetable:
        track_names = {index: track for (_, track), index in self._book.network.track_index.items()} | {-1: ""}
        link_names = [*(link.id for link in self.plan.links), ""]
        arrivals, departures, stops, tracks, links = schedule.T.tolist()
        paths, first = [], 0
        for service, route in zip(self.plan.services, self._book.routes, strict=True):
            for number in range(1, service.count + 1):
                rows, first = slice(first, first + len(route)), first + len(route)
                if schedule[rows.start, records.STOP] >= 0:
                    path = TrainPath(
                        service=service.id,
                        number=number,
                        locations=route,
                        arrivals=tuple(arrivals[rows]),
                        departures=tuple(departures[rows]),
                        stops=tuple(map(bool, stops[rows])),
                        tracks=tuple(map(track_names.__getitem__, tracks[rows])),
                        links=tuple(map(link_names.__getitem__, links[rows])),
                    )
                    paths.append(path)
        return Timetable(paths=tuple(paths))


def _anchor(plan: Plan, service: Service, attempt: int) -> list[int] | None:
    if attempt == 2:
        return None
    if attempt == 1 and service.status != "fixed":
        service = replace(service, calls=tuple(replace(call, wish_arr=None, wish_dep=None) for call in service.calls))
    return times_of(wished_paths(plan, replace(service, count=1))[0])
