"""Whether one record fits the tables before it."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.tables import Tables, keyed, topology_of
from railplanner.model import validation
from railplanner.model.infrastructure import Closure, Corridor, Link, Location
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.services import Service, Tie

LAPSED = "A service that it connects does not run in this scenario."


def first_fault(network: Plan, tables: Tables, record: Any) -> str:
    """Empty if it fits."""
    if isinstance(record, Service):
        return _fault_on(topology_of(network), record)
    if not isinstance(record, Tie):
        return _fault_on(network, record)
    services = keyed(tables["services"])
    ends = {end.service: services.get(end.service) for end in (record.source, record.target)}
    if None in ends.values():
        return LAPSED
    return _first(validation.tie_faults(replace(network, services=tuple(ends.values())), record, "Connection"))


@by_identity(20_000)
def _fault_on(network: Plan, record: Any) -> str:
    match record:
        case Location():
            return _first(validation.location_faults(network, record))
        case Link():
            return _first(validation.link_faults(network, record))
        case Closure():
            return _first(validation.closure_faults(network, record, "Possession"))
        case Service():
            return _first(validation.service_faults(network, record))
        case Corridor():
            lost = (place for place in record.locations if place not in network.location_by_id)
            return _first(f"There is no location “{place}”." for place in lost)
    return ""


def _first(faults: Iterable[object]) -> str:
    return next(map(str, faults), "")
