"""Chooses the trains that an annealing move lifts, and queues them for new paths."""

from typing import NamedTuple

from railplanner.solvers.path_search.conflict_count import conflict_of
from railplanner.solvers.path_search.insertion import UNPLACED_PRICE, Journal, lift, objective_cost
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.random_numbers import below, uniform
from railplanner.solvers.path_search.records import (
    CONFLICT,
    HELD,
    UNPLACED,
    Array,
    Layout,
    State,
    Work,
)

_REFILLS = 3


class Memory(NamedTuple):
    """What one annealing run keeps between calls."""

    queue: Array
    """Trains waiting for a path in the present move. A whole group stands as -1 − its first train."""
    candidates: Array
    """The services that may move."""
    ideals: Array
    """For each service, the cost of one train with the railway to itself."""
    ranking: Array
    """Rows of weights on the totals, most important first, that say which timetable is the best."""
    best_totals: Array
    best: Array


@kernel
def queued_trains(layout: Layout, state: State, code: int) -> tuple[int, int]:
    """The first train that an entry of the queue stands for, and how many."""
    if code >= 0:
        return code, 1
    return -1 - code, layout.services[state.trains[-1 - code].service].count


@kernel
def enqueue(layout: Layout, state: State, work: Work, journal: Journal, queue: Array, train: int, singly: bool) -> None:
    """Lift the train, or its whole group, and let it wait for a new path."""
    me, dials = state.trains[train], work.dials[0]
    service = layout.services[me.service]
    alone = service.count == 1 or (me.placed and (singly or not service.moves_whole))
    code = train if alone else -1 - service.train
    if me.flags & HELD or not service.is_open or dials.queued == len(queue):
        return
    for index in range(dials.queued):
        if queue[index] == code and not me.placed:
            return
    queue[dials.queued] = code
    dials.queued += 1
    first, copies = queued_trains(layout, state, code)
    # Lifting counts conflicts, and must not add to the culprits that the caller is going through.
    culprits, dials.culprits = dials.culprits, len(work.culprits)
    lift(layout, state, work, journal, first, copies)
    dials.culprits = culprits


@kernel
def pick_train(layout: Layout, state: State, work: Work, memory: Memory) -> int:
    """Mostly one that has a conflict, does not run or is far from its ideal."""
    dials, trains = work.dials, state.trains
    if state.totals[CONFLICT] > 0 and uniform(dials) < (0.4 if dials[0].lenient else 0.8):
        start = below(dials, len(trains))
        for step in range(len(trains)):
            train = (start + step) % len(trains)
            if trains[train].troubled and trains[train].placed and not trains[train].flags & HELD:
                dials[0].culprits = 0
                if conflict_of(layout, state, work, train, True):
                    for index in range(dials[0].culprits):
                        trains[work.culprits[index]].troubled = 1
                    return train
                trains[train].troubled = 0
    chosen, most = 0, -1e300
    for _ in range(1 + below(dials, 3) + (len(trains) if state.totals[UNPLACED] and uniform(dials) < 0.2 else 0)):
        number = memory.candidates[below(dials, len(memory.candidates))]
        service = layout.services[number]
        train = service.train + below(dials, service.count)
        if trains[train].placed:
            regret = objective_cost(work.weights, state.scores[train]) - memory.ideals[number]
        else:
            regret = -memory.ideals[number] * uniform(dials) if service.optional else UNPLACED_PRICE
        if regret > most:
            chosen, most = train, regret
    return chosen


@kernel
def add_refills(layout: Layout, state: State, work: Work, journal: Journal, memory: Memory, seed: int) -> None:
    """Queue some rejected services that could use the room made."""
    dials = work.dials
    lifted = state.trains[journal.trains[below(dials, dials[0].journal)] if dials[0].journal else seed]
    row = lifted.row + below(dials, lifted.rows)
    location, time = state.rows[row].location, state.rows[row].dep
    size = len(memory.candidates)
    start, wanted = below(dials, size), 1 + below(dials, _REFILLS)
    for step in range(size):
        number = memory.candidates[start + step - (size if start + step >= size else 0)]
        service = layout.services[number]
        if state.trains[service.train].placed or state.trains[service.train].journalled or memory.ideals[number] > 0:
            continue
        span = (service.count - 1) * service.period + 1800
        if (time - service.earliest + 900) % layout.cycle > service.latest - service.earliest + span:
            continue
        for index in range(service.calls, service.calls_end):
            call = layout.calls[index]
            if (
                call.location == location
                and (time - call.dep_first + 900) % layout.cycle <= call.dep_count * service.grid + span
            ):
                enqueue(layout, state, work, journal, memory.queue, service.train, False)
                wanted -= 1
                break
        if not wanted:
            return
