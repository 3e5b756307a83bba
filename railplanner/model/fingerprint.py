"""Content hashes that files store, and which therefore must come out the same in every release."""

import hashlib
import json
from typing import Any

from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.record import Record
from railplanner.model.schema import field_defaults, to_data

# Listing what counts, rather than what does not, keeps a later descriptive field out of the hash.
_READ_BY_THE_RULES = {
    "train_types": "id reverse_time max_overtaken",
    "locations": "id track_gap tracks",
    "links": "id from to one_way sides entry_headway exit_headway opposite_headway stretch runs headways",
    "closures": "start end link location track",
    "services": "id type status count period priority step days value calls",
    "ties": "from to min max offset same_stock",
}


def fingerprint(data: Any) -> str:
    """The SHA-256 of plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def plan_fingerprint(plan: Plan) -> str:
    """Covers what the rules and scores read. Names, notes, positions and the order of records do not count."""
    tables = {table: _of_table(getattr(plan, table), read) for table, read in _READ_BY_THE_RULES.items()}
    return fingerprint({"cycle": plan.cycle, **tables})


def plain(record: Record, *, with_foreign: bool = True) -> dict[str, Any]:
    """As `to_data`, in a single spelling: lists for tuples, and no field that equals its default."""
    return _tidy(record, to_data(record), with_foreign)


@by_identity(256)
def _of_table(records: tuple[Record, ...], read: str) -> str:
    return fingerprint(sorted(_of_record(record, read) for record in records))


@by_identity(20_000)
def _of_record(record: Record, read: str) -> str:
    data = plain(record, with_foreign=False)
    return fingerprint({key: data[key] for key in read.split() if key in data})


def _tidy(record: Record, data: dict[str, Any], with_foreign: bool) -> dict[str, Any]:
    known, tidy = field_defaults(type(record)), {}
    for key, written in data.items():
        if key not in known:
            if with_foreign:
                tidy[key] = written
            continue
        name, default = known[key]
        value = getattr(record, name)
        if value == default:
            continue
        if isinstance(value, Record):
            written = _tidy(value, written, with_foreign)
        elif isinstance(value, tuple) and value and isinstance(value[0], Record):
            written = [_tidy(item, part, with_foreign) for item, part in zip(value, written, strict=True)]
        elif isinstance(value, tuple):
            written = list(written)
        tidy[key] = written
    return tidy
