"""Deletions, with all that depends on what is deleted. `edit_impact.py` tells the planner beforehand."""

from collections.abc import Callable, Collection, Set
from functools import cache, partial
from itertools import pairwise

from msgspec.structs import replace

from railplanner.editing.concept.reroute import rerouted
from railplanner.editing.concept.routes import find_route
from railplanner.editing.concept.service_fields import with_fitting_ties
from railplanner.editing.network.merge_links import merge_links
from railplanner.editing.records import changed, mapped, with_each_call, without
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Closure, Corridor, Link, Location, Track
from railplanner.model.project import Project
from railplanner.model.services import Call, Service

Detour = Callable[[str, str, str], tuple[str, ...]]


def delete_services(project: Project, ids: Collection[str]) -> Project:
    after = changed(project, services=without(project.services, lambda service: service.id in ids))
    return fit_timetable(project, with_fitting_ties(project, after))


def delete_train_types(project: Project, ids: Collection[str]) -> Project:
    def track(track: Track) -> Track:
        if isinstance(track.extra_run, int):
            return track
        extras = {name: extra for name, extra in track.extra_run.items() if name not in ids}
        return changed(track, extra_run=extras or 0)

    def link(link: Link) -> Link:
        headways = without(link.headways, lambda rule: rule.lead in ids or rule.follow in ids)
        return changed(link, runs=without(link.runs, lambda run: run.type in ids), headways=headways)

    users = {s.id for s in project.services if any(name in ids for name in s.call_types())}
    return changed(
        delete_services(project, users),
        train_types=without(project.train_types, lambda kind: kind.id in ids),
        locations=mapped(project.locations, lambda place: changed(place, tracks=mapped(place.tracks, track))),
        links=mapped(project.links, link),
    )


def delete_tracks(project: Project, tracks: Collection[tuple[str, str]]) -> Project:
    """Each is a location's id and a track's. A call that may use only deleted tracks may then use all."""

    def location(place: Location) -> Location:
        return changed(place, tracks=without(place.tracks, lambda track: (place.id, track.id) in tracks))

    def call(call: Call) -> Call:
        if not call.tracks:
            return call
        return changed(call, tracks=without(call.tracks, lambda name: (call.at, name) in tracks) or None)

    closures = without(project.closures, lambda closure: (closure.location, closure.track) in tracks)
    after = changed(project, locations=mapped(project.locations, location), closures=closures)
    return fit_timetable(project, with_each_call(after, call))


def delete_network(project: Project, locations: Collection[str] = (), links: Collection[str] = ()) -> Project:
    """The line closes up behind locations that it only ran through."""
    dead_ends = _dead_ends(project, locations)
    cut = {link.id for link in project.links if link.id in links and not link.ends.issubset(locations)}
    project = _without(project, dead_ends, cut)
    for location in locations:
        if location not in dead_ends:
            project = _without(merge_links(project, location), {location})
    return project


def _dead_ends(project: Project, locations: Collection[str]) -> set[str]:
    """Those of the locations that lead nowhere but to each other, and so can all go at once."""
    dead: set[str] = set()
    while more := {at for at in locations if at not in dead and len(project.neighbours[at].keys() - dead) < 2}:
        dead |= more
    return dead


def _without(project: Project, locations: Set[str], links: Set[str] = frozenset()) -> Project:
    kept = without(project.links, lambda link: link.id in links or not locations.isdisjoint(link.ends))
    after = changed(project, locations=without(project.locations, lambda place: place.id in locations), links=kept)
    return project if after is project else with_services_rerouted(project, after)


def with_services_rerouted(before: Project, after: Project) -> Project:
    """After ways have been taken from the network: services take a detour, or else are cut back, or else go."""
    joined = {link.ends for link in after.links}
    lost = {link.ends for link in before.links} - joined

    def is_gone(closure: Closure) -> bool:
        return closure.link not in after.link_by_id and closure.location not in after.location_by_id

    def corridor(corridor: Corridor) -> Corridor | None:
        places = [at for at in corridor.locations if at in after.location_by_id]
        gone = len(places) < len(corridor.locations)
        whole = [frozenset(leg) in joined or not (gone or frozenset(leg) in lost) for leg in pairwise(places)]
        longest = _longest_part(places, whole)
        return changed(corridor, locations=tuple(longest)) if len(longest) > 1 else None

    detour = cache(partial(_way, after))
    fitted = changed(
        after,
        closures=without(after.closures, is_gone),
        corridors=mapped(after.corridors, corridor),
        services=mapped(after.services, lambda service: _fitted_service(before, after, service, detour)),
    )
    return fit_timetable(before, with_fitting_ties(before, fitted))


def _fitted_service(before: Project, after: Project, service: Service, detour: Detour) -> Service | None:
    barred = {id(call) for call, to, name in service.legs() if not after.ways(call.at, to.at, name, call.link)}
    if not barred:
        return service
    service = changed(service, calls=mapped(service.calls, lambda c: replace(c, link=None) if id(c) in barred else c))
    types = service.call_types()
    stay = [(call.at, name) for call, name in zip(service.calls, types, strict=True) if call.at in after.location_by_id]
    route, whole = [at for at, _ in stay[:1]], []
    for (here, name), (there, _) in pairwise(stay):
        if here != there:
            way = detour(here, there, name)
            route += way[1:] or [there]
            whole += [True] * (len(way) - 1) or [False]
    route = _longest_part(route, whole)
    if len(route) < 2:
        return None
    return service if tuple(route) == service.route else rerouted(before, service, route, after=after)


def _way(project: Project, here: str, there: str, train_type: str) -> tuple[str, ...]:
    if project.ways(here, there, train_type):
        return here, there
    try:
        return find_route(project, train_type, [here, there])
    except InputError:
        return ()


def _longest_part(places: list[str], whole: list[bool]) -> list[str]:
    """`whole` says for each leg whether it can still be run."""
    cuts = [0, *(index + 1 for index, is_whole in enumerate(whole) if not is_whole), len(places)]
    return max((places[start:end] for start, end in pairwise(cuts)), key=len)
