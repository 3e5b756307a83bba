"""The market paper's greedy selection as a compiled fitness."""

from typing import NamedTuple

from railplanner.solvers.path_search.insertion import LAST_RESORT, objective_cost, place_marks, total_cost
from railplanner.solvers.path_search.jit import entry
from railplanner.solvers.path_search.path_mutation import bend, pick_free_tracks, read_marks, room_to_bend
from railplanner.solvers.path_search.placement import restore_all, score_train, set_placed, store_train
from railplanner.solvers.path_search.records import CONFLICT, STOP, Array, Layout, State, Work


class Requests(NamedTuple):
    services: Array
    wished: Array
    """A schedule with each service's best path on the empty railway."""
    held: Array
    first_gene: Array
    """For each of `services`, and one past the end."""
    positions: Array
    """For each gene, the call from whose departure on it moves the train."""
    proposed: Array
    order: Array
    costs: Array


@entry
def gene_limits(layout: Layout, state: State, marks: Array, wished: Array, services: Array, limits: Array) -> None:
    """For each of their calls but the last, by how much its departure can move."""
    for number in services:
        service = layout.services[number]
        read_marks(state, wished, service.train, marks)
        for call in range(service.calls, service.calls_end - 1):
            limits[call, 0], limits[call, 1] = room_to_bend(layout, number, marks, call - service.calls)


@entry
def select_greedily(layout: Layout, state: State, work: Work, marks: Array, requests: Requests, genes: Array) -> float:
    """Grant the most valuable request, reject those in conflict with it, and so on. Returns the cost."""
    restore_all(layout, state, work, requests.held)
    order, costs = requests.order, requests.costs
    for index in range(len(requests.services)):
        number = requests.services[index]
        service = layout.services[number]
        me = state.trains[service.train]
        read_marks(state, requests.wished, service.train, marks)
        for gene in range(requests.first_gene[index], requests.first_gene[index + 1]):
            bend(layout, number, marks, requests.positions[gene], genes[gene])
        for position in range(me.rows):
            use, mark = state.rows[me.row + position], marks[position]
            use.arr, use.dep, use.stop, use.track, use.link = mark.arr, mark.dep, mark.stop, mark.track, mark.link
        score_train(layout, state, service.train)
        store_train(state, service.train, requests.proposed)
        for row in range(me.row, me.row + me.rows):
            requests.proposed[row, STOP] = state.rows[row].stop
        costs[number] = (
            service.count * objective_cost(work.weights, state.scores[service.train]) if service.optional else -1e18
        )
        place = index
        while place and costs[order[place - 1]] > costs[number]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = number
    work.dials[0].price, work.dials[0].salt = LAST_RESORT, 0
    for number in order:
        service, conflict = layout.services[number], state.totals[CONFLICT]
        if costs[number] > 0:
            break
        read_marks(state, requests.proposed, service.train, marks)
        pick_free_tracks(layout, state, work, marks, service.train, service.count)
        work.dials[0].culprits = 0
        place_marks(layout, state, work, marks, service.train, service.count)
        if service.optional and state.totals[CONFLICT] > conflict:
            for train in range(service.train, service.train + service.count):
                set_placed(layout, state, work, train, False, False)
            state.totals[CONFLICT] = conflict
    return total_cost(work, state.totals)
