"""Checks that a train's times run forwards, and joins the pieces of a train that several tables hold."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railplanner.exchange.importing.source import TimingPoint, Trip
from railplanner.model.clock import DAY, HOUR, show_clock

LONGEST_WAIT = 2 * HOUR


class StepBack(NamedTuple):
    point: int
    event: str
    cause: str


def first_step_back(points: Sequence[TimingPoint]) -> StepBack | None:
    """A fall of over twelve hours is midnight, and no fault."""
    times = [
        (index, event, time)
        for index, point in enumerate(points)
        for event, time in (("arrival", point.arr), ("departure", point.dep))
        if time is not None
    ]
    for (_, _, earlier), (index, event, later) in pairwise(times):
        if 0 < earlier - later <= DAY // 2:
            cause = f"{show_clock(later)} is before the train's previous time, {show_clock(earlier)}; correct one"
            return StepBack(index, event, cause)
    return None


def add_or_continue(trips: list[Trip], trip: Trip) -> None:
    """A train that another table holds under the same name, at the same place and time, is the same train."""
    for known in trips:
        is_namesake = known.name == trip.name and known.days == trip.days
        if is_namesake and (joined := _joined(known.points, trip.points) or _joined(trip.points, known.points)):
            known.points = joined
            return
    trips.append(trip)


def _joined(first: list[TimingPoint], second: list[TimingPoint]) -> list[TimingPoint]:
    """Empty unless `second` starts on `first`'s way."""
    start = second[0].times
    for index, point in reversed(list(enumerate(first))):
        if point.at == second[0].at and point.times and start and (start[0] - point.times[0]) % DAY <= LONGEST_WAIT:
            rest, places = {later.at for later in first[index:]}, {later.at for later in second}
            if rest <= places:
                return first[: index + 1] + second
            if places <= rest:
                return first
    return []
