"""A timetable frozen with the plan that it was checked against."""

from railplanner.model.record import Record


class Approval(Record, frozen=True, kw_only=True):
    pass
