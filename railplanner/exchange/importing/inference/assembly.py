"""Puts imported services into a project under names that are free, and places new locations on the schematic."""

from collections.abc import Sequence

from msgspec.structs import replace

from railplanner.editing.concept.journey_limits import usual_limit, with_journey_limits
from railplanner.editing.concept.running_wishes import with_running_wishes
from railplanner.editing.concept.usual_terms import usual_terms
from railplanner.editing.network.layout import laid_out
from railplanner.editing.published import with_imported
from railplanner.exchange.importing.inference.services import Planned
from railplanner.exchange.importing.source import ImportTask, Source
from railplanner.model.project import Project
from railplanner.model.services import Service
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.wished_paths import current_timetable, wished_timetable

_SCHEMATIC_GAP = 10.0


def assemble(task: ImportTask, plan: Project, planned: Sequence[Planned], requested: Sequence[Service]) -> Project:
    """`plan` is the base with the new infrastructure."""
    base, source, report = task.base, task.source, task.report
    own = [TrainId(service.id, number) for service in base.services for number in range(1, service.count + 1)]
    own_trains = {base.train_name(train): train for train in own}
    services, paths, retimed = dict(base.service_by_id), list[TrainPath](), []
    renamed: dict[str, str] = {}

    def add(service: Service) -> Service:
        name, copy = service.id, 1
        while name in services:
            name = f"{service.id} ({(copy := copy + 1)})"
        renamed.setdefault(service.id, name)
        services[name] = replace(service, id=name)
        return services[name]

    for service, trains in planned:
        twins = [own_trains.pop(service.train_name(path.number), None) for path in trains]
        if all(twin and base.service_by_id[twin.service].route == service.route for twin in twins):
            paths += [replace(p, service=t.service, number=t.number) for p, t in zip(trains, twins, strict=True) if t]
            retimed.append(service.id)
        else:
            name = add(service).id
            paths += trains if name == service.id else [replace(path, service=name) for path in trains]
    published = list(paths)
    everywhere = usual_terms(tuple(services.values())).is_imported
    requests = tuple([add(with_running_wishes(plan, service, everywhere=everywhere)) for service in requested])
    paths += wished_timetable(replace(plan, services=requests, ties=())).paths
    report.assume("Trains that the project has already, by name and route, take the imported times", retimed)
    numbered = (name for name in services if name not in base.service_by_id and name not in renamed)
    report.assume("A number after names that are taken", numbered)
    ties = [
        replace(tie, source=replace(tie.source, service=ends[0]), target=replace(tie.target, service=ends[1]))
        for tie in source.ties
        if len(ends := [renamed[end.service] for end in (tie.source, tie.target) if end.service in renamed]) == 2
    ]
    has_times = bool(planned) or base.timetable is not None
    timetable: Timetable | None = current_timetable(base).with_paths(paths) if has_times else None
    project = replace(plan, services=tuple(services.values()), ties=(*base.ties, *ties), timetable=timetable)
    project = with_journey_limits(project, {service.id: usual_limit(project, service) for service in requests})
    project = _placed(project, base, source)
    return with_imported(project, published) if published and not base.services else project


def _placed(project: Project, base: Project, source: Source) -> Project:
    """The open project's locations stay where they are, and new ones go beside a neighbour or below them all."""
    if len(project.locations) == len(base.locations):
        return project
    if not base.locations:
        return project if all(place.position for place in source.places.values()) else laid_out(project)
    drawn = laid_out(project)
    added = drawn.locations[len(base.locations) :]
    shift = (0.0, max(place.y for place in base.locations) + _SCHEMATIC_GAP - min(place.y for place in added))
    for link in project.links[len(base.links) :]:
        if own := base.location_by_id.get(link.from_location) or base.location_by_id.get(link.to_location):
            shift = (own.x - drawn.location_by_id[own.id].x, own.y - drawn.location_by_id[own.id].y)
            break
    new = (replace(place, x=place.x + shift[0], y=place.y + shift[1]) for place in added)
    return replace(project, locations=(*base.locations, *new))
