"""What the planner can choose about an import."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    date: datetime.date | None = None
    """For sources with a calendar. GTFS takes a busy weekday by default, and railML all days."""
    routes: frozenset[str] | None = None
    """GTFS routes by id or name; by default all that run on rails."""
    encoding: str | None = None
    """For text that is not Unicode and does not say what it is."""


@dataclass(frozen=True)
class Assumptions:
    """Stand-ins for what a source does not say."""

    headway: int = 120
    freedom: int = 600
    """How far a train's first departure and last arrival may move either way."""
    fit_headways: bool = True
    """Lower headways and gaps wherever the source's own times are closer."""
    double_track: bool = False
    """Make every section double, even where the times would allow single track."""
