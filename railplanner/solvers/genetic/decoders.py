"""The compiled fitness of both encodings: each turns a chromosome into a timetable in the thread's state."""

from railplanner.solvers.path_search.insertion import (
    LAST_RESORT,
    Journal,
    begin_move,
    insert_service,
    lift,
    place_marks,
)
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.path_mutation import bend, pick_free_tracks, read_marks, room_to_bend
from railplanner.solvers.path_search.placement import restore_train
from railplanner.solvers.path_search.random_numbers import below, uniform
from railplanner.solvers.path_search.records import CONFLICT, FAR, HELD, STOP, Array, Graph, Layout, State, Work

_FLIP_SHARE = 0.2


@kernel
def _express(layout: Layout, state: State, work: Work, marks: Array, genes: Array, number: int, mutates: bool) -> None:
    """Place the service as its genes say, after a change to one time and to its tracks if it mutates."""
    service, dials = layout.services[number], work.dials
    if not (mutates and service.moves_whole):
        for train in range(service.train, service.train + service.count):
            if not state.trains[train].flags & HELD:
                restore_train(layout, state, work, train, genes, True)
        return
    read_marks(state, genes, service.train, marks)
    position = 0 if uniform(dials) < 0.5 else below(dials, service.calls_end - service.calls - 1)
    earlier, later = room_to_bend(layout, number, marks, position)
    bend(layout, number, marks, position, (earlier if uniform(dials) < 0.5 else later) * uniform(dials) ** 2)
    dials[0].price, dials[0].salt = LAST_RESORT, 0
    pick_free_tracks(layout, state, work, marks, service.train, service.count)
    place_marks(layout, state, work, marks, service.train, service.count)


@entry
def decode_vector(
    layout: Layout,
    state: State,
    work: Work,
    graph: Graph,
    journal: Journal,
    genes: Array,
    order: Array,
    mutation: float,
) -> None:
    """Services keep their genes unless those clash with one placed before; these get their best free path instead."""
    waiting = 0
    for index in range(len(order)):
        number = order[index]
        service, mutates = layout.services[number], uniform(work.dials) < mutation
        runs, conflict = genes[state.trains[service.train].row, STOP] >= 0, state.totals[CONFLICT]
        if runs and mutates and service.optional and uniform(work.dials) < _FLIP_SHARE:
            continue
        begin_move(state, work, journal)
        if runs:
            _express(layout, state, work, graph.marks, genes, number, mutates)
        if state.totals[CONFLICT] > conflict or (not runs and (mutates or not service.optional)):
            lift(layout, state, work, journal, service.train, service.count)
            order[waiting] = number
            waiting += 1
    for number in order[:waiting]:
        begin_move(state, work, journal)
        insert_service(layout, state, work, graph, journal, number)


@entry
def decode_orders(
    layout: Layout, state: State, work: Work, graph: Graph, journal: Journal, genes: Array, spans: Array, order: Array
) -> None:
    """Each service in turn takes its earliest best path behind those that precede it on each section.

    `genes` holds rows, section after section; `spans[row]` is where its section begins and where the row stands.
    """
    for number in order:
        me = state.trains[layout.services[number].train]
        for position in range(me.rows - 1):
            floor = -FAR
            for row in genes[spans[me.row + position, 0] : spans[me.row + position, 1]]:
                if state.trains[state.rows[row].train].placed:
                    floor = max(floor, state.rows[row].dep)
            graph.marks[position].floor = floor
        begin_move(state, work, journal)
        insert_service(layout, state, work, graph, journal, number)
        for position in range(me.rows):
            graph.marks[position].floor = -FAR
