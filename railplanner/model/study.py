"""The definition of a batch of solves."""

from railplanner.model.record import Record


class Study(Record, frozen=True, kw_only=True):
    pass
