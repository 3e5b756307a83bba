"""Turns what was typed or pasted into a table into one new project."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from railplanner.editing.operations import Edit
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import Row
from railplanner.gui.tables.table import Added, Column, EditableTable, R
from railplanner.model.errors import InputError
from railplanner.model.project import Project

Texts = Mapping[str, str]
"""For one row, by column name."""


def entered(table: EditableTable[R], project: Project, entries: Mapping[Hashable, Texts]) -> Edit:
    """Each row takes its texts from left to right, so a later cell may depend on an earlier one."""
    columns = table.columns(project)
    several = sum(map(len, entries.values())) > 1
    edited: list[Row[R]] = []
    wider: dict[str, list[tuple[int, Any]]] = defaultdict(list)
    for place, original in enumerate(table.rows(project)):
        texts, row = entries.get(original.key), original
        for column in columns if texts else ():
            text = (texts or {}).get(column.name)
            if text is None or text in (column.text(project, row), column.copied(project, row)):
                continue
            with _naming(columns[table.name_column].text(project, original) if several else None, column):
                value = column.read(project, row, text)
                if value == column.value(row):
                    continue
                if column.locked:
                    raise InputError(column.locked)
                if column.apply:
                    wider[column.name].append((place, value))
                else:
                    row = row._replace(record=column.with_value(project, row.record, value))
        if row is not original:
            edited.append(row)
    edit = Edit(table.store(project, edited) if edited else project)
    for column in columns:
        if column.apply and wider[column.name]:
            # By place rather than by key, which an earlier column may have renamed.
            rows = table.rows(edit.project)
            changes = [(rows[place], value) for place, value in wider[column.name]]
            edit = edit.leading_to(column.apply(edit.project, changes))
    return edit


def appended(table: EditableTable[R], project: Project, news: Sequence[Texts], near: Row[R] | None = None) -> Added:
    """A new row for each of `news`. Empty texts leave the new row's own values in place."""
    initial = [column for column in table.columns(project) if column.name in table.made_from]
    values: list[dict[str, Any]] = [{} for _ in news]
    for number, texts in enumerate(news):
        for column in initial:
            if text := texts.get(column.name, "").strip():
                with _naming(tr("New row {0}").format(number + 1), column):
                    values[number][column.name] = column.read(project, None, text)
    project, keys = table.add(project, values, near)
    may_be_empty = {c.name: c.cell.blank is not None for c in table.columns(project) if c.name not in table.made_from}
    rest = [
        {name: text for name, text in texts.items() if name in may_be_empty and (text.strip() or may_be_empty[name])}
        for texts in news
    ]
    return Added(entered(table, project, dict(zip(keys, rest, strict=False))).project, keys)


@contextmanager
def _naming(row: str | None, column: Column[R]) -> Iterator[None]:
    """Where several cells are entered at once, a refusal has to say which one it means."""
    try:
        yield
    except InputError as error:
        if row is None:
            raise
        raise InputError(f"{row}, {column.title}: {error}") from None
