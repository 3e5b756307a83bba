"""Carries services, closures and corridors that were written for one network over to another."""

from collections.abc import Iterator
from itertools import pairwise

from msgspec.structs import replace

from railplanner.editing.network.merge_links import merged_leg
from railplanner.editing.records import T
from railplanner.editing.variants.network_mapping import Additions, NetworkMapping
from railplanner.editing.variants.tables import Records, topology_of
from railplanner.model.infrastructure import Closure, Corridor
from railplanner.model.memo import by_identity, interned
from railplanner.model.plan import Plan
from railplanner.model.services import Call, Service, Tie


def migrated(before: Plan, after: Plan, records: Records, plain: Additions) -> Records:
    """The records must fit `before`. Unchanged ones stay the same objects; one that cannot follow is faulty."""
    before, after = topology_of(before), topology_of(after)
    if before is after or not records or isinstance(records[0], Tie):
        return records
    return _migrated(_migration(before, after, interned(plain)), records)


@by_identity(64)
def _migrated(migration: "_Migration", records: Records) -> Records:
    return _or_same(records, migration.of(records))


class _Migration:
    def __init__(self, before: Plan, after: Plan, plain: Additions) -> None:
        self._mapping, self._after = NetworkMapping(before, after, plain), after
        # By identity, so that an edit to one service carries only that one again.
        self._services: dict[int, tuple[Service, Service]] = {}

    def of(self, records: Records) -> Records:
        match records[0]:
            case Service():
                new = tuple([service for service in records if id(service) not in self._services])
                for service, replayed in zip(new, self._mapping.replayed(new).services if new else (), strict=True):
                    self._services[id(service)] = service, _or_same(service, self._service(replayed))
                return tuple([self._services[id(service)][1] for service in records])
            case Closure():
                return tuple([_or_same(old, new) for old in records for new in tuple(self._closures(old)) or (old,)])
        return tuple([_or_same(corridor, self._corridor(corridor)) for corridor in records])

    def _corridor(self, corridor: Corridor) -> Corridor:
        places = [at for at in corridor.locations if at in self._after.location_by_id]
        onward = [place for here, there in pairwise(places) for place in self._mapping.way(here, there)[1:]]
        return replace(corridor, locations=(*places[:1], *onward))

    def _closures(self, closure: Closure) -> Iterator[Closure]:
        """A closure of a link that has been split or doubled shuts all that it has become."""
        mapping, former = self._mapping, self._mapping.before.link_by_id
        old = former.get(closure.link or "")
        if old is None:
            yield closure
            return
        same = self._after.link_by_id.get(old.id)
        way = mapping.way(old.from_location, old.to_location)
        is_replaced = len(way) > 2 or same is None or (same.one_way and not old.one_way)
        for here, there in pairwise(way):
            for link in self._after.links_between(here, there):
                is_derived = is_replaced and link.id not in former and not (old.one_way and link.from_location != here)
                if link is same or is_derived:
                    yield replace(closure, link=link.id)

    def _service(self, service: Service) -> Service:
        calls: list[Call] = []
        for index, call in enumerate(service.calls):
            if call.at not in self._after.location_by_id and call.mode != "stop" and 0 < index < len(service.calls) - 1:
                calls[-1] = merged_leg(calls[-1], call)
            else:
                calls.append(self._on_remaining_tracks(call))
        legs = replace(service, calls=tuple(calls)).legs()
        onward = [self._on_open_link(call, following.at, train_type) for call, following, train_type in legs]
        return replace(service, calls=(*onward, calls[-1]))

    def _on_remaining_tracks(self, call: Call) -> Call:
        if not call.tracks or call.at not in self._after.location_by_id:
            return call
        remaining = {track.id for track in self._after.allowed_tracks(call)}
        # With none of its tracks left the call keeps them all, so that the planner is asked.
        return replace(call, tracks=tuple([name for name in call.tracks if name in remaining]) or call.tracks)

    def _on_open_link(self, call: Call, there: str, train_type: str) -> Call:
        if call.link is None or self._after.ways(call.at, there, train_type, call.link):
            return call
        ways = self._after.ways(call.at, there, train_type)
        return replace(call, link=ways[0].link.id) if len(ways) == 1 else call


_migration = by_identity(16)(_Migration)


def _or_same(old: T, new: T) -> T:
    return old if new == old else new
