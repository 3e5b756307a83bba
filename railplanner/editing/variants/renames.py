"""The new ids that a variant gives to the base's records. They apply first, so its other changes use the new ids."""

from typing import Any

from railplanner.editing.records import mapped
from railplanner.editing.rename import Rename
from railplanner.editing.variants.clash import Clash
from railplanner.editing.variants.tables import Records, Tables, keyed
from railplanner.model.memo import by_identity, interned
from railplanner.model.record import IdKind
from railplanner.model.scenarios import Change, ChangeSet

Renames = tuple[Rename, ...]
RENAMABLE: dict[str, IdKind] = {"train_types": "type", "locations": "location", "links": "link"}


def is_rename(change: Change) -> bool:
    sets_id = change.path[0] in RENAMABLE and change.path[2:] == ("id",)
    return sets_id and isinstance(change.new, str) and change.new > ""


def rename_change(rename: Rename) -> Change:
    return Change(path=(rename.table, rename.old, "id"), old=rename.old, new=rename.new)


def renames_in(variant: ChangeSet, base: Tables) -> tuple[Renames, list[Clash]]:
    """Those that apply, and a clash for each of the others."""
    renames, clashes = list[Rename](), []
    for change in filter(is_rename, variant.changes):
        table, old = change.path[:2]
        if old not in keyed(base[table]):
            fault = "The base no longer has it."
        elif change.new in keyed(base[table]) or any((r.table, r.new) == (table, change.new) for r in renames):
            fault = f"“{change.new}” is now in use for another."
        else:
            renames.append(Rename(RENAMABLE[table], old, change.new))
            continue
        clashes.append(Clash("variant", variant.id, table, old, "rename", (change,), fault))
    return interned(tuple(renames)), clashes


def inverse(renames: Renames) -> Renames:
    return interned(tuple([Rename(rename.kind, rename.new, rename.old) for rename in renames]))


def renamed_tables(tables: Tables, renames: Renames) -> Tables:
    return {table: _renamed(records, renames) if renames else records for table, records in tables.items()}


@by_identity(64)
def _renamed(records: Records, renames: Renames) -> Records:
    return mapped(records, lambda record: renamed_record(record, renames))


@by_identity(20_000)
def renamed_record(record: Any, renames: Renames) -> Any:
    for rename in renames:
        record = rename.record(record)
    return record
