"""A network without what no service depends on, so that a new headway or a moved symbol costs no work on services."""

from collections import deque

from msgspec.structs import replace

from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan

_known: deque[Plan] = deque(maxlen=32)


@by_identity(64)
def topology_of(network: Plan) -> Plan:
    """The same object for networks that offer the same ways, tracks and running times."""
    no_headways = {"entry_headway": 0, "exit_headway": 0, "opposite_headway": 0, "stretch": 0.0, "headways": ()}
    topology = Plan(
        train_types=network.train_types,
        locations=tuple([replace(place, name="", x=0.0, y=0.0, track_gap=0) for place in network.locations]),
        links=tuple([replace(link, **no_headways) for link in network.links]),
    )
    for known in list(_known):
        if known == topology:
            return known
    _known.append(topology)
    return topology
