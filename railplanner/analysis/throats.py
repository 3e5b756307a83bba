"""The turnout groups of a station, where the planner has not entered any."""

from railplanner.model.capacity import CapacityData, TurnoutGroup
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link, Location, Side
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan

SIDES: tuple[Side, ...] = ("a", "b")


def links_at(plan: Plan, location: str, side: Side) -> list[Link]:
    return _links_by_end(plan).get((location, side), [])


@by_identity(2)
def _links_by_end(plan: Plan) -> dict[tuple[str, Side], list[Link]]:
    return grouped((end, link) for link in plan.links for end in zip(link.both_ways[0], link.sides, strict=True))


def link_label(plan: Plan, link: Link, location: str) -> str:
    """As it is seen from that location."""
    leaves = link.from_location == location
    neighbour = plan.location_name(link.far_end(location))
    return f"{'To and from' if not link.one_way else 'To' if leaves else 'From'} {neighbour}"


def default_groups(plan: Plan, location: Location) -> tuple[TurnoutGroup, ...]:
    """One where each link fans out into the tracks, and one where several links run together into each track."""
    groups = []
    for side in SIDES:
        links = links_at(plan, location.id, side)
        labels = [link_label(plan, link, location.id) for link in links]
        if len(location.tracks) != 1:
            for link, label in zip(links, labels, strict=True):
                name = label if labels.count(label) == 1 else f"{label} ({link.id})"
                groups.append(TurnoutGroup(name=name, side=side, links=(link.id,)))
        if len(links) > 1:
            groups += [
                TurnoutGroup(name=f"Track {track.id}, side {side}", side=side, tracks=(track.id,))
                for track in location.tracks
            ]
    return tuple(groups)


def groups_at(plan: Plan, inputs: CapacityData, location: Location) -> tuple[TurnoutGroup, ...]:
    own = inputs.station(location.id).groups
    return default_groups(plan, location) if own is None else own
