"""What public feeds need beyond the timetable."""

from railplanner.model.record import Record


class Publishing(Record, frozen=True, kw_only=True):
    pass
