"""Simulated annealing whose move lifts a few related trains and routes them again."""

import math

from railplanner.solvers.path_search.conflict_count import conflict_of
from railplanner.solvers.path_search.insertion import (
    LAST_RESORT,
    UNPLACED_PRICE,
    Journal,
    begin_move,
    insert,
    insert_service,
    lift,
    objective_cost,
    take_back,
    total_cost,
)
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.move_selection import Memory, add_refills, enqueue, pick_train, queued_trains
from railplanner.solvers.path_search.placement import store_train
from railplanner.solvers.path_search.random_numbers import below, shuffle, uniform
from railplanner.solvers.path_search.records import (
    CONFLICT,
    FORBIDDEN,
    TRAINS,
    UNPLACED,
    Array,
    Graph,
    Layout,
    State,
    Work,
)

_MAX_EJECTED = 5


@kernel
def _may_still_pay(layout: Layout, state: State, work: Work, memory: Memory, position: int, limit: float) -> bool:
    """Whether the move could be accepted if every train still waiting got its ideal path."""
    cost = total_cost(work, state.totals)
    for index in range(position, work.dials[0].queued):
        first, copies = queued_trains(layout, state, memory.queue[index])
        number = state.trains[first].service
        if not state.trains[first].placed:
            ideal = copies * memory.ideals[number]
            cost += min(ideal, 0.0) if layout.services[number].optional else ideal - copies * UNPLACED_PRICE
    return cost <= limit + 1e-3


@kernel
def _force(
    layout: Layout,
    state: State,
    work: Work,
    graph: Graph,
    journal: Journal,
    memory: Memory,
    position: int,
    singly: bool,
    price: float,
) -> bool:
    """Give a waiting train a path through the others, and lift those in its way."""
    dials = work.dials
    first, copies = queued_trains(layout, state, memory.queue[position])
    dials[0].price, dials[0].salt = price, 1 + below(dials, 1 << 30)
    if not insert(layout, state, work, graph, journal, first, copies):
        service = layout.services[state.trains[first].service]
        lift(layout, state, work, journal, first, copies)
        return bool(position > 0 and service.optional and copies == service.count)
    queued = dials[0].queued
    for index in range(dials[0].culprits):
        culprit = work.culprits[index]
        if state.trains[culprit].placed and not first <= culprit < first + copies:
            enqueue(layout, state, work, journal, memory.queue, culprit, singly)
            if dials[0].queued - queued > _MAX_EJECTED * (3 if singly else 1):
                return False
    return True


@kernel
def _reroute(layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, code: int) -> bool:
    """False if that leaves a timetable which cannot be kept."""
    first, copies = queued_trains(layout, state, code)
    number, dials = state.trains[first].service, work.dials[0]
    service = layout.services[number]
    if service.optional and copies == service.count:
        if state.totals[TRAINS] + service.priority * copies <= dials.max_optional:
            insert_service(layout, state, work, graph, journal, number)
        return True
    conflict = state.totals[CONFLICT]
    was_conflict_free = journal.totals[CONFLICT] + journal.totals[UNPLACED] == 0
    strict = not dials.lenient and (service.optional or (dials.conflict_price >= LAST_RESORT and was_conflict_free))
    dials.price, dials.salt = FORBIDDEN if strict else dials.conflict_price, 0
    if not insert(layout, state, work, graph, journal, first, copies):
        return False
    for index in range(0 if dials.lenient else dials.culprits):
        other = layout.services[state.trains[work.culprits[index]].service]
        if other.optional and not service.optional:
            dials.culprits = len(work.culprits)
            lift(layout, state, work, journal, other.train, other.count)
    return not strict or state.totals[CONFLICT] <= conflict


