"""A new id for a record, carried to everything that refers to it."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from msgspec.structs import asdict

from railplanner.editing.records import P, changed, mapped
from railplanner.editing.unique_names import require_unused
from railplanner.model.capacity import CapacityData, StationInputs, TurnoutGroup
from railplanner.model.infrastructure import Closure, Corridor, Link, Location, Track, TrainType
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.record import Record, is_table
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

    @property
    def table(self) -> str:
        return "train_types" if self.kind == "type" else f"{self.kind}s"

    @property
    def noun(self) -> str:
        return "train type" if self.kind == "type" else self.kind

    def ids_in(self, plan: Plan) -> set[str]:
        """Those of the records of its kind."""
        owner = plan.location_by_id.get(self.location) if self.kind == "track" else plan
        return {record.id for record in getattr(owner, self.table, ())}

    def apply(self, plan: P) -> P:
        """Approvals stay as they were signed, and `variants/propagation.py` does the variants."""
        if self.old == self.new or self.old not in self.ids_in(plan):
            return plan
        require_unused(self.new, self.ids_in(plan), self.noun)
        tables = {name: value for name, value in asdict(plan).items() if is_table(value)}
        after = changed(plan, **{name: mapped(records, self.record) for name, records in tables.items()})
        if not isinstance(after, Project):
            return after
        publishing = after.publishing
        return changed(
            after,
            timetable=after.timetable and self.timetable(after.timetable),
            study=after.study and self._study(after.study),
            capacity=after.capacity and self._capacity(after.capacity),
            publishing=publishing
            and changed(publishing, unpublished_types=self._all("type", publishing.unpublished_types)),
        )

    def record(self, record: Record) -> Record:
        match record:
            case TrainType():
                return self._train_type(record)
            case Location():
                return self._location(record)
            case Link():
                return self._link(record)
            case Closure():
                return self._closure(record)
            case Corridor():
                return changed(record, locations=self._all("location", record.locations))
            case Service():
                return self._service(record)
            case Tie():
                return self._tie(record)
        return record

    def timetable(self, timetable: Timetable) -> Timetable:
        return changed(timetable, paths=mapped(timetable.paths, self._path))

    def id_for(self, kind: Kind, name: Name, at: str | None = "") -> Name:
        return self.new if (kind, name, at) == (self.kind, self.old, self.location) else name

    def _all(self, kind: Kind, names: tuple[str, ...], at: str = "") -> tuple[str, ...]:
        if kind != self.kind or self.old not in names:
            return names
        return tuple([self.id_for(kind, name, at) for name in names])

    def _train_type(self, train_type: TrainType) -> TrainType:
        new_id = self.id_for("type", train_type.id)
        return changed(train_type, id=new_id, name=new_id if train_type.name == train_type.id else train_type.name)

    def _location(self, location: Location) -> Location:
        def track(track: Track) -> Track:
            extra = track.extra_run
            if isinstance(extra, dict):
                extra = {self.id_for("type", name): seconds for name, seconds in extra.items()}
            return changed(track, id=self.id_for("track", track.id, location.id), extra_run=extra)

        new_id = self.id_for("location", location.id)
        name = new_id if location.name == location.id else location.name
        return changed(location, id=new_id, name=name, tracks=mapped(location.tracks, track))

    def _link(self, link: Link) -> Link:
        return changed(
            link,
            id=self.id_for("link", link.id),
            from_location=self.id_for("location", link.from_location),
            to_location=self.id_for("location", link.to_location),
            runs=mapped(link.runs, lambda run: changed(run, type=self.id_for("type", run.type))),
            headways=mapped(
                link.headways,
                lambda h: changed(h, lead=self.id_for("type", h.lead), follow=self.id_for("type", h.follow)),
            ),
        )

    def _closure(self, closure: Closure) -> Closure:
        return changed(
            closure,
            link=self.id_for("link", closure.link),
            location=self.id_for("location", closure.location),
            track=self.id_for("track", closure.track, closure.location),
        )

    def _service(self, service: Service) -> Service:
        if self.kind == "service":
            return changed(service, id=self.id_for("service", service.id))
        return changed(service, type=self.id_for("type", service.type), calls=mapped(service.calls, self._call))

    def _call(self, call: Call) -> Call:
        if self.old not in (call.at, call.link, call.type) and call.at != self.location:
            return call
        return changed(
            call,
            at=self.id_for("location", call.at),
            tracks=call.tracks and self._all("track", call.tracks, call.at),
            link=self.id_for("link", call.link),
            type=self.id_for("type", call.type),
        )

    def _tie(self, tie: Tie) -> Tie:
        def end(end: TieEnd) -> TieEnd:
            return changed(end, service=self.id_for("service", end.service), at=self.id_for("location", end.at))

        return changed(tie, source=end(tie.source), target=end(tie.target))

    def _path(self, path: TrainPath) -> TrainPath:
        if self.kind == "track":
            places = zip(path.tracks, path.locations, strict=True)
            return changed(path, tracks=tuple([self.id_for("track", track, at) for track, at in places]))
        return changed(
            path,
            service=self.id_for("service", path.service),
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
                location=self.id_for("location", inputs.location),
                groups=inputs.groups and mapped(inputs.groups, group),
            )

        types = mapped(capacity.types, lambda inputs: changed(inputs, type=self.id_for("type", inputs.type)))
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
