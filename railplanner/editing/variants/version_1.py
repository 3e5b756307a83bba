"""Version 1 stored a variant's rename as a removal and a look-alike addition. Later removals are marked as such."""

from typing import Any

from msgspec.structs import replace

from railplanner.editing.rename import Rename
from railplanner.editing.variants.renames import RENAMABLE, Renames
from railplanner.model.memo import interned
from railplanner.model.plan import Plan
from railplanner.model.scenarios import Change, ChangeSet

_TABLES = ("locations", "train_types")


def is_unmarked_removal(change: Change) -> bool:
    return change.path[0] in _TABLES and len(change.path) == 2 and change.old is None and change.new is None


def implied_renames(variant: ChangeSet, base: Plan, network: Plan) -> Renames:
    """Renaming kept the order of records, and changed nothing but the id and the name."""
    removed, renames = {change.path for change in variant.changes if is_unmarked_removal(change)}, []
    for table in _TABLES if removed else ():
        old, new = ({record.id: record for record in getattr(plan, table)} for plan in (base, network))
        added = [record for key, record in new.items() if key not in old]
        for was in (record for key, record in old.items() if key not in new and (table, key) in removed):
            if (place := next((i for i, now in enumerate(added[:50]) if _is_alike(was, now)), None)) is not None:
                renames.append(Rename(RENAMABLE[table], was.id, added[place].id))
                added = added[place + 1 :]
    return interned(tuple(renames))


def _is_alike(was: Any, now: Any) -> bool:
    return bool(replace(was, id=now.id, name=now.name) == now)
