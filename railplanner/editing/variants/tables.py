"""The tables that a variant or a concept can change, and the keys that name their records."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from msgspec.structs import replace

from railplanner.model.clock import write_clock
from railplanner.model.infrastructure import Closure, Corridor, Link, Location, TrainType
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.record import Record
from railplanner.model.services import Service, Tie

T = TypeVar("T")
Records = tuple[Any, ...]
Tables = dict[str, Records]

KINDS: dict[str, type[Record]] = {
    "train_types": TrainType,
    "locations": Location,
    "links": Link,
    "closures": Closure,
    "corridors": Corridor,
    "services": Service,
    "ties": Tie,
}
"""A record refers only to tables before its own."""
NETWORK = ("train_types", "locations", "links")
ON_THE_NETWORK = ("closures", "corridors", "services", "ties")
CONCEPT = ("services", "ties")
PARTS = {"locations": "tracks", "links": "runs", "services": "calls"}
"""The table inside a record whose rows are changed one by one."""
_topologies: deque[Plan] = deque(maxlen=32)


def tables_of(plan: Plan) -> Tables:
    return {table: getattr(plan, table, ()) for table in KINDS}


def network_in(tables: Tables) -> Plan:
    """The same object for the same three tables, so that its indexes and what follows from it are worked out once."""
    return network_from(*[tables[table] for table in NETWORK])


@by_identity(64)
def network_from(train_types: Records, locations: Records, links: Records) -> Plan:
    return Plan(train_types=train_types, locations=locations, links=links)


@by_identity(64)
def topology_of(network: Plan) -> Plan:
    """The same object for networks that offer the same ways, tracks and times, so that other edits cost no work."""
    no_headways = {"entry_headway": 0, "exit_headway": 0, "opposite_headway": 0, "stretch": 0.0, "headways": ()}
    topology = Plan(
        train_types=network.train_types,
        locations=tuple([replace(place, name="", x=0.0, y=0.0, track_gap=0) for place in network.locations]),
        links=tuple([replace(link, **no_headways) for link in network.links]),
    )
    for known in list(_topologies):
        if known == topology:
            return known
    _topologies.append(topology)
    return topology


@by_identity(64)
def keyed(records: Records) -> dict[str, Any]:
    """Shared between callers: copy it before changing it."""
    return _numbered(records, record_key)


def keyed_parts(rows: Iterable[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Tracks by id, calls by location, and runs by type and direction."""
    return _numbered(rows, lambda row: _values(row, "id", "at") or _values(row, "type", "direction"))


def placed_after(items: dict[str, T], key: str, item: T, after: str | None) -> dict[str, T]:
    """At the end, if `after` names nothing."""
    pairs = list(items.items())
    if after != "" and (after not in items or pairs[-1][0] == after):
        return {**items, key: item}
    pairs.insert(list(items).index(after) + 1 if after else 0, (key, item))
    return dict(pairs)


def record_key(record: Any) -> str:
    match record:
        case Closure():
            return " ".join(filter(None, (record.link, record.location, record.track, write_clock(record.start))))
        case Tie():
            return " > ".join(f"{end.service} {end.event} {end.at}" for end in (record.source, record.target))
        case Corridor():
            return record.name
    return str(record.id)


def _values(row: dict[str, Any], *keys: str) -> str:
    return " ".join(str(row[key]) for key in keys if key in row)


def _numbered(items: Iterable[T], key_of: Callable[[T], str]) -> dict[str, T]:
    found: dict[str, T] = {}
    for item in items:
        key = first = key_of(item)
        repeat = 1
        while key in found:
            repeat += 1
            key = f"{first} #{repeat}"
        found[key] = item
    return found
