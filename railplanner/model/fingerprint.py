"""Content hashes that files store, and which therefore must come out the same in every release."""

import hashlib
import json
from typing import Any

from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.record import Record, is_table, marked_fields, unmarked_values
from railplanner.model.schema import field_defaults, to_data

# Version 1 hashed these even when they were empty. Never add to it: a later field counts only where it is set.
_VERSION_1_TABLES = ("train_types", "locations", "links", "closures", "services", "ties")


def fingerprint(data: Any) -> str:
    """The SHA-256 of plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def plan_fingerprint(plan: Plan) -> str:
    """Covers every field that is not marked as descriptive. Foreign keys and the order of records do not count."""
    values = unmarked_values(plan, "descriptive")
    tables = {name: _of_table(value) for name, value in values.items() if name in _VERSION_1_TABLES or is_table(value)}
    others = type(plan)(**{name: value for name, value in values.items() if name not in tables})
    return fingerprint({"cycle": None} | plain(others, descriptive=False) | tables)


def plain(record: Record, *, descriptive: bool = True) -> dict[str, Any]:
    """As `to_data`, in a single spelling: lists for tuples, and no field that equals its default.

    Foreign keys are taken to be descriptive.
    """
    return _normalised(record, to_data(record), descriptive)


@by_identity(256)
def _of_table(records: tuple[Record, ...]) -> str:
    return fingerprint(sorted(map(_of_record, records)))


@by_identity(20_000)
def _of_record(record: Record) -> str:
    return fingerprint(plain(record, descriptive=False))


def _normalised(record: Record, data: dict[str, Any], descriptive: bool) -> dict[str, Any]:
    known, result = field_defaults(type(record)), {}
    left_out = () if descriptive else marked_fields(type(record), "descriptive")
    for key, written in data.items():
        if key not in known:
            if descriptive:
                result[key] = written
            continue
        name, default = known[key]
        value = getattr(record, name)
        if value == default or name in left_out:
            continue
        if isinstance(value, Record):
            written = _normalised(value, written, descriptive)
        elif is_table(value):
            written = [_normalised(item, part, descriptive) for item, part in zip(value, written, strict=True)]
        elif isinstance(value, tuple):
            written = list(written)
        result[key] = written
    return result
