"""Carries records that were written for one network over to another, knowing only the two networks."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, pairwise
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.tables import Records
from railplanner.model.infrastructure import Closure, Corridor, Link
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS, Range
from railplanner.model.services import Call, Service, Tie


def carried(before: Plan, after: Plan, records: Records) -> Records:
    """A record that needs no change, or that cannot follow, stays the same object."""
    return records if before is after else _carried(before, after, records)


def carried_record(before: Plan, after: Plan, record: Service | Tie) -> Any:
    return _followers(_mapping(before, after), record)[0]


@by_identity(64)
def _carried(before: Plan, after: Plan, records: Records) -> Records:
    mapping = _mapping(before, after)
    result = tuple([follower for record in records for follower in _followers(mapping, record)])
    return records if result == records else result


class _Mapping:
    """What has become of each part of a network."""

    def __init__(self, before: Plan, after: Plan) -> None:
        self.before, self.after = before, after
        self._places = _renamed(before.locations, after.locations)
        self._types = _renamed(before.train_types, after.train_types)
        self.fresh = after.location_by_id.keys() - before.location_by_id.keys() - set(self._places.values())
        self.joining: dict[str, dict[str, list[Link]]] = defaultdict(lambda: defaultdict(list))
        for link in after.links:
            self.joining[link.from_location][link.to_location].append(link)
            self.joining[link.to_location][link.from_location].append(link)
        self.between = cache(self._between)

    def place(self, location: str) -> str:
        return self._places.get(location, location)

    def train_type(self, train_type: str) -> str:
        return self._types.get(train_type, train_type)

    def _between(self, here: str, there: str, train_type: str | None) -> tuple[str, ...]:
        """The new locations on the way between two former neighbours: by the fewest links, and never by an old one."""
        queue, seen = deque[tuple[str, ...]]([(here,)]), {here}
        while queue:
            way = queue.popleft()
            for onward in self.joining.get(way[-1], ()):
                if onward in seen or (train_type and not self.after.ways(way[-1], onward, train_type)):
                    continue
                if onward == there:
                    return way[1:]
                if onward in self.fresh:
                    seen.add(onward)
                    queue.append((*way, onward))
        return ()


_mapping = by_identity(16)(_Mapping)


def _renamed(before: Records, after: Records) -> dict[str, str]:
    """Records that keep their place and all else but their id and name."""
    old, new = {record.id for record in before}, {record.id for record in after}
    return {
        was.id: now.id
        for was, now in zip(before, after, strict=False)
        if was.id not in new and now.id not in old and replace(was, id=now.id, name=now.name) == now
    }


@by_identity(20_000)
def _followers(mapping: _Mapping, record: Any) -> Records:
    match record:
        case Service():
            followers: Records = (_service(mapping, record),)
        case Closure():
            followers = tuple(_closures(mapping, record)) or (record,)
        case Corridor():
            followers = (_corridor(mapping, record),)
        case _:
            source, target = (replace(end, at=mapping.place(end.at)) for end in (record.source, record.target))
            followers = (replace(record, source=source, target=target),)
    return (record,) if followers == (record,) else followers


def _corridor(mapping: _Mapping, corridor: Corridor) -> Corridor:
    places = [place for old in corridor.locations if (place := mapping.place(old)) in mapping.after.location_by_id]
    onward = [place for here, there in pairwise(places) for place in (*mapping.between(here, there, None), there)]
    return replace(corridor, locations=(*places[:1], *onward))


def _closures(mapping: _Mapping, closure: Closure) -> Iterator[Closure]:
    """A closure of a link that has been split shuts all its parts."""
    old = mapping.before.link_by_id.get(closure.link or "")
    if old is None:
        yield replace(closure, location=closure.location and mapping.place(closure.location))
        return
    here, there = mapping.place(old.from_location), mapping.place(old.to_location)
    way = (here, *mapping.between(here, there, None), there)
    for start, end in pairwise(way):
        for link in mapping.joining.get(start, {}).get(end, ()):
            is_heir = link.id not in mapping.before.link_by_id and (
                len(way) > 2 or old.id not in mapping.after.link_by_id
            )
            if link.id == old.id or (is_heir and not (old.one_way and link.from_location != start)):
                yield replace(closure, link=link.id)


def _service(mapping: _Mapping, service: Service) -> Service:
    after, calls = mapping.after, list[Call]()
    for index, call in enumerate(service.calls):
        at = mapping.place(call.at)
        if at not in after.location_by_id and call.mode != "stop" and 0 < index < len(service.calls) - 1:
            calls[-1] = _joined(calls[-1], call)
        else:
            calls.append(_at_place(mapping, call, at))
    service = replace(service, type=mapping.train_type(service.type), calls=tuple(calls))
    legs = zip(pairwise(calls), service.call_types(), strict=False)
    onward = [part for (call, following), kind in legs for part in _leg(mapping, service, call, following, kind)]
    return replace(service, calls=(*onward, *calls[-1:]))


def _at_place(mapping: _Mapping, call: Call, at: str) -> Call:
    if call.at == at and call.tracks is None and call.type is None:
        return call
    tracks = call.tracks
    if tracks and (location := mapping.after.location_by_id.get(at)):
        # With none of its tracks left the call keeps them all, so that the planner is asked.
        tracks = tuple([name for name in tracks if any(track.id == name for track in location.tracks)]) or tracks
    return replace(call, at=at, tracks=tracks, type=call.type and mapping.train_type(call.type))


def _joined(call: Call, passed: Call) -> Call:
    """One leg in place of the two on either side of a location that is gone."""
    run = None
    if call.run and passed.run:
        run = (min(call.run[0] + passed.run[0], MAX_SECONDS), min(call.run[1] + passed.run[1], MAX_SECONDS))
    reserves = (call.max_reserve, passed.max_reserve)
    reserve = None if None in reserves else min(sum(filter(None, reserves)), MAX_SECONDS)
    return replace(call, run=run, max_reserve=reserve, link=None)


def _leg(mapping: _Mapping, service: Service, call: Call, following: Call, train_type: str) -> list[Call]:
    """The calls that take the place of `call`, up to the following one."""
    after = mapping.after
    if after.ways(call.at, following.at, train_type, call.link):
        return [call]
    if ways := after.ways(call.at, following.at, train_type):
        return [replace(call, link=ways[0].link.id if len(ways) == 1 else None)]
    places = mapping.between(call.at, following.at, train_type)
    if not places:
        return [call]
    way = (call.at, *places, following.at)
    ends = [call.mode == "stop", *[False] * len(places), following.mode == "stop"]
    times = [
        min(choice.run.times[2 * stops + stops_next] for choice in after.ways(here, there, train_type)) or 1
        for (here, there), (stops, stops_next) in zip(pairwise(way), pairwise(ends), strict=True)
    ]
    shares = [elapsed / sum(times) for elapsed in accumulate(times, initial=0)]
    calls = [call, *(_new_call(after, service, call, following, *new) for new in zip(places, shares[1:], strict=False))]
    return [
        replace(
            part,
            link=None,
            run=call.run and _part_of(call.run, start, end),
            max_reserve=call.max_reserve and _part_of((call.max_reserve,) * 2, start, end)[0],
        )
        for part, (start, end) in zip(calls, pairwise(shares), strict=True)
    ]


def _new_call(network: Plan, service: Service, call: Call, following: Call, at: str, share: float) -> Call:
    if service.status == "fixed" and call.wish_dep is not None and following.wish_arr is not None:
        time = call.wish_dep + round(share * (following.wish_arr - call.wish_dep))
        return Call(at=at, mode="pass", wish_arr=time, wish_dep=time, tolerance=call.tolerance)
    has_loop = len(network.location_by_id[at].tracks) != 1
    return Call(at=at, mode="either" if has_loop else "pass", tolerance=call.tolerance)


def _part_of(span: Range, start: float, end: float) -> Range:
    """Rounded so that the parts add up to the whole."""
    low, high = (round(whole * end) - round(whole * start) for whole in span)
    return min(low, high), high
