"""The two shapes of table: a list of the project's own, and the lists that its records hold."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from railplanner.editing.network.running_times import with_estimates_updated
from railplanner.editing.records import changed, mapped
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.gui.tables.cells import Row
from railplanner.gui.tables.table import Added, EditableTable, R, Values
from railplanner.model.errors import InputError
from railplanner.model.project import Project


class ListTable(EditableTable[R]):
    field: str
    """Of the project."""

    @abstractmethod
    def with_new(self, project: Project, values: Values) -> Project:
        """With one more record at the end of the list."""

    def rows(self, project: Project) -> list[Row[R]]:
        records = getattr(project, self.field)
        return [Row(getattr(record, "id", index), record, None, index) for index, record in enumerate(records)]

    def store(self, project: Project, rows: Sequence[Row[R]]) -> Project:
        after = changed(project, **{self.field: replaced(getattr(project, self.field), rows)})
        return fit_timetable(project, with_estimates_updated(project, after))

    def add(self, project: Project, news: Sequence[Values], near: Row[R] | None) -> Added:
        for values in news:
            project = self.with_new(project, values)
        return Added(project, [row.key for row in self.rows(project)[-len(news) :]])

    def delete(self, project: Project, rows: Sequence[Row[R]]) -> Project:
        return changed(project, **{self.field: _without(getattr(project, self.field), rows)})


class NestedTable(EditableTable[R]):
    owners: str
    """The project's field."""
    field: str
    """Each owner's field."""
    when_no_owner: str
    """Why no row can be added while there is nothing for it to belong to."""
    chosen: Sequence[str] = ()
    """The owners that are selected in the window."""

    @abstractmethod
    def new_record(self, project: Project, owner: Any, values: Values) -> R: ...

    def rows(self, project: Project) -> list[Row[R]]:
        return [
            Row((owner.id, index), record, owner, index)
            for owner in getattr(project, self.owners)
            for index, record in enumerate(getattr(owner, self.field))
        ]

    def store(self, project: Project, rows: Sequence[Row[R]]) -> Project:
        lists = {name: replaced(getattr(own[0].owner, self.field), own) for name, own in by_owner(rows).items()}
        return fit_timetable(project, self.with_lists(project, lists))

    def add(self, project: Project, news: Sequence[Values], near: Row[R] | None) -> Added:
        if not (owners := {owner.id: owner for owner in getattr(project, self.owners)}):
            raise InputError(self.when_no_owner)
        usual = [name for name in self.chosen if name in owners] or [near.owner.id if near else next(iter(owners))]
        if len(news) == 1 and not news[0]:
            news = [{"owner": name} for name in usual]
        keys: list[Hashable] = []
        for values in news:
            owner = owners[values.get("owner", usual[0])]
            records = getattr(owner, self.field)
            owners[owner.id] = changed(owner, **{self.field: (*records, self.new_record(project, owner, values))})
            keys.append((owner.id, len(records)))
        return Added(fit_timetable(project, changed(project, **{self.owners: tuple(owners.values())})), keys)

    def delete(self, project: Project, rows: Sequence[Row[R]]) -> Project:
        return self.with_lists(project, self.lists_without(rows))

    def move(self, project: Project, moves: list[tuple[Row[R], str]]) -> Project:
        """Each row's record goes to the end of another owner's list."""
        lists = {owner.id: getattr(owner, self.field) for owner in getattr(project, self.owners)}
        lists |= self.lists_without([row for row, _ in moves])
        for row, owner in moves:
            lists[owner] += (row.record,)
        return fit_timetable(project, self.with_lists(project, lists))

    def lists_without(self, rows: Sequence[Row[R]]) -> dict[str, tuple[R, ...]]:
        return {name: _without(getattr(own[0].owner, self.field), own) for name, own in by_owner(rows).items()}

    def with_lists(self, project: Project, lists: dict[str, tuple[R, ...]]) -> Project:
        owners = mapped(
            getattr(project, self.owners), lambda o: changed(o, **{self.field: lists[o.id]}) if o.id in lists else o
        )
        return changed(project, **{self.owners: owners})


def by_owner(rows: Iterable[Row[R]]) -> dict[str, list[Row[R]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.owner.id].append(row)
    return groups


def replaced(records: tuple[R, ...], rows: Sequence[Row[R]]) -> tuple[R, ...]:
    new = {row.position: row.record for row in rows}
    return tuple([new.get(index, record) for index, record in enumerate(records)])


def _without(records: tuple[R, ...], rows: Sequence[Row[R]]) -> tuple[R, ...]:
    gone = {row.position for row in rows}
    return tuple([record for index, record in enumerate(records) if index not in gone])
