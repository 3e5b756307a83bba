"""What one late train does to the others."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from railplanner.analysis.day_traffic import Traffic, train_spans
from railplanner.analysis.event_graph import Cause, EventGraph
from railplanner.analysis.propagation import Propagation
from railplanner.model.capacity import CapacityData
from railplanner.model.clock import DAY, HOUR, show_duration
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import Ints

_FIRST_HORIZON, _LAST_HORIZON = 6 * HOUR, 2 * DAY


class LateTrain:
    def __init__(self, graph: EventGraph, copy: int, delays: Ints, binding: dict[int, int]) -> None:
        """`binding` gives the wait that holds each event up."""
        table, waits, train = graph.table, graph.waits, int(graph.trains[copy])
        events = slice(2 * int(graph.first_call[copy]), 2 * graph.last_call[copy] + 2)
        own, times = delays[events], (graph.time[events] + delays[events]).tolist()
        self.lag = int(graph.lags[copy])
        """By how much this copy runs later than the train's path."""
        self.name, self.planned = copy_name(table, train, self.lag), table.paths[train].shifted(self.lag)
        self.actual = replace(self.planned, arrivals=tuple(times[::2]), departures=tuple(times[1::2]))
        self.worst, self.final = int(own.max()), int(own[-2])
        hit = int(np.flatnonzero(own)[0])
        self.held_at, self.held_from = self.planned.locations[hit // 2], int(graph.time[events.start + hit])
        """The location and the planned time at which it first runs late."""
        wait = binding.get(events.start + hit)
        ahead = None if wait is None else graph.copy[waits.source[wait] // 2]
        self.held_by = None if ahead is None else copy_name(table, int(graph.trains[ahead]), int(graph.lags[ahead]))
        """The name of the train that it first waits for; None for the one that was delayed."""
        self.cause = None if wait is None else Cause(waits.cause[wait])


@dataclass(frozen=True)
class KnockOn:
    traffic: Traffic
    late: list[LateTrain]
    """In the order in which they are hit, so the delayed train comes first. Empty if the delay is zero."""
    passed_on: int
    """The seconds of delay that trains took from others."""
    over_at: int | None
    """When the last late event happens; None if the delay was still going round when the search ended."""

    @property
    def others(self) -> list[LateTrain]:
        return self.late[1:]


def knock_on(table: CallTable, inputs: CapacityData, train: TrainId, delay: int, call: int = 0) -> KnockOn:
    """That train leaves that call so many seconds late, once; all trains keep their planned order."""
    index = table.train_index.get(train)
    if index is None:
        name = table.book.plan.train_name(train)
        raise InputError(f"{name} does not run in this timetable; choose a train that does.")
    traffic = _traffic_with(table, inputs, index)
    first, last = (int(times[index]) for times in train_spans(table))
    horizon = _FIRST_HORIZON
    while True:
        graph = EventGraph(traffic, *traffic.copies(first, last + horizon), inputs.usable_reserve)
        propagation = Propagation(graph)
        origin = 2 * int(graph.first_call[(graph.trains == index) & (graph.lags == 0)][0] + call) + 1
        primary = propagation.no_delays(1)
        primary[origin] = delay + graph.own_spare[origin]
        spread = propagation.spread(primary)
        delays = spread[:, 0].astype(np.int64)
        # Only copies that start within the horizon are in the graph, so delay near its end may reach further ones.
        over_at = int((graph.time + delays)[delays > 0].max(initial=graph.time[origin]))
        is_over = not traffic.cycle or over_at < last + horizon - HOUR
        if is_over or horizon >= _LAST_HORIZON:
            added = propagation.knock_on(primary, spread)
            return KnockOn(traffic, _late_trains(graph, delays, added), int(added.sum()), over_at if is_over else None)
        horizon = _LAST_HORIZON


def copy_name(table: CallTable, train: int, lag: int) -> str:
    name = table.book.plan.train_name(table.paths[train].train)
    if not lag:
        return name
    if lag % DAY == 0:
        return f"{name} ({lag // DAY:+d} d)"
    return f"{name} ({lag // HOUR:+d} h)" if lag % HOUR == 0 else f"{name} ({show_duration(lag, signed=True)})"


def _traffic_with(table: CallTable, inputs: CapacityData, train: int) -> Traffic:
    """The day of the other analyses if the train runs then, and else the busiest of its own days."""
    traffic = Traffic(table, inputs.day)
    days = table.book.plan.services[table.train_service[train]].days
    if traffic.day in days:
        return traffic
    if not days:
        raise InputError(f"{copy_name(table, train, 0)} runs on no day; give its service a day first.")
    return max((Traffic(table, day) for day in days), key=lambda each: len(each.trains))


def _late_trains(graph: EventGraph, delays: Ints, added: Ints) -> list[LateTrain]:
    binding = {int(graph.waits.target[wait]): wait for wait in np.flatnonzero(added).tolist()}
    copies = np.unique(graph.copy[np.flatnonzero(delays) // 2]).tolist()
    found = (LateTrain(graph, copy, delays, binding) for copy in copies)
    return sorted(found, key=lambda late: (late.cause is not None, late.held_from))
