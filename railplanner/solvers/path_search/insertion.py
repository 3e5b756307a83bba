"""Inserting and lifting trains by path search, with a journal for taking a move back."""

from typing import NamedTuple

from railplanner.solvers.path_search.backtracking import trace
from railplanner.solvers.path_search.jit import kernel
from railplanner.solvers.path_search.placement import restore_train, set_placed, store_train
from railplanner.solvers.path_search.random_numbers import uniform
from railplanner.solvers.path_search.records import (
    CONFLICT,
    FORBIDDEN,
    HELD,
    SCORE_COUNT,
    UNPLACED,
    Array,
    Graph,
    Layout,
    State,
    Work,
)
from railplanner.solvers.path_search.shortest_path import sweep

UNPLACED_PRICE = 1e10
LAST_RESORT = 0.99 * FORBIDDEN
"""As a price: fewest seconds of conflict first, but conflicts rather than no path."""


class Journal(NamedTuple):
    trains: Array
    schedule: Array
    """Their rows as they were."""
    totals: Array


@kernel
def objective_cost(weights: Array, scores: Array) -> float:
    cost = 0.0
    for score in range(SCORE_COUNT):
        cost += weights[score] * scores[score]
    return cost


@kernel
def total_cost(work: Work, totals: Array) -> float:
    penalties: float = work.dials[0].conflict_price * totals[CONFLICT] + UNPLACED_PRICE * totals[UNPLACED]
    return objective_cost(work.weights, totals) + penalties


@kernel
def begin_move(state: State, work: Work, journal: Journal) -> None:
    for index in range(work.dials[0].journal):
        state.trains[journal.trains[index]].journalled = state.trains[journal.trains[index]].was_placed = 0
    work.dials[0].journal = 0
    for total in range(len(state.totals)):
        journal.totals[total] = state.totals[total]


@kernel
def remember(state: State, dials: Array, journal: Journal, train: int) -> None:
    if not state.trains[train].journalled:
        state.trains[train].journalled, state.trains[train].was_placed = 1, state.trains[train].placed
        journal.trains[dials[0].journal] = train
        dials[0].journal += 1
        store_train(state, train, journal.schedule)


@kernel
def take_back(layout: Layout, state: State, work: Work, journal: Journal) -> None:
    for index in range(work.dials[0].journal):
        if state.trains[journal.trains[index]].placed:
            set_placed(layout, state, work, journal.trains[index], False, False)
    for index in range(work.dials[0].journal):
        restore_train(layout, state, work, journal.trains[index], journal.schedule, False)
    for total in range(len(state.totals)):
        state.totals[total] = journal.totals[total]


@kernel
def lift(layout: Layout, state: State, work: Work, journal: Journal, train: int, copies: int) -> None:
    for member in range(train, train + copies):
        if state.trains[member].placed and not state.trains[member].flags & HELD:
            remember(state, work.dials, journal, member)
            # Lifting a train can only remove conflicts, unless it parts two stays that shared its stock.
            set_placed(layout, state, work, member, False, state.totals[CONFLICT] != 0 or len(layout.ties) > 0)


@kernel
def place_marks(layout: Layout, state: State, work: Work, marks: Array, train: int, copies: int) -> None:
    """Place the train and its copies on the path that was found."""
    for member in range(train, train + copies):
        me = state.trains[member]
        later = me.offset - state.trains[train].offset
        for position in range(me.rows):
            use, mark = state.rows[me.row + position], marks[position]
            use.arr, use.dep = mark.arr + later, mark.dep + later
            use.stop, use.track, use.link = mark.stop, mark.track, mark.link
        before = state.totals[CONFLICT]
        set_placed(layout, state, work, member, True, True)
        me.troubled |= state.totals[CONFLICT] > before


@kernel
def _route(layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, train: int, copies: int) -> bool:
    dials = work.dials
    for position in range(state.trains[train].rows):
        graph.marks[position].drift = copies * dials[0].noise * (uniform(dials) - 0.5)
    graph.marks[0].drift += copies * dials[0].drift
    if not (sweep(layout, state, work, graph, train, copies) and trace(layout, state, work, graph, train, copies)):
        return False
    for member in range(train, train + copies):
        remember(state, dials, journal, member)
    place_marks(layout, state, work, graph.marks, train, copies)
    return True


@kernel
def insert(layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, train: int, copies: int) -> bool:
    """Give unplaced trains of one service their cheapest paths at the dials' price. The culprits are whom they meet."""
    service, dials = layout.services[state.trains[train].service], work.dials[0]
    dials.culprits = 0
    if copies > 1 and service.moves_whole:
        before = state.totals[CONFLICT]
        if not _route(layout, state, work, graph, journal, train, copies):
            return False
        meets_itself = False
        for index in range(dials.culprits):
            meets_itself |= train <= work.culprits[index] < train + copies
        if not meets_itself or state.totals[CONFLICT] == before:
            return True
        # One path cannot serve a group whose trains meet each other: they need tracks or times of their own.
        lift(layout, state, work, journal, train + 1, copies - 1)
        dials.culprits = 0
    for member in range(train, train + copies):
        if not state.trains[member].placed and not _route(layout, state, work, graph, journal, member, 1):
            return False
    return True


@kernel
def insert_service(layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, number: int) -> bool:
    """A service that must run gets its least conflict. An optional one runs only with none, and if that pays."""
    service, dials = layout.services[number], work.dials[0]
    conflict, cost = state.totals[CONFLICT], total_cost(work, state.totals)
    dials.price, dials.salt = (
        dials.conflict_price if dials.lenient else FORBIDDEN if service.optional else LAST_RESORT,
        0,
    )
    runs = insert(layout, state, work, graph, journal, service.train, service.count)
    if service.optional:
        runs = (
            runs
            and (dials.lenient == 1 or state.totals[CONFLICT] <= conflict)
            and total_cost(work, state.totals) <= cost
        )
    if not runs:
        lift(layout, state, work, journal, service.train, service.count)
    return runs
