"""Tables that are described column by column."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from railplanner.analysis.report_items import Cell, Measure, Table

T = TypeVar("T")


def table_of(title: str, records: Iterable[T], *columns: tuple[Measure, Callable[[T], Cell]]) -> Table:
    """A row for each record. Each column comes with the way to read its cell from a record."""
    rows = tuple(tuple(cell_of(record) for _, cell_of in columns) for record in records)
    return Table(title, tuple(measure for measure, _ in columns), rows)