@kernel
def _move(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, memory: Memory, limit: float
) -> bool:
    dials, queue = work.dials, memory.queue
    seed, singly = pick_train(layout, state, work, memory), uniform(dials) < dials[0].singly
    ejecting = uniform(dials) < dials[0].ejecting or not state.trains[seed].placed
    dials[0].queued = dials[0].culprits = 0
    # Searching only near a train's present path is several times quicker where windows are wide.
    dials[0].reach = 300 + below(dials, 900) if uniform(dials) < dials[0].nearby else 0
    if state.trains[seed].placed and (not ejecting or uniform(dials) < 0.3):
        clearance = dials[0].clearance
        dials[0].clearance += 1 + int(900 * uniform(dials) ** 3)
        conflict_of(layout, state, work, seed, True)
        dials[0].clearance = clearance
    enqueue(layout, state, work, journal, queue, seed, singly)
    if not dials[0].queued:
        return False
    shuffle(dials, work.culprits, 0, dials[0].culprits)
    for index in range(min(dials[0].culprits, int(-math.log(uniform(dials)) * dials[0].ruin + 0.7))):
        if state.trains[work.culprits[index]].placed:
            enqueue(layout, state, work, journal, queue, work.culprits[index], singly)
    position, refilled, hope = 0, False, max(0.0, -memory.ideals[state.trains[seed].service])
    forces = 1 + int(-math.log(uniform(dials)) * dials[0].chain) if ejecting else 0
    price = dials[0].lowest_price * math.exp(dials[0].price_range * uniform(dials))
    while position < dials[0].queued or not refilled:
        if position >= min(forces, dials[0].queued) and not refilled:
            shuffle(dials, queue, position, dials[0].queued)
            add_refills(layout, state, work, journal, memory, seed)
            if uniform(dials) < 0.3:
                shuffle(dials, queue, position, dials[0].queued)
            refilled = True
            continue
        if position and not _may_still_pay(layout, state, work, memory, position, limit + (0 if refilled else hope)):
            return False
        dials[0].drift = dials[0].noise * (uniform(dials) - 0.5) * (30 if uniform(dials) < 0.3 else 3)
        if position < forces:
            if not _force(layout, state, work, graph, journal, memory, position, singly, price):
                return False
        elif not _reroute(layout, state, work, graph, journal, queue[position]):
            return False
        position += 1
    return bool(state.totals[TRAINS] <= dials[0].max_optional)


@kernel
def keep_if_best(state: State, memory: Memory) -> bool:
    for rank in range(len(memory.ranking)):
        difference = 0.0
        for total in range(len(state.totals)):
            difference += memory.ranking[rank, total] * (state.totals[total] - memory.best_totals[total])
        if difference > 1e-5:
            return False
        if difference < -1e-5:
            for total in range(len(state.totals)):
                memory.best_totals[total] = state.totals[total]
            for train in range(len(state.trains)):
                store_train(state, train, memory.best)
            return True
    return False


@entry
def anneal(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, memory: Memory, moves: int
) -> None:
    """Try that many moves. Even with none, the present timetable is kept if it is the best."""
    keep_if_best(state, memory)
    for _ in range(moves if len(memory.candidates) else 0):
        begin_move(state, work, journal)
        limit = total_cost(work, state.totals) - work.dials[0].temperature * math.log(uniform(work.dials))
        done = _move(layout, state, work, graph, journal, memory, limit)
        if done and total_cost(work, state.totals) <= limit:
            keep_if_best(state, memory)
        else:
            take_back(layout, state, work, journal)
    work.dials[0].reach = 0


@entry
def insert_all(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, services: Array, costs: Array, keep: bool
) -> None:
    """Insert those services in turn, noting for each the cost of one train, or UNPLACED_PRICE, and the added conflict.

    Without `keep`, each is taken out again, and even an optional one takes conflicts and losses.
    """
    for number in services:
        service = layout.services[number]
        begin_move(state, work, journal)
        if keep:
            runs = insert_service(layout, state, work, graph, journal, number)
        else:
            work.dials[0].price, work.dials[0].salt = LAST_RESORT, 0
            runs = insert(layout, state, work, graph, journal, service.train, service.count)
        costs[number, 0] = objective_cost(work.weights, state.scores[service.train]) if runs else UNPLACED_PRICE
        costs[number, 1] = state.totals[CONFLICT] - journal.totals[CONFLICT]
        if not keep:
            take_back(layout, state, work, journal)
