"""Changes to the service concept that make it agree with what the planner has done by hand."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import product

from msgspec.structs import replace

from railplanner.editing.concept.journey_limits import journey_limits, with_journey_limits
from railplanner.editing.concept.time_shift import first_departure, shift_services, shifted_service
from railplanner.editing.free_slots import with_free_tracks
from railplanner.editing.path_edits import changed_alike, least_run, times_of
from railplanner.editing.records import changed, spliced, with_each_path
from railplanner.editing.unique_names import unused_name
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call, Service, Tie
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import Verdict
from railplanner.rules.wished_paths import current_timetable, wished_paths

Span = tuple[int, int]


def group_of(plan: Plan, train: TrainId) -> list[TrainId]:
    return [TrainId(train.service, number) for number in range(1, plan.service_by_id[train.service].count + 1)]


def with_groups_moved_alike(before: Timetable, after: Verdict, moved: Collection[TrainId]) -> Verdict:
    """The trains of each group that were left behind get the same change, on top of their own earlier ones."""
    plan, now = after.plan, after.timetable.by_train
    leads = {train.service: train for train in moved}
    followers = [
        changed_alike(plan, now[train], before.by_train[lead], now[lead])
        for lead in leads.values()
        for train in group_of(plan, lead)
        if train not in moved
    ]
    return with_free_tracks(after, followers) if followers else after


def relax_constraints(project: Project, before: Timetable, services: Collection[str]) -> Project:
    """Those services' windows, fixed times and upper limits, moved or widened to admit their trains as they now run."""
    now = current_timetable(project).by_train

    def relaxed(service: Service) -> Service:
        trains = group_of(project, TrainId(service.id, 1))
        paths = [now[train] for train in trains]
        service = _with_windows_widened(service, paths, [before.by_train.get(path.train, path) for path in paths])
        types = service.call_types()
        calls = [_with_limits_raised(project, service, index, paths, name) for index, name in enumerate(types)]
        return replace(service, calls=tuple(calls))

    def longest_journey(name: str) -> int:
        return max(path.arrivals[-1] - path.departures[0] for path in now.values() if path.service == name)

    limits = journey_limits(project)
    longer = {name: taken for name in services if name in limits and (taken := longest_journey(name)) > limits[name]}
    after = replace(project, services=tuple(relaxed(s) if s.id in services else s for s in project.services))
    return with_journey_limits(after, longer)


def in_slot(project: Project, timetable: Timetable, paths: Sequence[TrainPath]) -> Project:
    """With that timetable and one service on these paths, to which its windows and wishes move."""
    service = project.service_by_id[paths[0].service]
    shift = paths[0].departures[0] - first_departure(service)
    moved = shift_services(project, {service.id: shift})
    wished = Timetable(paths=tuple(wished_paths(moved, moved.service_by_id[service.id])))
    return relax_constraints(replace(moved, timetable=timetable.with_paths(paths)), wished, {service.id})


def detach_trains(project: Project, before: Timetable, trains: Iterable[TrainId]) -> tuple[Project, list[TrainId]]:
    """Each train as a service of its own that admits its path, and the trains' new names."""
    renamed = []
    # From the last train down, so that the numbers still to come stay as they are.
    for train in sorted(trains, reverse=True):
        was = before.by_train[train]
        project, name = _detached(project, train)
        project = relax_constraints(project, Timetable(paths=(replace(was, service=name, number=1),)), {name})
        renamed.append(TrainId(name, 1))
    return project, renamed


def _detached(project: Project, train: TrainId) -> tuple[Project, str]:
    """A group has no gaps, so it falls into the trains before, the train itself, and those after."""
    service, number = project.service_by_id[train.service], train.number
    if service.count == 1:
        return project, service.id
    own = unused_name(f"{service.id}/{number}", project.service_by_id)
    later = unused_name(f"{service.id} (later)", project.service_by_id) if number > 1 else service.id
    named = (
        (service.id, range(1, number)),
        (own, range(number, number + 1)),
        (later, range(number + 1, service.count + 1)),
    )
    parts = {name: numbers for name, numbers in named if numbers}
    own_parts = (_part(service, name, numbers) for name, numbers in parts.items())
    services = spliced(project.services, project.services.index(service), *own_parts)
    new_train = {old: (name, new) for name, numbers in parts.items() for new, old in enumerate(numbers, 1)}

    def renumbered(path: TrainPath) -> TrainPath:
        name, new = new_train[path.number] if path.service == service.id else path.train
        return changed(path, service=name, number=new)

    ties = tuple(split for tie in project.ties for split in _split_tie(project, tie, service.id, parts))
    after = replace(project, services=services, ties=ties, timetable=current_timetable(project))
    return with_each_path(after, renumbered), own


