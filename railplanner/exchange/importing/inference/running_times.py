"""The least running times of new links and new train types: the fastest that the source shows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from msgspec.structs import replace

from railplanner.exchange.importing.inference.time_interpolation import STOPPING_LOSS
from railplanner.exchange.importing.source import Pair, Trip, pair_of
from railplanner.model.clock import HOUR
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link, Run
from railplanner.model.plan import Plan

Times = tuple[int, int, int, int]
UNOBSERVED_KMH = 80
MOST_TYPES_EVERYWHERE = 12
"""With more train types than this, each gets running times only where it runs."""


class RunningTimes:
    def __init__(self, trips: Iterable[Trip], requests: Iterable[Trip], types: Sequence[str]) -> None:
        fastest: dict[tuple[str, str, str], dict[int, int]] = defaultdict(dict)
        for trip in trips:
            for here, there in pairwise(trip.points):
                seen, modes = fastest[here.at, there.at, trip.type], 2 * here.stop + there.stop
                taken = there.reached - here.left
                seen[modes] = min(taken, seen.get(modes, taken))
        self._observed = {key: _all_modes(seen) for key, seen in fastest.items()}
        self._users: dict[Pair, dict[str, None]] = defaultdict(dict)
        asked = ((a.at, b.at, trip.type) for trip in requests for a, b in pairwise(trip.points))
        for start, end, train_type in (*fastest, *asked):
            self._users[pair_of(start, end)][train_type] = None
        self._types = types

    def added_to(self, links: Sequence[Link], base: Plan) -> tuple[Link, ...]:
        """The open project's links come first."""
        sections = grouped((pair_of(link.from_location, link.to_location), link) for link in base.links)
        own = {link.id: link for section in sections.values() for link in self._for_own(section)}
        return (*(own[link.id] for link in base.links), *(self._for_new(link) for link in links if link.id not in own))

    def _for_new(self, link: Link) -> Link:
        users = self._users[pair_of(link.from_location, link.to_location)]
        types = self._types if len(self._types) <= MOST_TYPES_EVERYWHERE else [t for t in self._types if t in users]
        return replace(link, runs=tuple(run for train_type in types for run in self._runs(link, train_type)))

    def _for_own(self, links: list[Link]) -> list[Link]:
        """The open project's links of one section. They change only for a type that could not use the section."""
        start, end = links[0].from_location, links[0].to_location
        for train_type in self._users[pair_of(start, end)]:
            for here in (start, end):
                if not any(link.run_for(train_type, link.direction_from(here)) for link in links):
                    links = [self._completed(link, train_type) for link in links]
        return links

    def _completed(self, link: Link, train_type: str) -> Link:
        present = [run.direction for run in link.runs if run.type == train_type]
        added = [run for run in self._runs(link, train_type) if run.direction not in present]
        return replace(link, runs=(*link.runs, *added))

    def _runs(self, link: Link, train_type: str) -> list[Run]:
        forward = self._times(link, link.from_location, link.to_location, train_type)
        backward = self._times(link, link.to_location, link.from_location, train_type)
        if link.one_way or forward == backward:
            return [Run(type=train_type, times=forward)]
        there = Run(type=train_type, direction="forward", times=forward)
        return [there, replace(there, direction="backward", times=backward)]

    def _times(self, link: Link, start: str, end: str, train_type: str) -> Times:
        """As observed that way, else the other way, else as the slowest other type, else from the length."""
        if own := self._seen(start, end, train_type):
            return own
        others = [times for other in self._users[pair_of(start, end)] if (times := self._seen(start, end, other))]
        known = [run.times for run in link.runs] or others
        return max(known, key=sum) if known else _all_modes({0: round(link.km / UNOBSERVED_KMH * HOUR)})

    def _seen(self, start: str, end: str, train_type: str) -> Times | None:
        return self._observed.get((start, end, train_type)) or self._observed.get((end, start, train_type))


def _all_modes(seen: dict[int, int]) -> Times:
    """A stop never saves time. A mode never seen takes the time of one with more stops, or adds the loss of each."""

    def least(modes: int) -> int:
        with_more_stops = [time for other, time in seen.items() if other & modes == modes]
        estimates = [time + STOPPING_LOSS * (modes & ~other).bit_count() for other, time in seen.items()]
        return min(with_more_stops) if with_more_stops else max(estimates)

    both = least(3)
    return min(least(0), both), min(least(1), both), min(least(2), both), both
