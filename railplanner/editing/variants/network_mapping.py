"""Where a variant has split or doubled the base's links and added loops, read from the records that it stores."""

from collections import deque
from collections.abc import Iterable
from itertools import pairwise

from msgspec.structs import replace

from railplanner.editing.network.sections import add_loop, double_section
from railplanner.editing.network.split_link import insert_location
from railplanner.editing.variants.changes import NOTHING
from railplanner.model.infrastructure import Link, Location
from railplanner.model.memo import interned
from railplanner.model.plan import Plan
from railplanner.model.scenarios import Change
from railplanner.model.services import Service

Additions = frozenset[tuple[str, str]]
"""Each is a location's id with a track's, or with an empty text for the location itself."""


def parts_of(network: Plan) -> Additions:
    return frozenset((place.id, name) for place in network.locations for name in ("", *(t.id for t in place.tracks)))


def plain_additions(changes: Iterable[Change]) -> Additions:
    """Those that no operation has made."""
    return interned(frozenset(part for change in changes if change.old == NOTHING and (part := _part(change))))


def marked(change: Change, plain: Additions) -> Change:
    return replace(change, old=NOTHING) if change.new is not None and _part(change) in plain else change


def _part(change: Change) -> tuple[str, str] | None:
    match change.path:
        case ("locations", location):
            return location, ""
        case ("locations", location, "tracks", track):
            return location, track
    return None


class NetworkMapping:
    """The two networks use the same ids."""

    def __init__(self, before: Plan, after: Plan, plain: Additions) -> None:
        self.before, self.after, self._plain = before, after, plain
        self._inserted = {at for at in after.location_by_id.keys() - before.location_by_id if (at, "") not in plain}

    def way(self, here: str, there: str) -> tuple[str, ...]:
        """Two former neighbours with the locations that have been inserted between them."""
        queue, seen = deque[tuple[str, ...]]([(here,)]), {here}
        while queue:
            way = queue.popleft()
            for onward in self.after.neighbours.get(way[-1], ()):
                if onward == there:
                    return (*way, there)
                if onward in self._inserted and onward not in seen:
                    seen.add(onward)
                    queue.append((*way, onward))
        return here, there

    def replayed(self, services: tuple[Service, ...]) -> Plan:
        """The old network and those services after the editors' own steps: doubling, inserting, adding loops."""
        plan = replace(self.before, services=services)
        for link in self.before.links:
            # The other track of a section is gone once the first has been split.
            if link.id in plan.link_by_id:
                plan = self.with_section(plan, link)
        for location in plan.locations:
            for _ in range(self._loops_gained(location)):
                plan = add_loop(plan, location.id)
        return plan

    def with_section(self, plan: Plan, link: Link) -> Plan:
        """With that link doubled and split as in the new network."""
        way = self.way(link.from_location, link.to_location)
        # A location lies in one section only. Services on another that led through it are reported as unfit.
        if any(place in plan.location_by_id for place in way[1:-1]):
            return plan
        parts = [self.after.links_between(here, there) for here, there in pairwise(way)]
        if not link.one_way and all(len(links) == 2 and links[0].one_way and links[1].one_way for links in parts):
            plan = double_section(plan, link.id)
        start = link.from_location
        lengths = [links[0].km or 1 for links in parts] if len(way) > 2 else []
        for index, place in enumerate(way[1:-1]):
            rest = next(k for k in plan.links if (k.from_location, k.to_location) == (start, link.to_location))
            share = lengths[index] / sum(lengths[index:])
            plan, start = insert_location(plan, rest.id, place, rest.km * share), place
        return plan

    def _loops_gained(self, was: Location) -> int:
        now = self.after.location_by_id.get(was.id)
        if now is None or not was.tracks:
            return 0
        links = [link for links in self.after.neighbours.get(now.id, {}).values() for link in links]
        # Inside double track, the second track is a running line and no loop.
        if len(was.tracks) == 1 and len(links) > 2 and all(link.one_way for link in links):
            return 0
        added = {track.id for track in now.tracks} - {track.id for track in was.tracks}
        return min(len(now.tracks) - len(was.tracks), sum((now.id, name) not in self._plain for name in added))
