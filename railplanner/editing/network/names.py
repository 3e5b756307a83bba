"""The names and codes of locations and train types."""

from typing import Any

from railplanner.editing.records import P, changed, mapped
from railplanner.editing.rename import Kind, Rename
from railplanner.model.project import Project


def with_name(plan: P, kind: Kind, code: str, name: str) -> P:
    """A code that only repeats the name changes with it, where the new name is free."""
    known = plan.type_by_id if kind == "type" else plan.location_by_id
    if known[code].label == code and name not in known:
        return _recoded(plan, kind, code, name)
    return _named(plan, kind, code, name)


def with_code(plan: P, kind: Kind, code: str, new_code: str) -> P:
    """The name stays."""
    if new_code == code:
        return plan
    name = (plan.type_by_id if kind == "type" else plan.location_by_id)[code].label
    return _named(_recoded(plan, kind, code, new_code), kind, new_code, name)


def _recoded(plan: P, kind: Kind, code: str, new_code: str) -> P:
    """Links that are named after their ends stay so, unless there are variants, which know the links by name."""
    rename = Rename(kind, code, new_code)
    rename.require_free(plan)
    after = rename.plan(plan)
    if isinstance(plan, Project) and plan.scenarios and plan.scenarios.variants:
        return after
    for old, new in zip(plan.links, after.links, strict=True):
        name = f"{new.from_location}-{new.to_location}"
        if old.id == f"{old.from_location}-{old.to_location}" and name not in after.link_by_id:
            after = Rename("link", old.id, name).plan(after)
    return after


def _named(plan: P, kind: Kind, code: str, name: str) -> P:
    field = "train_types" if kind == "type" else "locations"
    records: tuple[Any, ...] = getattr(plan, field)
    return changed(
        plan, **{field: mapped(records, lambda record: changed(record, name=name) if record.id == code else record)}
    )