def _part(service: Service, name: str, numbers: range) -> Service:
    shifted = shifted_service(service, (numbers.start - 1) * service.period)
    return replace(shifted, id=name, count=len(numbers), period=service.period if len(numbers) > 1 else 0)


def _split_tie(plan: Plan, tie: Tie, service: str, parts: dict[str, range]) -> Iterator[Tie]:
    if service not in (tie.source.service, tie.target.service):
        yield tie
        return
    sources, targets = (
        parts if name == service else {name: range(1, plan.service_by_id[name].count + 1)}
        for name in (tie.source.service, tie.target.service)
    )
    for (source, mine), (target, theirs) in product(sources.items(), targets.items()):
        ends = {"source": replace(tie.source, service=source), "target": replace(tie.target, service=target)}
        split = replace(tie, **ends, offset=tie.offset + mine.start - theirs.start)
        if split.pairs(len(mine), len(theirs)):
            yield split


def _with_windows_widened(service: Service, paths: Sequence[TrainPath], earlier: Sequence[TrainPath]) -> Service:
    now, was = (
        list(zip(*(times_of(path.shifted((1 - path.number) * service.period)) for path in each), strict=True))
        for each in (paths, earlier)
    )
    windows = [window for call in service.calls for window in (call.arr, call.dep)]
    wishes = [wish for call in service.calls for wish in (call.wish_arr, call.wish_dep)]
    if service.status != "fixed" and all(_widened(w, times) == w for w, times in zip(windows, now, strict=True)):
        return service
    for event, (times, old_times) in enumerate(zip(now, was, strict=True)):
        # What the whole group has moved by; a train that went further only widens the window.
        shift = min((time - old for time, old in zip(times, old_times, strict=True)), key=abs)
        if window := windows[event]:
            windows[event] = _widened((window[0] + shift, window[1] + shift), times)
        if (wish := wishes[event]) is not None:
            wishes[event] = times[0] if service.status == "fixed" else wish + shift
    calls = [
        replace(call, arr=windows[2 * i], dep=windows[2 * i + 1], wish_arr=wishes[2 * i], wish_dep=wishes[2 * i + 1])
        for i, call in enumerate(service.calls)
    ]
    return replace(service, calls=tuple(calls))


def _with_limits_raised(plan: Plan, service: Service, index: int, paths: Sequence[TrainPath], train_type: str) -> Call:
    call = service.calls[index]
    stays = [path.departures[index] - path.arrivals[index] for path in paths if path.stops[index]]
    passes = [path.departures[index] - path.arrivals[index] for path in paths if not path.stops[index]]
    call = replace(call, dwell=_raised(call.dwell, stays), pass_time=_raised(call.pass_time, passes))
    if call.tracks:
        call = replace(call, tracks=tuple(dict.fromkeys([*call.tracks, *(path.tracks[index] for path in paths)])))
    if index == len(service.calls) - 1:
        return call
    taken = [path.arrivals[index + 1] - path.departures[index] for path in paths]
    reserves = [time - least_run(plan, path, index, train_type) for time, path in zip(taken, paths, strict=True)]
    most = None if call.max_reserve is None else max(call.max_reserve, *reserves)
    return replace(call, run=_raised(call.run, taken), max_reserve=most)


def _widened(span: Span | None, values: Sequence[int]) -> Span | None:
    return span and (min(span[0], *values), max(span[1], *values))


def _raised(span: Span | None, values: Sequence[int]) -> Span | None:
    return span and (span[0], max([span[1], *values]))
