"""What goes on paper, and how. This module needs no Qt."""

from typing import Annotated

from msgspec import Meta

from railplanner.drawing.graph.options import Scale
from railplanner.drawing.paper.sizes import Paper, PaperName
from railplanner.model.record import Record, Window
from railplanner.model.services import Weekday

LEAST_HOURS, MOST_HOURS = 0.25, 240.0


class PageTemplate(Record, frozen=True, kw_only=True):
    name: str = ""
    paper: PaperName = "A4"
    landscape: bool = True
    margin_mm: Annotated[float, Meta(ge=0, le=40)] = 10.0
    hours_per_page: Annotated[float, Meta(ge=LEAST_HOURS, le=MOST_HOURS)] | None = None
    """By default, as many as stay legible."""
    times: Window | None = None
    """What the train graph covers; by default, all trains."""
    day: Weekday | None = None
    """The train graph shows only the trains of that day."""
    graph: bool = True
    scale: Scale = "km"
    minute_figures: bool = True
    legend: bool = True
    working_timetable: bool = True
    station_sheets: bool = False
    scores: bool = False

    @property
    def sheet(self) -> Paper:
        return Paper(self.paper, self.landscape, self.margin_mm)
