"""Carries services, ties, closures and corridors that were written for one network over to another."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.network_mapping import NetworkMapping
from railplanner.editing.variants.tables import Records
from railplanner.editing.variants.topology import shape_of
from railplanner.model.infrastructure import Closure, Corridor
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service, Tie


@by_identity(64)
def carried(before: Plan, after: Plan, records: Records) -> Records:
    """The records must fit `before`. Unchanged ones stay the same objects; one that cannot follow is faulty."""
    # Where a location is gone, its position tells whether it has only been renamed.
    if before.location_by_id.keys() <= after.location_by_id.keys():
        before, after = shape_of(before), shape_of(after)
    if before is after or not records:
        return records
    result = _carrier(before, after).carried(records)
    return records if result == records else result


class _Carrier:
    def __init__(self, before: Plan, after: Plan) -> None:
        self._mapping, self._after = NetworkMapping(before, after), after
        # By identity, so that an edit to one service carries only that one again.
        self._services: dict[int, tuple[Service, Service]] = {}

    def carried(self, records: Records) -> Records:
        match records[0]:
            case Service():
                new = tuple([service for service in records if id(service) not in self._services])
                for service, replayed in zip(new, self._mapping.replayed(new).services if new else (), strict=True):
                    self._services[id(service)] = service, _or_same(service, self._service(replayed))
                return tuple([self._services[id(service)][1] for service in records])
            case Closure():
                return tuple([_or_same(old, new) for old in records for new in tuple(self._closures(old)) or (old,)])
            case Corridor():
                return tuple([_or_same(corridor, self._corridor(corridor)) for corridor in records])
        return tuple([_or_same(tie, self._tie(tie)) for tie in records])

    def _tie(self, tie: Tie) -> Tie:
        source, target = (replace(end, at=self._mapping.place(end.at)) for end in (tie.source, tie.target))
        return replace(tie, source=source, target=target)

    def _corridor(self, corridor: Corridor) -> Corridor:
        places = [at for old in corridor.locations if (at := self._mapping.place(old)) in self._after.location_by_id]
        onward = [place for here, there in pairwise(places) for place in self._mapping.way(here, there)[1:]]
        return replace(corridor, locations=(*places[:1], *onward))

    def _closures(self, closure: Closure) -> Iterator[Closure]:
        """A closure of a link that has been split or doubled shuts all that it has become."""
        mapping, former = self._mapping, self._mapping.before.link_by_id
        old = former.get(closure.link or "")
        if old is None:
            yield replace(closure, location=closure.location and mapping.place(closure.location))
            return
        same = self._after.link_by_id.get(old.id)
        way = mapping.way(mapping.place(old.from_location), mapping.place(old.to_location))
        is_replaced = len(way) > 2 or same is None or (same.one_way and not old.one_way)
        for here, there in pairwise(way):
            for link in mapping.links_between(here, there):
                is_heir = is_replaced and link.id not in former and not (old.one_way and link.from_location != here)
                if link is same or is_heir:
                    yield replace(closure, link=link.id)

    def _service(self, service: Service) -> Service:
        calls: list[Call] = []
        for index, call in enumerate(service.calls):
            at = self._mapping.place(call.at)
            if at not in self._after.location_by_id and call.mode != "stop" and 0 < index < len(service.calls) - 1:
                calls[-1] = _joined(calls[-1], call)
            else:
                calls.append(self._call_at(call, at))
        service = replace(service, type=self._mapping.train_type(service.type), calls=tuple(calls))
        legs = zip(pairwise(calls), service.call_types(), strict=False)
        onward = [self._on_open_link(call, following.at, train_type) for (call, following), train_type in legs]
        return replace(service, calls=(*onward, calls[-1]))

    def _call_at(self, call: Call, at: str) -> Call:
        if call.at == at and call.tracks is None and call.type is None:
            return call
        tracks = call.tracks
        if tracks and (location := self._after.location_by_id.get(at)):
            # With none of its tracks left the call keeps them all, so that the planner is asked.
            tracks = tuple([name for name in tracks if any(track.id == name for track in location.tracks)]) or tracks
        return replace(call, at=at, tracks=tracks, type=call.type and self._mapping.train_type(call.type))

    def _on_open_link(self, call: Call, there: str, train_type: str) -> Call:
        if call.link is None or self._after.ways(call.at, there, train_type, call.link):
            return call
        ways = self._after.ways(call.at, there, train_type)
        return replace(call, link=ways[0].link.id) if len(ways) == 1 else call


_carrier = by_identity(16)(_Carrier)


def _or_same(old: Any, new: Any) -> Any:
    return old if new == old else new


def _joined(call: Call, passed: Call) -> Call:
    """One leg in place of the two on either side of a location that is gone."""
    run = reserve = None
    if call.run and passed.run and passed.mode == "pass":
        run = (min(call.run[0] + passed.run[0], MAX_SECONDS), min(call.run[1] + passed.run[1], MAX_SECONDS))
    if call.max_reserve is not None and passed.max_reserve is not None:
        reserve = min(call.max_reserve + passed.max_reserve, MAX_SECONDS)
    return replace(call, run=run, max_reserve=reserve, link=None)
