"""The choices that an export takes. Each format reads those that concern it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from railplanner.drawing.paper.template import PageTemplate
from railplanner.editing.feed_details import FeedDetails

TableName = Literal["calls", "working", "stations", "scores"]


@dataclass(frozen=True)
class ExportOptions:
    approval: int | None = None
    """Export this approval rather than the current timetable."""
    corridors: tuple[str, ...] = ()
    """By name; all, if none is given."""
    table: TableName = "calls"
    """What a CSV holds."""
    details: FeedDetails | None = None
    """In place of those stored in the project."""
    template: PageTemplate | None = None
    page: int | None = None
    """Which page of the train graph an SVG or PNG shows, from 1; by default the first."""
    dots_per_inch: int = 200
    on_page_count: Callable[[int], None] = lambda _: None
    """Hears how many pages a PDF has before the first is drawn."""


class Written(NamedTuple):
    content: bytes
    notes: list[str]
    """What the planner should know about the file, such as what was left out."""
