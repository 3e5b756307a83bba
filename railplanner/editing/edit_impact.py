"""Says what else an edit takes with it, so that the planner can think again."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from railplanner.editing.concept.journey_limits import is_journey_limit
from railplanner.model.project import Project
from railplanner.model.services import Tie
from railplanner.rules.breach_messages import name_list

_NAMES_SHOWN = 6


def consequences(before: Project, after: Project, asked_for: Collection[object] = ()) -> list[str]:
    """A sentence for each kind of loss. The records in `asked_for` are those that the planner chose to delete."""
    chosen = {id(record) for record in asked_for}
    gone = [s.id for s in before.services if s.id not in after.service_by_id and id(s) not in chosen]
    altered = [(s, new) for s in before.services if (new := after.service_by_id.get(s.id)) and new is not s]
    shorter = [s.id for s, new in altered if (s.route[0], s.route[-1]) != (new.route[0], new.route[-1])]
    diverted = [s.id for s, new in altered if s.id not in shorter and not set(new.route) <= set(s.route)]
    skipping = [s.id for s, new in altered if s.id not in {*shorter, *diverted} and s.route != new.route]
    loosened = [s.id for s, new in altered if s.route == new.route]
    links = [link for link in before.links if link.id not in after.link_by_id and id(link) not in chosen]
    joined = [link for link in after.links if link.id not in before.link_by_id]
    corridors = {corridor.name: corridor for corridor in after.corridors}
    closed = {(closure.start, closure.end) for closure in after.closures}
    runs = [link for link in before.links if (now := after.link_by_id.get(link.id)) and len(now.runs) < len(link.runs)]
    lists: dict[str, Iterable[str]] = {
        "Services deleted": gone,
        "Services cut back": shorter,
        "Services that take another route": diverted,
        "Services that lose a call": skipping,
        "Services that lose their choice of track or link": loosened,
        "Trains moved to another track": _moved_trains(before, after),
        "Links deleted": (before.link_name(link.id) for link in links),
        "Links that join the line up again": (after.link_name(link.id) for link in joined),
        "Running times deleted on": (before.link_name(link.id) for link in runs),
        "Locations left with unlimited room": (
            place.label for place in after.locations if not place.tracks and before.location_by_id[place.id].tracks
        ),
        "Connections deleted": lost_ties(before, after, asked_for),
        "Possessions deleted": (
            before.link_name(c.link) if c.link else before.location_name(c.location or "")
            for c in before.closures
            if c not in after.closures
            and id(c) not in chosen
            and not (c.link and joined and (c.start, c.end) in closed)
        ),
        "Corridors deleted": (c.name for c in before.corridors if c.name not in corridors),
        "Corridors changed": (c.name for c in before.corridors if corridors.get(c.name, c) != c),
    }
    distinct = {what: list(dict.fromkeys(found)) for what, found in lists.items()}
    return [f"{what}: {name_list(names, _NAMES_SHOWN)}." for what, names in distinct.items() if names]


def lost_ties(before: Project, after: Project, asked_for: Collection[object] = ()) -> list[str]:
    """A tie that has only followed a service to its new end is not lost."""
    kept = Counter((tie.source.service, tie.target.service) for tie in _connections(after))
    chosen = {id(record) for record in asked_for}
    had = Counter((tie.source.service, tie.target.service) for tie in _connections(before) if id(tie) not in chosen)
    return [f"{source} to {target}" for source, target in had - kept]


def _connections(project: Project) -> Iterator[Tie]:
    return (tie for tie in project.ties if not is_journey_limit(project, tie))


def _moved_trains(before: Project, after: Project) -> Iterator[str]:
    if before.timetable and after.timetable and before.locations is not after.locations:
        for path in after.timetable.paths:
            old = before.timetable.by_train.get(path.train)
            if old and old.locations == path.locations and old.tracks != path.tracks:
                yield after.train_name(path.train)
