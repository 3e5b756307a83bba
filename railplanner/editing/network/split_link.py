"""Puts a new location into a section, so that every train passes it on its way."""

from itertools import pairwise
from typing import Generic, NamedTuple

from msgspec.structs import replace

from railplanner.editing.network.sections import new_link_id
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import P, T, changed, mapped, spliced, with_each_path
from railplanner.editing.unique_names import require_unused
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Closure, Corridor, Link, Location, Run, Side, Track
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call, Service
from railplanner.model.timetable import TrainPath


class _Halves(NamedTuple):
    first: Link
    second: Link
    share: float
    """Of the whole length, in the first half."""
    track: str

    def leaving(self, location: str) -> "_Halves":
        """In the order in which a train from there runs over them."""
        is_forward = self.first.from_location == location
        return self if is_forward else _Halves(self.second, self.first, 1 - self.share, self.track)


def insert_location(plan: P, link_id: str, name: str, km: float) -> P:
    """`km` counts from the link's start. All links of the section are cut, and the location has a track for each."""
    link = plan.link_by_id[link_id]
    require_unused(name, plan.location_by_id, "location")
    if link.km and not 0 < km < link.km:
        raise InputError(f"{plan.link_name(link_id)} is {link.km:g} km long. Give a distance between 0 and that.")
    cut = _Split(plan, link, name, km / link.km if link.km else 0.5)
    closures = tuple(part for closure in plan.closures for part in cut.closures(closure))
    after = changed(cut.network, closures=closures, services=mapped(plan.services, cut.service))
    after = with_each_path(after, cut.path)
    return changed(after, corridors=mapped(after.corridors, cut.corridor)) if isinstance(after, Project) else after


class _Split(Generic[P]):
    def __init__(self, plan: P, link: Link, name: str, share: float) -> None:
        self._plan, self._name, self._ends = plan, name, link.ends
        self._halves: dict[str, _Halves] = {}
        network = plan
        for number, whole in enumerate(plan.links_between(link.from_location, link.to_location), 1):
            same_way = whole.from_location == link.from_location
            own_share = share if same_way else 1 - share
            first, second = _split_link(network, whole, name, own_share, ("a", "b") if same_way else ("b", "a"))
            network = changed(network, links=spliced(network.links, network.links.index(whole), first, second))
            self._halves[whole.id] = _Halves(first, second, own_share, str(number))
        start, end = plan.location_by_id[link.from_location], plan.location_by_id[link.to_location]
        location = Location(
            id=name,
            name=name,
            x=round(start.x + share * (end.x - start.x), 3),
            y=round(start.y + share * (end.y - start.y), 3),
            latitude=_between(start.latitude, end.latitude, share),
            longitude=_between(start.longitude, end.longitude, share),
            track_gap=min(start.track_gap, link.entry_headway, link.exit_headway),
            tracks=tuple(Track(id=halves.track) for halves in self._halves.values()),
        )
        position = min(plan.locations.index(start), plan.locations.index(end)) + 1
        self.network = changed(network, locations=(*plan.locations[:position], location, *plan.locations[position:]))

    def _legs(self, route: tuple[str, ...]) -> list[int]:
        """The legs over the section, last first, so that an insertion leaves the other indices as they are."""
        return [index for index, leg in enumerate(pairwise(route)) if self._ends.issuperset(leg)][::-1]

    def closures(self, closure: Closure) -> list[Closure]:
        halves = self._halves.get(closure.link or "")
        return [replace(closure, link=half.id) for half in (halves.first, halves.second)] if halves else [closure]

    def corridor(self, corridor: Corridor) -> Corridor:
        locations = corridor.locations
        for leg in self._legs(locations):
            locations = _inserted(locations, leg, self._name)
        return changed(corridor, locations=locations)

    def service(self, service: Service) -> Service:
        legs, calls = self._legs(service.route), service.calls
        if not legs:
            return service
        wish = first_wish(self._plan, service)
        for leg in legs:
            calls = spliced(calls, leg, *self._calls(service, wish, leg))
        return replace(service, calls=calls)

    def _calls(self, service: Service, wish: TrainPath, leg: int) -> tuple[Call, Call]:
        call, following, train_type = service.calls[leg], service.calls[leg + 1], service.call_types()[leg]
        halves = self._halves[wish.links[leg]].leaving(call.at)
        leaving = replace(call, link=call.link and halves.first.id)
        tolerance = max(call.tolerance, following.tolerance)
        passing = Call(at=self._name, mode="pass", link=call.link and halves.second.id, tolerance=tolerance)
        if len(self._halves) > 1:
            ways = self._plan.ways(call.at, following.at, train_type, call.link)
            passing = replace(passing, tracks=tuple(self._halves[way.link.id].track for way in ways))
        if call.max_reserve is not None:
            reserve = round(call.max_reserve * halves.share)
            leaving = replace(leaving, max_reserve=reserve)
            passing = replace(passing, max_reserve=call.max_reserve - reserve)
        if call.run:
            low, high = (self._first_part(wish, leg, train_type, taken) for taken in call.run)
            leaving = replace(leaving, run=(low, high))
            passing = replace(passing, run=(call.run[0] - low, call.run[1] - high))
        if service.status == "fixed":
            time = wish.departures[leg] + self._first_part(wish, leg, train_type)
            passing = replace(passing, wish_arr=time, wish_dep=time)
        return leaving, passing

    def path(self, path: TrainPath) -> TrainPath:
        service, result = self._plan.service_by_id.get(path.service), path
        if service is None or service.route != path.locations:
            return path
        for leg in self._legs(path.locations):
            halves = self._halves_of(path, leg)
            time = path.departures[leg] + self._first_part(path, leg, service.call_types()[leg])
            result = replace(
                result,
                locations=_inserted(result.locations, leg, self._name),
                arrivals=_inserted(result.arrivals, leg, time),
                departures=_inserted(result.departures, leg, time),
                stops=_inserted(result.stops, leg, False),
                tracks=_inserted(result.tracks, leg, halves.track),
                links=spliced(result.links, leg, halves.first.id, halves.second.id),
            )
        return result

    def _halves_of(self, path: TrainPath, leg: int) -> _Halves:
        return (self._halves.get(path.links[leg]) or next(iter(self._halves.values()))).leaving(path.locations[leg])

    def _first_part(self, path: TrainPath, leg: int, train_type: str, taken: int | None = None) -> int:
        """How much of the time for a leg is spent before the new location: the supplement is shared by length."""
        halves, (here, there) = self._halves_of(path, leg), path.locations[leg : leg + 2]
        taken = path.arrivals[leg + 1] - path.departures[leg] if taken is None else taken

        def least(start: str, end: str, half: Link, modes: int, call: int) -> int:
            tracks = self._plan.location_by_id[path.locations[call]].tracks
            extra = sum(track.extra_for(train_type) for track in tracks if track.id == path.tracks[call])
            return extra + sum(way.run.times[modes] for way in self.network.ways(start, end, train_type, half.id))

        first = least(here, self._name, halves.first, 2 * path.stops[leg], leg)
        second = least(self._name, there, halves.second, path.stops[leg + 1], leg + 1)
        return max(0, min(taken, first + round((taken - first - second) * halves.share)))


