"""More room on a line: a second track for a section, and a passing loop at a location."""

from msgspec.structs import replace

from railplanner.editing.records import P, changed, mapped, spliced, with_each_call, with_each_path
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.unique_names import unused_name
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Direction, Link, Location, Track
from railplanner.model.plan import Plan
from railplanner.model.services import Call, Service
from railplanner.model.timetable import TrainPath

LOOP_EXTRA_RUN = 30
_OPPOSITE: dict[Direction | None, Direction | None] = {"forward": "backward", "backward": "forward", None: None}


def is_double(plan: Plan, link: Link) -> bool:
    """Whether it is one-way, with another link for the trains that run the other way."""
    others = plan.links_between(link.from_location, link.to_location)
    return link.one_way and any(other.from_location == link.to_location or not other.one_way for other in others)


def new_link_id(plan: Plan, start: str, end: str) -> str:
    wanted = f"{start}-{end}"
    # Counting on from a name that ends in a number would spell another location's name.
    return unused_name(f"{wanted} 2", plan.link_by_id) if wanted in plan.link_by_id else wanted


def turned(link: Link) -> Link:
    """The same line track, described from its other end."""
    opposite = link.opposite_headway
    return replace(
        link,
        from_location=link.to_location,
        to_location=link.from_location,
        sides=(link.sides[1], link.sides[0]),
        opposite_headway=opposite if isinstance(opposite, int) else (opposite[1], opposite[0]),
        runs=mapped(link.runs, lambda run: changed(run, direction=_OPPOSITE[run.direction])),
        headways=mapped(link.headways, lambda rule: changed(rule, direction=_OPPOSITE[rule.direction])),
    )


def double_section(plan: P, link_id: str) -> P:
    """Two one-way links in place of one. A one-track location inside the double track gets its second track too."""
    link = plan.link_by_id[link_id]
    start, end = link.from_location, link.to_location
    if is_double(plan, link):
        raise InputError(f"{plan.link_name(link_id)} already has a track each way. Choose a single-track section.")
    back = _one_way(replace(turned(link), id=new_link_id(plan, end, start)))
    if link.one_way and not back.runs:
        back = replace(back, runs=_one_way(link).runs)
    links = spliced(plan.links, plan.links.index(link), _one_way(link), back)
    closures = [replace(closure, link=back.id) for closure in plan.closures if closure.link == link_id]

    def return_call(call: Call) -> Call:
        return replace(call, link=back.id) if call.link == link_id and call.at == end else call

    def return_path(path: TrainPath) -> TrainPath:
        if link_id not in path.links:
            return path
        legs = zip(path.locations, path.links, strict=True)
        return changed(path, links=tuple([back.id if leg == (end, link_id) else leg[1] for leg in legs]))

    locations = mapped(plan.locations, lambda place: _widened(place, links) if place.id in link.ends else place)
    after = changed(plan, links=links, locations=locations, closures=(*plan.closures, *closures))
    return with_each_path(with_each_call(after, return_call), return_path)


def _one_way(link: Link) -> Link:
    found = (link.run_for(name, "forward") for name in dict.fromkeys(run.type for run in link.runs))
    runs = tuple(changed(run, direction=None) for run in found if run)
    headways = tuple(changed(rule, direction=None) for rule in link.headways if rule.direction != "backward")
    return changed(link, one_way=True, opposite_headway=0, runs=runs, headways=headways)


def _widened(location: Location, links: tuple[Link, ...]) -> Location:
    own = [link for link in links if location.id in (link.from_location, link.to_location)]
    inside = len(location.tracks) == 1 and len(own) > 2 and all(link.one_way for link in own)
    return replace(location, tracks=(*location.tracks, new_track(location))) if inside else location


def new_track(location: Location, extra_run: int = 0) -> Track:
    name = unused_name(str(len(location.tracks) + 1), {track.id for track in location.tracks})
    return Track(id=name, extra_run=extra_run)


def add_loop(plan: P, location_id: str) -> P:
    """One more track, open to every train. Where trains could not meet before, those that pass may now wait."""
    location = plan.location_by_id[location_id]
    if not location.tracks:
        raise InputError(
            f"{location.label} has unlimited room, so trains can meet there already. Give it tracks first."
        )
    loop = new_track(location, LOOP_EXTRA_RUN)

    def opened(service: Service) -> Service:
        def call_opened(call: Call) -> Call:
            if call.at != location_id:
                return call
            if call.mode == "pass" and len(location.tracks) == 1 and service.status != "fixed":
                usual = next((other.dwell for other in service.calls if other.mode == "either"), None)
                call = replace(call, mode="either", dwell=call.dwell or usual)
            return changed(call, tracks=call.tracks and (*call.tracks, loop.id))

        return changed(service, calls=mapped(service.calls, call_opened))

    wider = replace(location, tracks=(*location.tracks, loop))
    locations = spliced(plan.locations, plan.locations.index(location), wider)
    return fit_timetable(plan, changed(plan, locations=locations, services=mapped(plan.services, opened)))
