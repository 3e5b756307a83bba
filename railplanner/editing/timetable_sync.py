"""Keeps the stored timetable in step with edits to the services and the infrastructure."""

from msgspec.structs import replace

from railplanner.editing.path_migration import PathMigration
from railplanner.editing.records import P, changed
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Service
from railplanner.model.timetable import TrainPath
from railplanner.model.validation import plan_faults
from railplanner.rules.wished_paths import wished_paths

_WITHOUT_BEARING_ON_PATHS = dict.fromkeys(("operator", "priority", "days", "value", "foreign"))


def fit_timetable(before: Plan, after: P) -> P:
    """`after` with a path for each of its trains. A rejected optional service stays rejected."""
    if not isinstance(after, Project) or after.timetable is None:
        return after
    if fault := next(plan_faults(after, before), None):
        raise InputError(str(fault))
    affected = _AffectedInfrastructure(before, after)
    touched = [
        service
        for service in after.services
        if _affects_paths(before.service_by_id.get(service.id), service) or affected.is_used_by(service)
    ]
    stored = grouped((path.service, path) for path in after.timetable.paths)
    fitted = {service.id: _fitted(before, after, service, stored[service.id]) for service in touched}
    if all(name in after.service_by_id for name in stored) and all(stored[name] == own for name, own in fitted.items()):
        return after
    paths = tuple([path for name, own in (stored | fitted).items() if name in after.service_by_id for path in own])
    return changed(after, timetable=replace(after.timetable, paths=paths))


def _affects_paths(old: Service | None, new: Service) -> bool:
    blank = _WITHOUT_BEARING_ON_PATHS
    return old is not new and (old is None or replace(old, **blank) != replace(new, **blank))


def _fitted(before: Plan, after: Plan, service: Service, stored: list[TrainPath]) -> list[TrainPath]:
    old = before.service_by_id.get(service.id)
    if old is None:
        return stored or wished_paths(after, service)
    if not stored:
        return [] if service.status == "optional" else wished_paths(after, service)
    migration, known = PathMigration(before, old, after, service), {path.number: path for path in stored}
    paths: list[TrainPath] = []
    for number in range(1, service.count + 1):
        if number in known:
            paths.append(migration.migrated(known[number]))
        elif paths:
            paths.append(replace(paths[-1].shifted(service.period), number=number, pinned=False))
        else:
            paths.append(migration.wish)
    return paths


class _AffectedInfrastructure:
    """The parts of the infrastructure whose change can alter a path."""

    def __init__(self, before: Plan, after: Plan) -> None:
        self._locations = {
            new.id for new in after.locations if (old := before.location_by_id.get(new.id)) and old.tracks != new.tracks
        }
        self._types = {
            new.id
            for new in after.train_types
            if (was := before.type_by_id.get(new.id)) and was.reverse_time != new.reverse_time
        }
        altered = set() if before.links is after.links else _legs_offered(before) ^ _legs_offered(after)
        self._legs = {leg for leg, _ in altered}

    def is_used_by(self, service: Service) -> bool:
        if not (self._types or self._locations or self._legs):
            return False
        route, types = service.route, service.call_types()
        legs = zip(route, route[1:], types, strict=False)
        return not (self._types.isdisjoint(types) and self._locations.isdisjoint(route) and self._legs.isdisjoint(legs))


def _legs_offered(plan: Plan) -> set[tuple[tuple[str, str, str], object]]:
    """From, to and train type, each with all that a path takes from the link."""
    return {
        ((here, there, run.type), (link.id, link.from_location, link.sides, run.direction, run.times))
        for link in plan.links
        for here, there in link.both_ways
        if here == link.from_location or not link.one_way
        for run in link.runs
    }
