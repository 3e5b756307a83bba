"""Takes over the parts of another timetable that are better than one's own."""

from railplanner.solvers.path_search.insertion import Journal, begin_move, lift, remember, take_back, total_cost
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.placement import restore_train
from railplanner.solvers.path_search.records import ARR, DEP, LINK, STOP, TRACK, Array, Layout, State, Work


@kernel
def differs(layout: Layout, state: State, donor: Array, number: int) -> bool:
    service = layout.services[number]
    first = state.trains[service.train]
    if (donor[first.row, STOP] >= 0) != (first.placed == 1):
        return True
    for row in range(first.row, first.row + first.rows * service.count * first.placed):
        use = state.rows[row]
        if use.arr != donor[row, ARR] or use.dep != donor[row, DEP] or use.stop != donor[row, STOP]:
            return True
        if use.track != donor[row, TRACK] or use.link != donor[row, LINK]:
            return True
    return False


@kernel
def take_over(layout: Layout, state: State, work: Work, journal: Journal, donor: Array, number: int) -> None:
    """Give the service the donor's paths, or reject it if the donor does."""
    service = layout.services[number]
    lift(layout, state, work, journal, service.train, service.count)
    for train in range(service.train, service.train + service.count):
        if not state.trains[train].placed:
            remember(state, work.dials, journal, train)
            restore_train(layout, state, work, train, donor, True)


@entry
def graft(layout: Layout, state: State, work: Work, journal: Journal, donor: Array, services: Array, most: int) -> None:
    """For each service, try the donor's paths for it and for all that these then meet, up to `most` trains."""
    dials = work.dials[0]
    for number in services:
        if not differs(layout, state, donor, number):
            continue
        begin_move(state, work, journal)
        before, done, dials.culprits = total_cost(work, state.totals), 0, 0
        take_over(layout, state, work, journal, donor, number)
        while done < dials.culprits and dials.journal < most:
            culprit = state.trains[work.culprits[done]]
            done += 1
            if not culprit.journalled and layout.services[culprit.service].is_open:
                take_over(layout, state, work, journal, donor, culprit.service)
        if total_cost(work, state.totals) > before:
            take_back(layout, state, work, journal)
