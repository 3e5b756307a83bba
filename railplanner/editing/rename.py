"""A new id for a record, carried to everything that refers to it."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal, TypeVar

from railplanner.editing.records import P, changed, mapped
from railplanner.editing.unique_names import require_unused
from railplanner.model.capacity import CapacityData, StationInputs, TurnoutGroup
from railplanner.model.infrastructure import Closure, Link, Location, Track, TrainType
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call, Service, Tie, TieEnd
from railplanner.model.study import Study
from railplanner.model.timetable import Timetable, TrainPath

Kind = Literal["type", "location", "track", "link", "service"]
Name = TypeVar("Name", str, str | None)


@dataclass(frozen=True)
class Rename:
    kind: Kind
    old: str
    new: str
    location: str = ""
    """Where a track lies."""

    def require_free(self, plan: Plan) -> None:
        place = plan.location_by_id.get(self.location)
        taken: dict[Kind, Container[str]] = {
            "type": plan.type_by_id,
            "location": plan.location_by_id,
            "track": {track.id: track for track in place.tracks} if place else {},
            "link": plan.link_by_id,
            "service": plan.service_by_id,
        }
        require_unused(self.new, taken[self.kind], "train type" if self.kind == "type" else self.kind)

    def plan(self, plan: P) -> P:
        """Approvals stay as they were signed, and the variants have `renamed_everywhere`."""
        after = changed(
            plan,
            train_types=mapped(plan.train_types, self._train_type),
            locations=mapped(plan.locations, self._location),
            links=mapped(plan.links, self._link),
            closures=mapped(plan.closures, self._closure),
            services=mapped(plan.services, self._service),
            ties=mapped(plan.ties, self._tie),
        )
        if not isinstance(after, Project):
            return after
        publishing = after.publishing
        return changed(
            after,
            corridors=mapped(after.corridors, lambda c: changed(c, locations=self._all("location", c.locations))),
            timetable=after.timetable and self.timetable(after.timetable),
            study=after.study and self._study(after.study),
            capacity=after.capacity and self._capacity(after.capacity),
            publishing=publishing
            and changed(publishing, unpublished_types=self._all("type", publishing.unpublished_types)),
        )

    def timetable(self, timetable: Timetable) -> Timetable:
        return changed(timetable, paths=mapped(timetable.paths, self._path))

    def _one(self, kind: Kind, name: Name, at: str | None = "") -> Name:
        return self.new if (kind, name, at) == (self.kind, self.old, self.location) else name

    def _all(self, kind: Kind, names: tuple[str, ...], at: str = "") -> tuple[str, ...]:
        if kind != self.kind or self.old not in names:
            return names
        return tuple([self._one(kind, name, at) for name in names])

    def _train_type(self, train_type: TrainType) -> TrainType:
        new_id = self._one("type", train_type.id)
        return changed(train_type, id=new_id, name=new_id if train_type.name == train_type.id else train_type.name)

    def _location(self, location: Location) -> Location:
        def track(track: Track) -> Track:
            extra = track.extra_run
            if isinstance(extra, dict):
                extra = {self._one("type", name): seconds for name, seconds in extra.items()}
            return changed(track, id=self._one("track", track.id, location.id), extra_run=extra)

        new_id = self._one("location", location.id)
        name = new_id if location.name == location.id else location.name
        return changed(location, id=new_id, name=name, tracks=mapped(location.tracks, track))

    def _link(self, link: Link) -> Link:
        return changed(
            link,
            id=self._one("link", link.id),
            from_location=self._one("location", link.from_location),
            to_location=self._one("location", link.to_location),
            runs=mapped(link.runs, lambda run: changed(run, type=self._one("type", run.type))),
            headways=mapped(
                link.headways, lambda h: changed(h, lead=self._one("type", h.lead), follow=self._one("type", h.follow))
            ),
        )

    def _closure(self, closure: Closure) -> Closure:
        return changed(
            closure,
            link=self._one("link", closure.link),
            location=self._one("location", closure.location),
            track=self._one("track", closure.track, closure.location),
        )

    def _service(self, service: Service) -> Service:
        if self.kind == "service":
            return changed(service, id=self._one("service", service.id))
        return changed(service, type=self._one("type", service.type), calls=mapped(service.calls, self._call))

    def _call(self, call: Call) -> Call:
        if self.old not in (call.at, call.link, call.type) and call.at != self.location:
            return call
        return changed(
            call,
            at=self._one("location", call.at),
            tracks=call.tracks and self._all("track", call.tracks, call.at),
            link=self._one("link", call.link),
            type=self._one("type", call.type),
        )

    def _tie(self, tie: Tie) -> Tie:
        def end(end: TieEnd) -> TieEnd:
            return changed(end, service=self._one("service", end.service), at=self._one("location", end.at))

        return changed(tie, source=end(tie.source), target=end(tie.target))

    def _path(self, path: TrainPath) -> TrainPath:
        if self.kind == "track":
            places = zip(path.tracks, path.locations, strict=True)
            return changed(path, tracks=tuple([self._one("track", track, at) for track, at in places]))
        return changed(
            path,
            service=self._one("service", path.service),
            locations=self._all("location", path.locations),
            links=self._all("link", path.links),
        )

    def _capacity(self, capacity: CapacityData) -> CapacityData:
        def station(inputs: StationInputs) -> StationInputs:
            def group(own: TurnoutGroup) -> TurnoutGroup:
                return changed(
                    own, links=self._all("link", own.links), tracks=self._all("track", own.tracks, inputs.location)
                )

            return changed(
                inputs,
                location=self._one("location", inputs.location),
                groups=inputs.groups and mapped(inputs.groups, group),
            )

        types = mapped(capacity.types, lambda inputs: changed(inputs, type=self._one("type", inputs.type)))
        return changed(capacity, stations=mapped(capacity.stations, station), types=types)

    def _study(self, study: Study) -> Study:
        saturation, investment = study.saturation, study.investment
        return changed(
            study,
            saturation=saturation and changed(saturation, services=self._all("service", saturation.services)),
            investment=investment
            and changed(
                investment,
                candidates=mapped(
                    investment.candidates, lambda c: changed(c, locations=self._all("location", c.locations))
                ),
            ),
        )
