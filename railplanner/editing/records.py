"""Changes to tuples of records that leave the unchanged ones, and an unchanged tuple, as the same objects.

Validation, the judge and the variants all skip what they recognise by identity.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call
from railplanner.model.timetable import TrainPath

P = TypeVar("P", bound=Plan)
"""A Plan, or a Project, whose timetable and corridors then follow the edit."""
S = TypeVar("S", bound=Struct)
T = TypeVar("T")


def changed(record: S, **fields: Any) -> S:
    """As `replace`, but the record itself if it already holds these values."""
    news = {name: value for name, value in fields.items() if getattr(record, name) != value}
    return replace(record, **news) if news else record


def mapped(records: tuple[T, ...], change: Callable[[T], T | None]) -> tuple[T, ...]:
    """Each record changed, or left out where `change` gives None."""
    result = tuple([new for record in records if (new := change(record)) is not None])
    same = len(result) == len(records) and all(new is old for new, old in zip(result, records, strict=True))
    return records if same else result


def without(records: tuple[T, ...], goes: Callable[[T], bool]) -> tuple[T, ...]:
    return mapped(records, lambda record: None if goes(record) else record)


def with_each_call(plan: P, change: Callable[[Call], Call]) -> P:
    return changed(plan, services=mapped(plan.services, lambda s: changed(s, calls=mapped(s.calls, change))))


def with_each_path(plan: P, change: Callable[[TrainPath], TrainPath]) -> P:
    if not isinstance(plan, Project) or plan.timetable is None:
        return plan
    return changed(plan, timetable=changed(plan.timetable, paths=mapped(plan.timetable.paths, change)))


def spliced(records: tuple[T, ...], index: int, *new: T) -> tuple[T, ...]:
    """With these in place of the one at `index`."""
    return (*records[:index], *new, *records[index + 1 :])
