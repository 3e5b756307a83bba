"""A new id for a record, carried to everything that refers to it."""

from dataclasses import dataclass
from typing import Any, TypeVar

from msgspec.structs import replace

from railplanner.editing.records import P, changed, mapped
from railplanner.editing.unique_names import require_unused
from railplanner.model.infrastructure import Location, TrainType
from railplanner.model.plan import Plan
from railplanner.model.record import IdKind, Record, fields_leading_to, is_table, marked_fields
from railplanner.model.timetable import TrainPath

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Rename:
    kind: IdKind
    old: str
    new: str
    location: str = ""
    """Where a track lies."""

    @property
    def table(self) -> str:
        return "train_types" if self.kind == "type" else f"{self.kind}s"

    @property
    def noun(self) -> str:
        return "train type" if self.kind == "type" else self.kind

    def ids_in(self, plan: Plan) -> set[str]:
        """Those of the records of its kind."""
        owner = plan.location_by_id.get(self.location) if self.kind == "track" else plan
        return {record.id for record in getattr(owner, self.table, ())}

    def apply(self, plan: P) -> P:
        """Approvals stay as they were signed, and `variants/propagation.py` does the variants."""
        if self.old == self.new or self.old not in self.ids_in(plan):
            return plan
        require_unused(self.new, self.ids_in(plan), self.noun)
        fields = [name for name in fields_leading_to(type(plan), self.kind) if name not in ("approvals", "scenarios")]
        return changed(plan, **{name: self._value(getattr(plan, name)) for name in fields})

    def record(self, record: R) -> R:
        """The same object if nothing in it has the old id."""
        if self.kind == "track":
            if isinstance(record, TrainPath):
                places = zip(record.tracks, record.locations, strict=True)
                return changed(record, tracks=tuple([self.id_for("track", track, at) for track, at in places]))
            if any(getattr(record, name) != self.location for name in marked_fields(type(record), "location")):
                return record
        for name in fields_leading_to(type(record), self.kind):
            if (value := getattr(record, name)) and (new := self._value(value)) is not value:
                if name == "id" and isinstance(record, TrainType | Location) and record.name == value:
                    record = replace(record, name=new)
                record = replace(record, **{name: new})
        return record

    def id_for(self, kind: IdKind, name: str, at: str = "") -> str:
        return self.new if (kind, name, at) == (self.kind, self.old, self.location) else name

    def _value(self, value: Any) -> Any:
        if isinstance(value, str):
            return self.new if value == self.old else value
        if isinstance(value, Record):
            return self.record(value)
        if isinstance(value, dict) and self.old in value:
            return {self._value(name): each for name, each in value.items()}
        if is_table(value):
            return mapped(value, self.record)
        return mapped(value, self._value) if isinstance(value, tuple) and self.old in value else value
