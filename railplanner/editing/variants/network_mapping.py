"""What has become of each part of a network, worked out from the network before and after alone."""

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from railplanner.editing.network.sections import add_loop, double_section
from railplanner.editing.network.split_link import insert_location
from railplanner.editing.variants.tables import Records
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan
from railplanner.model.services import Service

_LOOK_AHEAD = 50
"""Renaming keeps the order of records, so a match lies among the next few new ones."""


def renamed_ids(before: Records, after: Records) -> dict[str, str]:
    """Old id to new, where one record has gone and another has come that differs from it only in id and name."""
    if before is after:
        return {}
    old, new = {record.id for record in before}, {record.id for record in after}
    fresh = [record for record in after if record.id not in old]
    renamed = {}
    for was in (record for record in before if record.id not in new) if fresh else ():
        place = next((index for index, now in enumerate(fresh[:_LOOK_AHEAD]) if _is_renamed(was, now)), None)
        if place is not None:
            renamed[was.id], fresh = fresh[place].id, fresh[place + 1 :]
    return renamed


def _is_renamed(was: Any, now: Any) -> bool:
    return bool(replace(was, **{field: getattr(now, field) for field in ("id", "name") if hasattr(now, field)}) == now)


class NetworkMapping:
    def __init__(self, before: Plan, after: Plan) -> None:
        self.before, self.after = before, after
        self._places = renamed_ids(before.locations, after.locations)
        self._types = renamed_ids(before.train_types, after.train_types)
        self._fresh = after.location_by_id.keys() - before.location_by_id.keys() - set(self._places.values())
        self._joining: dict[str, dict[str, list[Link]]] = defaultdict(dict)
        for link in after.links:
            for here, there in ((link.from_location, link.to_location), (link.to_location, link.from_location)):
                self._joining[here].setdefault(there, []).append(link)

    def place(self, location: str) -> str:
        return self._places.get(location, location)

    def train_type(self, train_type: str) -> str:
        return self._types.get(train_type, train_type)

    def links_between(self, here: str, there: str) -> list[Link]:
        return self._joining.get(here, {}).get(there, [])

    def way(self, here: str, there: str) -> tuple[str, ...]:
        """Two former neighbours with the new locations between them: by the fewest links, and never by an old one."""
        queue, seen = deque[tuple[str, ...]]([(here,)]), {here}
        while queue:
            way = queue.popleft()
            for onward in self._joining.get(way[-1], ()):
                if onward == there:
                    return (*way, there)
                if onward in self._fresh and onward not in seen:
                    seen.add(onward)
                    queue.append((*way, onward))
        return here, there

    def replayed(self, services: tuple[Service, ...]) -> Plan:
        """The old network and those services after the editors' own steps: doubling, inserting, adding loops."""
        plan = replace(self.before, services=services)
        for link in self.before.links:
            way = self.way(self.place(link.from_location), self.place(link.to_location))
            # The other track of a section is gone once the first has been cut.
            if link.id in plan.link_by_id:
                with suppress(InputError):
                    plan = self._with_section(plan, link, way)
        for location in plan.locations if services else ():
            for _ in range(self._loops_gained(self.place(location.id), len(location.tracks))):
                plan = add_loop(plan, location.id)
        return plan

    def _with_section(self, plan: Plan, link: Link, way: tuple[str, ...]) -> Plan:
        parts = [self.links_between(here, there) for here, there in pairwise(way)]
        if not link.one_way and all(len(links) == 2 and links[0].one_way and links[1].one_way for links in parts):
            plan = double_section(plan, link.id)
        start = link.from_location
        for place, share in self._cuts(way, parts):
            rest = next(k for k in plan.links if (k.from_location, k.to_location) == (start, link.to_location))
            plan, start = insert_location(plan, rest.id, place, rest.km * share), place
        return plan

    def _cuts(self, way: tuple[str, ...], parts: list[list[Link]]) -> Iterator[tuple[str, float]]:
        """Each new location, with its share of the way that is left."""
        for index, place in enumerate(way[1:-1]):
            lengths = [links[0].km or 1 for links in parts[index:]]
            yield place, lengths[0] / sum(lengths)

    def _loops_gained(self, place: str, tracks_before: int) -> int:
        location = self.after.location_by_id.get(place)
        if location is None or not tracks_before:
            return 0
        links = [link for links in self._joining.get(place, {}).values() for link in links]
        # Inside double track, the second track is a running line and no loop.
        is_inside = len(links) > 2 and all(link.one_way for link in links)
        return 0 if is_inside and tracks_before == 1 else len(location.tracks) - tracks_before
