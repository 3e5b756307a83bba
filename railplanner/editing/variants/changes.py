"""Turns the difference between two records into changes, and applies changes to a record."""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any, NamedTuple

from railplanner.editing.variants.tables import KINDS, NETWORK, PARTS, Records, keyed, keyed_parts, placed_after
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import fingerprint, plain
from railplanner.model.memo import by_identity
from railplanner.model.record import Record
from railplanner.model.scenarios import Change
from railplanner.model.schema import from_data

Data = dict[str, Any]
NOTHING = "nothing"
"""As the `old` of an added location or track: no operation made it, so it splits no link and is no loop."""
_GONE = object()


class Patched(NamedTuple):
    record: Any
    """None if it is removed or missing."""
    contested: tuple[tuple[Change, Any], ...] = ()
    """Applied changes, each with the unexpected value that lay below."""
    orphaned: tuple[Change, ...] = ()
    """Not applied, because what they change is gone."""
    fault: str = ""
    """Why the changes make no record; `record` is then the unchanged one."""


def differing_keys(before: Records, after: Records) -> list[str]:
    if before is after:
        return []
    old, new = keyed(before), keyed(after)
    return [key for key in old | new if old.get(key) is not new.get(key) and old.get(key) != new.get(key)]


def table_changes(table: str, before: Records, after: Records, keys: Iterable[str] | None = None) -> list[Change]:
    """What makes `after` of `before`; for those keys only, if any are given."""
    old, new = keyed(before), keyed(after)
    earlier = _earlier(new)
    return [
        change
        for key in (differing_keys(before, after) if keys is None else keys)
        for change in record_changes(table, key, old.get(key), new.get(key), earlier.get(key))
    ]


def record_changes(table: str, key: str, old: Any, new: Any, after: str | None = None) -> list[Change]:
    if old == new:
        return []
    if old is None:
        return [Change(path=(table, key), new=plain(new), after=after)]
    if new is None:
        return [Change(path=(table, key), old=_link_hash(table, old) or (key if table in NETWORK else None))]
    return list(_field_changes((table, key), plain(old), plain(new)))


@by_identity(20_000)
def patched(record: Any, *changes: Change) -> Patched:
    """The record after changes that all name it."""
    table = changes[0].path[0]
    data = None if record is None else plain(record)
    contested, orphaned = [], []
    try:
        for change in changes:
            if len(change.path) == 2:
                below = data if change.new is not None or data is None else _link_hash(table, record)
                data = deepcopy(change.new)
            elif (below := _apply(data, change)) is _GONE:
                orphaned.append(change)
                continue
            # An added link may hold its parent in `old`, with nothing below it.
            is_added = change.new is not None and (len(change.path) == 2 or change.old == NOTHING)
            if below not in (change.old, change.new) and not (is_added and below is None):
                contested.append((change, below))
        result = None if data is None else from_data(data, KINDS[table], changes[0].path[1], typed=False)
    except InputError as error:
        return Patched(record, fault=str(error))
    except (AttributeError, TypeError):
        return Patched(record, fault="The stored change is damaged.")
    return Patched(result, tuple(contested), tuple(orphaned))


def _link_hash(table: str, record: Record) -> str | None:
    """The links that take a removed one's place were made from it, so a later edit to it must not go unnoticed."""
    return fingerprint(plain(record))[:16] if table == "links" else None


def _earlier(keys: Iterable[str]) -> dict[str, str]:
    order = list(keys)
    return dict(zip(order, ["", *order], strict=False))


def _field_changes(path: tuple[str, ...], old: Data, new: Data) -> Iterator[Change]:
    for field in old | new:
        before, after = old.get(field), new.get(field)
        if before == after:
            continue
        if len(path) == 2 and field == PARTS.get(path[0]):
            yield from _part_changes((*path, field), before, after)
        elif field == "value" and isinstance(before, dict) and isinstance(after, dict):
            yield from _field_changes((*path, field), before, after)
        else:
            yield Change(path=(*path, field), old=before, new=after)


def _part_changes(path: tuple[str, ...], before: list[Data] | None, after: list[Data] | None) -> Iterator[Change]:
    old, new = keyed_parts(before or ()), keyed_parts(after or ())
    reordered = [key for key in old if key in new] != [key for key in new if key in old]
    # Adding or removing one of two calls at the same location would renumber the other.
    if reordered or (old.keys() != new.keys() and any(" #" in key for key in old | new)):
        yield Change(path=path, old=before, new=after)
        return
    for key, earlier in _earlier(new).items():
        if key in old:
            yield from _field_changes((*path, key), old[key], new[key])
        else:
            yield Change(path=(*path, key), new=new[key], after=earlier)
    yield from (Change(path=(*path, key)) for key in old if key not in new)


def _apply(data: Data | None, change: Change) -> Any:
    """Change the data in place, and return what was there; `_GONE` if the record or row no longer exists."""
    if data is None:
        return _GONE
    table, _, field, *rest = change.path
    if not rest:
        return _set(data, field, change.new)
    if field != PARTS.get(table):
        return _set(data.get(field), rest[0], change.new)
    rows = keyed_parts(data.get(field, ()))
    if len(rest) > 1:
        return _set(rows.get(rest[0]), rest[1], change.new)
    below = rows.get(rest[0])
    if change.new is None:
        data[field] = [row for row in rows.values() if row is not below]
        return None
    if below is None:
        rows = placed_after(rows, rest[0], deepcopy(change.new), change.after)
    data[field] = list((rows | {rest[0]: deepcopy(change.new)}).values())
    return below


def _set(data: Data | None, field: str, value: Any) -> Any:
    if data is None:
        return _GONE
    below = data.pop(field, None)
    if value is not None:
        data[field] = deepcopy(value)
    return below
