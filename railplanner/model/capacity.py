"""Inputs of the capacity and robustness analyses."""

from railplanner.model.record import Record


class CapacityData(Record, frozen=True, kw_only=True):
    pass
