"""A timetable frozen with the plan that it was checked against."""

from datetime import datetime

from railplanner.model.plan import Plan
from railplanner.model.record import Record
from railplanner.model.timetable import Timetable


class Waiver(Record, frozen=True, kw_only=True):
    """A breach that the planner has accepted."""

    rule: str
    breach: str
    """The sentence that the planner saw."""
    reason: str


class Approval(Record, frozen=True, kw_only=True):
    number: int
    """From 1 within the project."""
    approved_by: str
    approved_at: datetime
    comment: str = ""
    scenario: str = ""
    """The variant that it was given in; empty for the base."""
    content_hash: str
    """SHA-256 of the plan and the timetable, in hexadecimal."""
    waivers: tuple[Waiver, ...] = ()
    plan: Plan
    timetable: Timetable

    @property
    def short_hash(self) -> str:
        return self.content_hash[:12]

    @property
    def shown_time(self) -> str:
        """As the approver's clock showed it."""
        return f"{self.approved_at:%Y-%m-%d %H:%M}"
