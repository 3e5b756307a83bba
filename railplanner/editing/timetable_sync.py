"""Keeps the stored timetable in step with edits to the services and the infrastructure."""

from collections.abc import Callable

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
    uses_altered = _uses_altered_network(before, after)
    touched = [s for s in after.services if _affects_paths(before.service_by_id.get(s.id), s) or uses_altered(s)]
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


def _uses_altered_network(before: Plan, after: Plan) -> Callable[[Service], bool]:
    """A test of whether a service uses a part of the infrastructure whose change can alter a path."""
    places, kinds = before.location_by_id, before.type_by_id
    locations = {new.id for new in after.locations if places.get(new.id, new).tracks != new.tracks}
    types = {new.id for new in after.train_types if kinds.get(new.id, new).reverse_time != new.reverse_time}
    legs = set() if before.links is after.links else {leg for leg, _ in _legs_offered(before) ^ _legs_offered(after)}

    def uses_them(service: Service) -> bool:
        route, own_types = service.route, service.call_types()
        own_legs = zip(route, route[1:], own_types, strict=False)
        return not (types.isdisjoint(own_types) and locations.isdisjoint(route) and legs.isdisjoint(own_legs))

    return uses_them if locations or types or legs else lambda _: False


def _legs_offered(plan: Plan) -> set[tuple[tuple[str, str, str], object]]:
    """From, to and train type, each with all that a path takes from the link."""
    return {
        ((here, there, run.type), (link.id, link.from_location, link.sides, run.direction, run.times))
        for link in plan.links
        for here, there in link.both_ways
        if here == link.from_location or not link.one_way
        for run in link.runs
    }
