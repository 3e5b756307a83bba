"""Takes over the parts of another timetable that are better than one's own."""

from railplanner.rules.rulebook import Ints
from railplanner.solvers.path_search.conflict_count import blame, blame_within, clear_culprits
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.journal import begin_move, end_move, lift, remember, total_cost
from railplanner.solvers.path_search.placement import place_as_in
from railplanner.solvers.path_search.records import Schedule
from railplanner.solvers.path_search.references import by_reference
from railplanner.solvers.path_search.train_scores import difference

_MOST_TRAINS = 200


@kernel
def differs(ctx: Context, donor: Schedule, number: int) -> bool:
    service = ctx.layout.services[number]
    first = ctx.trains[service.first_train]
    for row in range(first.first_row, first.first_row + first.row_count * service.train_count):
        if donor[row].runs != ctx.visits[row].runs or (donor[row].runs and difference(ctx.visits[row], donor[row])):
            return True
    return False


@kernel
def take_over(ctx: Context, donor: Schedule, number: int) -> None:
    """Give the service the donor's paths, or reject it if the donor does."""
    service = ctx.layout.services[number]
    lift(ctx, service.first_train, service.train_count)
    for train in range(service.first_train, service.first_train + service.train_count):
        if not ctx.trains[train].placed:
            remember(ctx, train)
            place_as_in(ctx, donor, train, True)


@entry
def relink(context: Context, donor: Schedule, services: Ints, margin: int) -> None:
    """For each service, try the donor's paths for it and for all that these then meet.

    With a `margin`, also for those that came within it of the paths given up, since they may have made way for them.
    """
    ctx = by_reference(context)
    for number in services:
        if not differs(ctx, donor, number):
            continue
        begin_move(ctx)
        clear_culprits(ctx)
        blame(ctx, ctx.layout.services[number].first_train)
        before, done = total_cost(ctx), 0
        while done < ctx.counters.culprits and ctx.counters.journal < _MOST_TRAINS:
            train = ctx.culprits[done]
            culprit, done = ctx.trains[train], done + 1
            is_open = ctx.layout.services[culprit.service].is_open
            if is_open and not culprit.journalled and differs(ctx, donor, culprit.service):
                if margin and culprit.placed:
                    blame_within(ctx, train, margin)
                take_over(ctx, donor, culprit.service)
        end_move(ctx, before)
