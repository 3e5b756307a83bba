"""What a report is made of. These are plain picklable values: the window, the PDF and the workbook all show them.

A `key` is any picklable value. A view hands it back when the planner clicks the point, bar, cell or row that bears it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeVar

from railplanner.model.clock import show_clock, show_duration

Kind = Literal["number", "count", "duration", "clock", "percent", "text"]
"""Durations and clock times are in seconds, and a percent is a share: 0.75 shows as 75%."""
Cell = str | float | None
T = TypeVar("T")

MISSING = "–"


@dataclass(frozen=True)
class Measure:
    """What an axis or a column holds, and how planners read it."""

    title: str = ""
    kind: Kind = "number"
    unit: str = ""
    decimals: int | None = None
    signed: bool = False
    low: float | None = None
    high: float | None = None
    """An axis reaches at least from `low` to `high`."""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.title and self.unit else self.title or self.unit

    def show(self, value: Cell) -> str:
        if isinstance(value, str):
            return value
        if value is None or not math.isfinite(value):
            return MISSING
        if self.kind == "clock":
            return show_clock(round(value))
        if self.kind == "duration":
            return show_duration(value, signed=self.signed)
        if self.kind == "percent":
            return self._digits(100 * value, self.decimals or 0) + "%"
        if self.decimals is not None:
            return self._digits(value, self.decimals)
        is_whole = self.kind == "count" or abs(value) >= 1000 or value == round(value)
        # Hundredths of a minute would be read as seconds.
        return self._digits(value, 0 if is_whole else 1 if abs(value) >= 10 or self.unit == "min" else 2)

    def show_with_unit(self, value: Cell) -> str:
        text = self.show(value)
        return f"{text} {self.unit}" if self.unit and text != MISSING else text

    def _digits(self, value: float, decimals: int) -> str:
        return format(value, f"{'+' if self.signed and round(value, decimals) else ''}z,.{decimals}f")


@dataclass(frozen=True)
class Guide:
    """A dashed line across a plot, such as a threshold."""

    value: float
    label: str = ""


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    label: str = ""
    """Written beside the point where there is room."""
    tip: str = ""
    """Shown on hover, above the two values."""
    key: object = None
    marked: bool = False
    """Ringed, as the chosen or the best one."""
    conflict: bool = False
    """Drawn as a red cross: its timetable has conflicts."""


@dataclass(frozen=True)
class Series:
    name: str
    points: tuple[Point, ...]
    style: Literal["line", "steps", "points", "front"] = "line"
    """`steps` holds each value until the next; `front` is points joined from left to right."""
    colour: int | None = None
    """A place in the palette; by default, the series' own place in the plot."""
    faint: bool = False
    """For background, such as dominated points. A series with no name stays out of the legend."""
    dash: int | None = None
    """0 solid, 1 dashed, 2 dotted, 3 dash-dot and round again, each with its own marker: a second way to group."""
    is_bare: bool = False
    """A line with no markers, however few its points."""

    def corners(self) -> list[tuple[float, float]]:
        """Of the line that joins its points."""
        known = [(point.x, point.y) for point in self.points if math.isfinite(point.x) and math.isfinite(point.y)]
        if self.style == "steps":
            return known[:1] + [corner for (_, held), (x, y) in pairwise(known) for corner in ((x, held), (x, y))]
        return sorted(known) if self.style == "front" else known


@dataclass(frozen=True)
class XYPlot:
    """Lines, steps, scatter and fronts."""

    title: str
    x: Measure
    y: Measure
    series: tuple[Series, ...]
    guides: tuple[Guide, ...] = ()
    """On the y axis."""
    caption: str = ""


@dataclass(frozen=True)
class Bars:
    name: str
    values: tuple[float | None, ...]
    """One for each category, or each bin of a histogram."""
    colour: int | None = None


@dataclass(frozen=True)
class BarPlot:
    title: str
    categories: tuple[str, ...]
    measure: Measure
    series: tuple[Bars, ...]
    stacked: bool = False
    horizontal: bool = False
    """Best for long or many names."""
    guides: tuple[Guide, ...] = ()
    keys: tuple[object, ...] = ()
    """None at all, or one for each category."""
    caption: str = ""


@dataclass(frozen=True)
class Histogram:
    title: str
    x: Measure
    edges: tuple[float, ...]
    """One more than there are bins."""
    series: tuple[Bars, ...]
    y: Measure = Measure("Count", "count")
    guides: tuple[Guide, ...] = ()
    """On the x axis."""
    caption: str = ""


@dataclass(frozen=True)
class Box:
    name: str
    values: tuple[float, ...]
    """The sample itself; the quartiles and whiskers are drawn from it."""
    colour: int | None = None
    key: object = None


@dataclass(frozen=True)
class BoxPlot:
    title: str
    measure: Measure
    boxes: tuple[Box, ...]
    guides: tuple[Guide, ...] = ()
    caption: str = ""


@dataclass(frozen=True)
class HeatMap:
    title: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: tuple[tuple[float | None, ...], ...]
    """Row by row."""
    measure: Measure
    threshold: float | None = None
    """Cells above it take a warm colour and a corner mark."""
    keys: tuple[tuple[object, ...], ...] = ()
    """None at all, or one for each cell."""
    column_title: str = ""
    row_title: str = ""
    marks_below: bool = False
    """Mark the cells below the threshold instead, and leave the rest plain."""
    caption: str = ""


Plot = XYPlot | BarPlot | Histogram | BoxPlot | HeatMap


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Measure, ...]
    rows: tuple[tuple[Cell, ...], ...]
    """Numbers stay numbers, so that they sort and reach a spreadsheet as such. Text is shown as it is in any column."""
    keys: tuple[object, ...] = ()
    """None at all, or one for each row."""
    emphasised: frozenset[tuple[int, int]] = frozenset()
    """The (row, column) of cells to set in bold, such as the best of their kind."""
    caption: str = ""

    def shown_rows(self) -> list[list[str]]:
        return [[column.show(cell) for column, cell in zip(self.columns, row, strict=True)] for row in self.rows]

    def is_text(self, column: int) -> bool:
        """Whether to set that column flush left."""
        return self.columns[column].kind == "text"


def tabulate(
    title: str,
    items: Sequence[T],
    *columns: tuple[Measure, Callable[[T], Cell]],
    keys: Iterable[object] = (),
    emphasised: Iterable[tuple[int, int]] = (),
    caption: str = "",
) -> Table:
    """A row for each item. A column is its measure, and what it holds for an item."""
    rows = tuple(tuple([cell(item) for _, cell in columns]) for item in items)
    return Table(title, tuple(measure for measure, _ in columns), rows, tuple(keys), frozenset(emphasised), caption)


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: Cell
    measure: Measure = Measure()
    note: str = ""

    @property
    def text(self) -> str:
        return self.measure.show_with_unit(self.value)


@dataclass(frozen=True)
class KeyFigures:
    """A row of large numbers."""

    figures: tuple[KeyFigure, ...]


@dataclass(frozen=True)
class Text:
    """A paragraph of plain text, never markup."""

    text: str
    is_aside: bool = False


Block = Text | KeyFigures | Table | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Report:
    title: str
    sections: tuple[Section, ...]
    subtitle: str = ""
