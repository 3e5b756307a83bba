"""Infrastructure variants, service concepts and their stored timetables."""

from railplanner.model.record import Record


class Scenarios(Record, frozen=True, kw_only=True):
    pass
