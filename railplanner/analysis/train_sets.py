"""The least number of train sets that can work a timetable with no empty runs, and their workings."""

from collections import deque
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from railplanner.analysis.day_traffic import Traffic, leg_km
from railplanner.model.capacity import CapacityData
from railplanner.model.clock import DAY
from railplanner.model.grouping import grouped
from railplanner.model.timetable import TrainId


@dataclass(frozen=True)
class WorkedTrain:
    """A train, or the part of it between two changes of rolling stock."""

    train: TrainId
    type: str
    origin: str
    departure: int
    destination: str
    arrival: int
    km: float


class Working:
    def __init__(self, trips: list[WorkedTrain], sets: int, *, is_closed: bool) -> None:
        self.trips = tuple(trips)
        """In turn. Where the timetable repeats, with the times of the copies that one set works."""
        self.sets = sets
        """More than one where the working lasts longer than the cycle."""
        self.is_closed = is_closed
        """The last trip leads back to the first."""
        self.type, self.km = trips[0].type, sum(trip.km for trip in trips)


class TrainSets:
    def __init__(self, traffic: Traffic, inputs: CapacityData) -> None:
        trips, turns = _trips(traffic)
        cycle, served = traffic.cycle, {turn.trip for turn in turns.values()}
        ending = grouped(((trip.type, trip.destination), n) for n, trip in enumerate(trips) if n not in turns)
        starting = grouped(((trip.type, trip.origin), n) for n, trip in enumerate(trips) if n not in served)
        surplus = {pool: len(ending[pool]) - len(starting[pool]) for pool in ending | starting}
        unbalanced = {train_type for (train_type, _), sets in surplus.items() if sets}
        for train_type, place in surplus:
            ready = {n: trips[n].arrival + inputs.turnaround_of(train_type) for n in ending[train_type, place]}
            wanted = {n: trips[n].departure for n in starting[train_type, place]}
            # A day that does not end as it began cannot hand its sets on to the next.
            if cycle and (cycle < DAY or train_type not in unbalanced):
                turns |= _turns_around_cycle(ready, wanted, cycle)
            else:
                turns |= _turns_within_day(ready, wanted)
        self.workings = _workings(trips, turns, cycle, inputs)
        self.stranded = sum(max(sets, 0) for sets in surplus.values())
        """Sets that end where no working starts, and need an empty run before the timetable can repeat."""

    def count(self, train_type: str | None = None) -> int:
        return sum(working.sets for working in self.workings if train_type in (None, working.type))


class _Turn(NamedTuple):
    trip: int
    lag: int


class _Event(NamedTuple):
    phase: int
    departs: bool
    trip: int


def _trips(traffic: Traffic) -> tuple[list[WorkedTrain], dict[int, _Turn]]:
    """With the turns that same-stock ties lay down."""
    table, plan = traffic.table, traffic.table.book.plan
    runs = np.isin(table.train, traffic.trains)
    changes = (table.type != np.roll(table.type, 1)) & ~table.is_first & ~table.is_last
    starts, ends = (np.flatnonzero(runs & (changes | end)).tolist() for end in (table.is_first, table.is_last))
    km = np.concatenate([[0], np.cumsum(leg_km(table))])
    trips = [
        WorkedTrain(
            table.paths[table.train[start]].train,
            plan.train_types[table.type[start]].id,
            plan.locations[table.location[start]].id,
            table.dep.item(start),
            plan.locations[table.location[end]].id,
            table.arr.item(end),
            float(km[end] - km[start]),
        )
        for start, end in zip(starts, ends, strict=True)
    ]
    starting, ending = ({row: index for index, row in enumerate(rows)} for rows in (starts, ends))
    turns = {}
    ties = np.column_stack([table.tie_source, table.tie_target, table.tie_lag])
    for source, target, lag in ties[table.tie_same_stock].tolist():
        if source in ending and target in starting:
            turns[ending.pop(source)] = _Turn(starting.pop(target), lag)
    return trips, turns


def _turns_within_day(ready: dict[int, int], wanted: dict[int, int]) -> dict[int, _Turn]:
    """First in, first out: no other order leaves fewer departures without a set."""
    waiting, turns = deque(sorted(ready, key=ready.__getitem__)), {}
    for trip in sorted(wanted, key=wanted.__getitem__):
        if waiting and ready[waiting[0]] <= wanted[trip]:
            turns[waiting.popleft()] = _Turn(trip, 0)
    return turns


def _turns_around_cycle(ready: dict[int, int], wanted: dict[int, int], cycle: int) -> dict[int, _Turn]:
    """The least waiting in all needs the fewest sets. Among such turns, first in, first out."""
    arrivals = [_Event(time % cycle, False, trip) for trip, time in ready.items()]
    events = _nearest_partners(sorted(arrivals + [_Event(time % cycle, True, trip) for trip, time in wanted.items()]))
    standing = list(accumulate((-1 if event.departs else 1 for event in events), initial=0))
    emptiest = standing.index(min(standing))
    events = events[emptiest:] + events[:emptiest]
    pairs = zip((e.trip for e in events if not e.departs), (e.trip for e in events if e.departs), strict=True)
    return {a: _Turn(b, -((wanted[b] - ready[a]) // cycle) * cycle) for a, b in pairs}


def _nearest_partners(events: list[_Event]) -> list[_Event]:
    """Where arrivals and departures differ in number, leaves out those that would wait longest for the other."""
    standing, unserved = [], deque[_Event]()
    for event in events:
        if not event.departs:
            standing.append(event)
        elif standing:
            standing.pop()
        else:
            unserved.append(event)
    while standing and unserved:
        standing.pop()
        unserved.popleft()
    left_over = {*standing, *unserved}
    return [event for event in events if event not in left_over]


def _workings(
    trips: list[WorkedTrain], turns: dict[int, _Turn], cycle: int | None, inputs: CapacityData
) -> list[Working]:
    served, done, workings = {turn.trip for turn in turns.values()}, set(), []
    for first in sorted(range(len(trips)), key=lambda index: (index in served, trips[index].departure)):
        chain: list[WorkedTrain] = []
        index: int | None = first
        lag = 0
        while index is not None and index not in done:
            done.add(index)
            trip = trips[index]
            chain.append(replace(trip, departure=trip.departure + lag, arrival=trip.arrival + lag))
            index, later = turns.get(index, (None, 0))
            lag += later
        if chain:
            busy = chain[-1].arrival + inputs.turnaround_of(chain[-1].type) - chain[0].departure
            sets = -(-(busy if index is None else lag) // cycle) if cycle else 1
            workings.append(Working(chain, max(sets, 1), is_closed=index is not None))
    return sorted(workings, key=lambda working: (working.type, working.trips[0].departure))