def _split_link(plan: Plan, link: Link, name: str, share: float, sides: tuple[Side, Side]) -> tuple[Link, Link]:
    """`sides` are those by which the link comes into the new location and leaves it."""
    first_id, second_id = new_link_id(plan, link.from_location, name), new_link_id(plan, name, link.to_location)
    return (
        replace(_part(link, share, True), id=first_id, to_location=name, sides=(link.sides[0], sides[0])),
        replace(_part(link, share, False), id=second_id, from_location=name, sides=(sides[1], link.sides[1])),
    )


def _part(link: Link, share: float, is_first: bool) -> Link:
    def run_part(run: Run) -> Run:
        # Each part keeps the whole cost of starting and stopping, and has its share of the rest.
        time = round(run.times[0] * share)
        cut = run.times[0] - time if is_first else time
        pp, ps, sp, ss = (max(0, whole - cut) for whole in run.times)
        # Starting in one part and stopping in the other must not take longer than both did on the whole link.
        ps = max(0, min(ps, pp + ss - sp))
        if run.energy is None:
            return replace(run, times=(pp, ps, sp, ss))
        less = run.energy[0] * (1 - share if is_first else share)
        return changed(run, times=(pp, ps, sp, ss), energy=tuple(round(whole - less, 3) for whole in run.energy))

    km = round(link.km * share, 3)
    return replace(link, km=km if is_first else round(link.km - km, 3), runs=mapped(link.runs, run_part))


def _inserted(by_call: tuple[T, ...], leg: int, new: T) -> tuple[T, ...]:
    return spliced(by_call, leg, by_call[leg], new)


def _between(start: float | None, end: float | None, share: float) -> float | None:
    return None if start is None or end is None else round(start + share * (end - start), 6)
