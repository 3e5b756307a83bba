"""What a table declares: its rows, its columns, and how a change to them becomes a new project."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from railplanner.editing.operations import Edit
from railplanner.editing.records import changed
from railplanner.editing.rename import Rename
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import Cell, Row
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.record import IdKind, Record

R = TypeVar("R", bound=Record)
Values = dict[str, Any]
"""What has been pasted for a new row, by column name."""


@dataclass(frozen=True)
class Column(Generic[R]):
    """Unless told otherwise, it shows and sets the record's field of its own name."""

    name: str
    title: str
    cell: Cell
    hint: str = ""
    get: Callable[[Row[R]], Any] | None = None
    put: Callable[[Project, R, Any], R] | None = None
    apply: Callable[[Project, list[tuple[Row[R], Any]]], Edit | Project] | None = None
    """In place of `put`, for a change that reaches beyond the row's record."""
    locked: str = ""
    """Why the value cannot be changed here."""

    def value(self, row: Row[R]) -> Any:
        return self.get(row) if self.get else getattr(row.record, self.name)

    def text(self, project: Project, row: Row[R]) -> str:
        value = self.value(row)
        return "" if value is None else self.cell.show(project, value)

    def copied(self, project: Project, row: Row[R]) -> str:
        value = self.value(row)
        return "" if value is None else self.cell.copy(project, value)

    def read(self, project: Project, row: Row[R] | None, text: str) -> Any:
        if text.strip():
            return self.cell.read(project, row, text.strip(), row and self.value(row))
        if self.cell.blank is None:
            raise InputError(tr("“{0}” cannot be empty. Type a value, or press Esc.").format(self.title))
        return self.cell.nothing

    def with_value(self, project: Project, record: R, value: Any) -> R:
        return self.put(project, record, value) if self.put else changed(record, **{self.name: value})


def renaming(kind: IdKind) -> Callable[[Project, list[tuple[Row[Any], str]]], Edit]:
    """An `apply` for the column of ids."""

    def apply(project: Project, changes: list[tuple[Row[Any], str]]) -> Edit:
        renames = (Rename(kind, row.record.id, name, row.owner.id if row.owner else "") for row, name in changes)
        return Edit(project).then(*renames)

    return apply


class Added(NamedTuple):
    project: Project
    keys: list[Hashable]


class EditableTable(ABC, Generic[R]):
    one: str
    many: str
    """What a row is called: "link" and "links"."""
    when_empty: str
    """What to do next."""
    name_column = 0
    made_from: Sequence[str] = ()
    """The columns whose values `add` takes. A new row is given the others afterwards."""

    @abstractmethod
    def columns(self, project: Project) -> list[Column[R]]: ...

    @abstractmethod
    def rows(self, project: Project) -> list[Row[R]]: ...

    @abstractmethod
    def store(self, project: Project, rows: Sequence[Row[R]]) -> Project:
        """With the records of these rows in place of the present ones."""

    @abstractmethod
    def add(self, project: Project, news: Sequence[Values], near: Row[R] | None) -> Added:
        """A row for each of `news`, made up where they say nothing. `near` is the row that the planner is at."""

    @abstractmethod
    def delete(self, project: Project, rows: Sequence[Row[R]]) -> Project: ...
