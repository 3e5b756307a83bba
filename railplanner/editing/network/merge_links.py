"""Takes a location out of a line and makes one section of the two beside it."""

from msgspec.structs import replace

from railplanner.editing.concept.service_fields import with_fitting_ties
from railplanner.editing.network.sections import new_link_id, turned
from railplanner.editing.records import changed, mapped, spliced
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.model.infrastructure import Closure, Direction, Link, Run
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service


def merge_links(project: Project, location: str) -> Project:
    """With links past the location, which the trains that ran through it now take. Its own links are still there.

    Nothing changes at a terminus or a junction.
    """
    own = [link for link in project.links if location in link.ends]
    neighbours = list(project.neighbours[location])
    if len(neighbours) != 2:
        return project
    after = project
    for first, second in _pairs(own, location, neighbours[0], neighbours[1]):
        link = _joined(first, second, new_link_id(after, first.from_location, second.to_location))
        position = next(index for index, other in enumerate(after.links) if other.id == first.id)
        closures = dict.fromkeys((c.start, c.end) for c in project.closures if c.link in (first.id, second.id))
        after = changed(
            after,
            links=spliced(after.links, position, link, after.links[position]),
            closures=(*after.closures, *(Closure(start=start, end=end, link=link.id) for start, end in closures)),
        )
    after = changed(after, services=mapped(after.services, lambda service: _skipping(after, service, location)))
    return fit_timetable(project, with_fitting_ties(project, after))


def _pairs(links: list[Link], location: str, one: str, other: str) -> list[tuple[Link, Link]]:
    """A link into the location and one out of it, for each line track that runs through."""

    def running(start: str, end: str) -> list[Link]:
        facing = (link if link.from_location == start or link.one_way else turned(link) for link in links)
        return [link for link in facing if (link.from_location, link.to_location) == (start, end)]

    there = list(zip(running(one, location), running(location, other), strict=False))
    back = list(zip(running(other, location), running(location, one), strict=False))
    if back and not all(first.one_way and second.one_way for first, second in there):
        # Single track on either side makes the whole section single.
        return [(replace(first, one_way=False), replace(second, one_way=False)) for first, second in there]
    return there + back


def _joined(first: Link, second: Link, name: str) -> Link:
    one_way = first.one_way or second.one_way
    runs: list[Run] = []
    for train_type in dict.fromkeys(run.type for run in first.runs):
        forward = _joined_run(first, second, train_type, "forward")
        backward = forward if one_way else _joined_run(second, first, train_type, "backward")
        if forward and forward == backward:
            runs.append(forward)
        else:
            runs += [replace(run, direction=way) for run, way in ((forward, "forward"), (backward, "backward")) if run]
    at_start, at_end = first.opposite_headway_after("backward"), second.opposite_headway_after("forward")
    return replace(
        first,
        id=name,
        to_location=second.to_location,
        km=round(first.km + second.km, 3),
        one_way=one_way,
        sides=(first.sides[0], second.sides[1]),
        exit_headway=second.exit_headway,
        opposite_headway=at_start if at_start == at_end else (at_start, at_end),
        runs=tuple(runs),
    )


def _joined_run(first: Link, second: Link, train_type: str, direction: Direction) -> Run | None:
    one, other = first.run_for(train_type, direction), second.run_for(train_type, direction)
    if one is None or other is None:
        return None
    # The modes at the outer ends are kept, with a pass where the two meet.
    modes = [(2 * starts, halts) for starts in (0, 1) for halts in (0, 1)]
    return changed(
        one,
        direction=None,
        times=tuple(one.times[a] + other.times[b] for a, b in modes),
        energy=one.energy and other.energy and tuple(round(one.energy[a] + other.energy[b], 3) for a, b in modes),
        energy_slope=round((one.energy_slope + other.energy_slope) / 2, 6),
    )


def _skipping(project: Project, service: Service, location: str) -> Service:
    calls, types = service.calls, service.call_types()
    for index in range(len(calls) - 2, 0, -1):
        before, call, following = calls[index - 1 : index + 2]
        if call.at == location and project.ways(before.at, following.at, types[index - 1]):
            following = changed(following, type=following.type or call.type)
            calls = (*calls[: index - 1], merged_leg(before, call), following, *calls[index + 2 :])
    return changed(service, calls=calls)


def merged_leg(before: Call, skipped: Call) -> Call:
    """The leg from `before` now reaches past the skipped call, and has the room of both legs."""
    run = reserve = None
    if before.run and skipped.run and skipped.mode == "pass":
        run = min(before.run[0] + skipped.run[0], MAX_SECONDS), min(before.run[1] + skipped.run[1], MAX_SECONDS)
    if before.max_reserve is not None and skipped.max_reserve is not None:
        reserve = min(before.max_reserve + skipped.max_reserve, MAX_SECONDS)
    return changed(before, link=None, run=run, max_reserve=reserve)
