"""New train types, locations and links, each ready for use."""

import math
from collections.abc import Mapping
from statistics import median

from msgspec.structs import replace

from railplanner.editing.network.link_sides import sides_for
from railplanner.editing.network.running_times import Performance, estimated_run, performance_of
from railplanner.editing.network.sections import new_link_id, turned
from railplanner.editing.records import P, changed, mapped
from railplanner.editing.unique_names import require_unused
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Link, Location, Track, TrainType
from railplanner.model.plan import Plan

USUAL_HEADWAY = 180
USUAL_SPACING = 10.0
_USUAL_OPPOSITE_HEADWAY = 60
_FIRST_TYPE = "Regional"


def add_train_type(plan: P, name: str) -> P:
    """It may use every link, at times estimated for a regional train until it is given its own performance."""
    require_unused(name, plan.type_by_id, "train type")
    performance = Performance()
    links = mapped(plan.links, lambda link: replace(link, runs=(*link.runs, estimated_run(name, performance, link.km))))
    return changed(plan, train_types=(*plan.train_types, TrainType(id=name, **performance._asdict())), links=links)


def add_location(plan: P, name: str, position: tuple[float, float] | None = None, tracks: int = 2) -> P:
    """With no position, it lies to the right of the last one."""
    require_unused(name, plan.location_by_id, "location")
    last = plan.locations[-1] if plan.locations else None
    x, y = position or ((last.x + usual_spacing(plan), last.y) if last else (0.0, 0.0))
    numbered = tuple(Track(id=str(n + 1)) for n in range(tracks))
    location = Location(id=name, name=name, x=round(x, 3), y=round(y, 3), tracks=numbered)
    return changed(plan, locations=(*plan.locations, location))


def move_locations(plan: P, positions: Mapping[str, tuple[float, float]]) -> P:
    def moved(location: Location) -> Location:
        x, y = positions.get(location.id, (location.x, location.y))
        return changed(location, x=round(x, 3), y=round(y, 3))

    return changed(plan, locations=mapped(plan.locations, moved))


def connect(
    plan: P, start: str, end: str, km: float | None = None, *, double: bool = False, headway: int | None = None
) -> P:
    """A section open to every type. With no `km`, it is as long as it looks beside the others."""
    if start == end:
        raise InputError("A link joins two different locations. Choose another one for its end.")
    if not plan.train_types:
        plan = add_train_type(plan, _FIRST_TYPE)
    model = plan.links[-1] if plan.links else None
    link = Link(
        id=new_link_id(plan, start, end),
        from_location=start,
        to_location=end,
        one_way=double,
        sides=sides_for(plan, start, end),
        entry_headway=headway if headway is not None else model.entry_headway if model else USUAL_HEADWAY,
        exit_headway=headway if headway is not None else model.exit_headway if model else USUAL_HEADWAY,
        opposite_headway=0 if double else _USUAL_OPPOSITE_HEADWAY,
    )
    km = apparent_km(plan, link) if km is None else km
    runs = tuple(estimated_run(kind.id, performance_of(plan, kind), km) for kind in plan.train_types)
    link = replace(link, km=km, runs=runs)
    back = [replace(turned(link), id=new_link_id(plan, end, start))] if double else []
    return changed(plan, links=(*plan.links, link, *back))


def apparent_km(plan: Plan, link: Link) -> float:
    if beside := plan.links_between(link.from_location, link.to_location):
        return beside[0].km
    scales = [other.km / drawn for other in plan.links if other.km and (drawn := _drawn_length(plan, other))]
    return max(0.1, round(_drawn_length(plan, link) * median(scales or [1.0]), 1))


def usual_spacing(plan: Plan) -> float:
    """The distance between neighbours in the schematic, however many tracks join them."""
    sections = {link.ends: link for link in plan.links}
    return median([drawn for link in sections.values() if (drawn := _drawn_length(plan, link))] or [USUAL_SPACING])


def _drawn_length(plan: Plan, link: Link) -> float:
    start, end = plan.location_by_id[link.from_location], plan.location_by_id[link.to_location]
    return math.hypot(end.x - start.x, end.y - start.y)
