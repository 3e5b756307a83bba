"""What trains compete for, and how far apart they must keep on it. Each rule between two trains is said here, once."""

from collections.abc import Callable, Hashable, Iterator
from enum import IntEnum
from typing import NamedTuple

from railplanner.model.infrastructure import DIRECTIONS, Direction, Modes
from railplanner.model.plan import Plan
from railplanner.rules.breach import Rule


class Span(IntEnum):
    """The part of a train's run for which it claims a resource."""

    STAY = 0
    """On its track at a location, from its arrival until its stock has left. Other tracks are other lanes."""
    LEG = 1
    DEPARTURE = 2
    """The moment at which it enters a link."""
    ARRIVAL = 3
    """The moment at which it comes off a link."""


class Claim(NamedTuple):
    """Every train that runs over that link in that direction makes it. A stay names no link."""

    span: Span
    link: str | None = None
    direction: Direction = "forward"
    tracks: tuple[str, ...] | None = None
    """Only trains that depart from, or arrive on, one of these tracks make it."""
    role: Hashable = None
    """What the separations know it by."""


class Claimant(NamedTuple):
    """The trains that one side of a separation stands for. None matches all."""

    role: Hashable = None
    type: str | None = None
    modes: Modes | None = None


class Separation(NamedTuple):
    """The seconds that must pass from the leader's claim to the follower's. None asks for nothing."""

    rule: Rule
    lead: Claimant
    follow: Claimant
    start_to_start: int | None = None
    end_to_end: int | None = None
    end_to_start: int | None = None


class Resource(NamedTuple):
    """Two claims on it conflict if they share a day and neither can lead the other."""

    place: str
    """The id of its link or its location."""
    claims: tuple[Claim, ...]
    separations: tuple[Separation, ...]
    """The first that matches a pair holds. A pair that none matches never conflicts."""
    stretch: float = 0.0
    """The share of the leader's reserve that is added to `start_to_start`."""
    exempts_own_stock: bool = False
    """Claims made at calls that share their stock never conflict."""


def line_tracks(plan: Plan) -> Iterator[Resource]:
    for link in plan.links:
        separations = []
        for direction, opposite in (DIRECTIONS, DIRECTIONS[::-1]):
            separations += [
                Separation(
                    Rule.HEADWAY,
                    Claimant(direction, exception.lead, exception.lead_modes),
                    Claimant(direction, exception.follow, exception.follow_modes),
                    link.entry_headway if exception.entry is None else exception.entry,
                    link.exit_headway if exception.exit is None else exception.exit,
                )
                for exception in link.headways
                if exception.direction in (None, direction)
            ]
            anyone, clearing = Claimant(direction), link.opposite_headway_after(direction)
            separations.append(Separation(Rule.HEADWAY, anyone, anyone, link.entry_headway, link.exit_headway))
            separations.append(Separation(Rule.SINGLE_TRACK, anyone, Claimant(opposite), end_to_start=clearing))
        claims = tuple(Claim(Span.LEG, link.id, direction, role=direction) for direction in DIRECTIONS)
        yield Resource(link.id, claims, tuple(separations), link.stretch)


def station_tracks(plan: Plan) -> Iterator[Resource]:
    for location in plan.locations:
        reoccupation = Separation(Rule.TRACK, Claimant(), Claimant(), end_to_start=location.track_gap)
        yield Resource(location.id, (Claim(Span.STAY),), (reoccupation,) if location.tracks else ())


KINDS: list[Callable[[Plan], Iterator[Resource]]] = [line_tracks, station_tracks]
"""New kinds go at the end: resources are numbered in this order, and closures count on links and locations leading."""
