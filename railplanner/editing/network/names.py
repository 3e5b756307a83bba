"""The names and codes of locations and train types."""

from typing import Any

from railplanner.editing.operations import Edit
from railplanner.editing.records import changed, mapped
from railplanner.editing.rename import Rename
from railplanner.model.project import Project
from railplanner.model.record import IdKind


def with_name(project: Project, kind: IdKind, code: str, name: str) -> Edit:
    """A code that only repeats the name changes with it, where the new name is free."""
    known = project.type_by_id if kind == "type" else project.location_by_id
    if known[code].label == code and name not in known:
        return _recoded(project, Rename(kind, code, name))
    return Edit(_named(project, kind, code, name))


def with_code(project: Project, kind: IdKind, code: str, new_code: str) -> Edit:
    """The name stays."""
    name = (project.type_by_id if kind == "type" else project.location_by_id)[code].label
    edit = _recoded(project, Rename(kind, code, new_code))
    return edit.leading_to(_named(edit.project, kind, new_code, name))


def _recoded(project: Project, rename: Rename) -> Edit:
    """Links that are named after their ends stay so, unless there are variants, which know the links by name."""
    edit = Edit(project).then(rename)
    if project.scenarios and project.scenarios.variants:
        return edit
    for old, new in zip(project.links, edit.project.links, strict=True):
        name = f"{new.from_location}-{new.to_location}"
        if old.id == f"{old.from_location}-{old.to_location}" and name not in edit.project.link_by_id:
            edit = edit.then(Rename("link", old.id, name))
    return edit


def _named(project: Project, kind: IdKind, code: str, name: str) -> Project:
    field = "train_types" if kind == "type" else "locations"
    records: tuple[Any, ...] = getattr(project, field)
    return changed(project, **{field: mapped(records, lambda r: changed(r, name=name) if r.id == code else r)})
