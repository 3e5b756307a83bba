"""Puts trains into the timetable and takes them out, keeping its scores and its seconds of conflict up to date."""

from railplanner.solvers.path_search.conflict_count import claim_conflict, train_conflict
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.edge_costs import tie_miss
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.occupancy import drop_claims, make_claims
from railplanner.solvers.path_search.records import CONFLICT, NONE, SCORE_COUNT, UNPLACED, Schedule
from railplanner.solvers.path_search.references import by_reference
from railplanner.solvers.path_search.train_scores import score_train


@kernel
def _settle_stay(ctx: Context, row: int, counting: bool, blames: bool) -> None:
    """Bring a call's hold on its track into line with the placed trains that share its stock."""
    rows, visit = ctx.layout.rows, ctx.visits[row]
    stay = ctx.claims[rows[row].claims]
    if counting and stay.is_counted:
        ctx.totals[CONFLICT] -= claim_conflict(ctx, stay, False)
    stay.is_counted = ctx.trains[stay.train].placed
    stay.end, stay.holds = visit.dep, stay.is_counted and visit.track != NONE
    if not stay.is_counted:
        return
    for index in range(rows[row].ties, rows[row].ties_end):
        tie = ctx.layout.ties[index]
        if tie.same_stock and ctx.trains[rows[tie.other_row].train].placed:
            if tie.is_source:
                lag = tie_miss(ctx, tie, int(visit.dep if tie.mine_departs else visit.arr))[1]
                stay.end = max(stay.end, ctx.visits[tie.other_row].dep + lag)
            else:
                stay.holds = False
    usage = ctx.usage[stay.resource]
    usage.longest_claim = max(usage.longest_claim, stay.end - stay.start)
    if counting:
        ctx.totals[CONFLICT] += claim_conflict(ctx, stay, blames)


@kernel
def _settle_stays(ctx: Context, train: int, counting: bool) -> None:
    me, rows = ctx.trains[train], ctx.layout.rows
    for row in range(me.first_row, me.first_row + me.row_count):
        for index in range(rows[row].ties, rows[row].ties_end):
            tie = ctx.layout.ties[index]
            if tie.same_stock and rows[tie.other_row].train != train:
                _settle_stay(ctx, tie.other_row, counting, me.placed)
        _settle_stay(ctx, row, counting, me.placed)


@kernel
def _add_scores(ctx: Context, train: int, sign: int) -> None:
    for score in range(SCORE_COUNT):
        ctx.totals[score] += sign * ctx.scores[train, score]
    ctx.totals[UNPLACED] -= 0 if ctx.layout.services[ctx.trains[train].service].may_be_dropped else sign


@kernel
def place(ctx: Context, train: int, counting: bool) -> None:
    """Put the train in as its visits say. Those whom it meets join the culprits.

    Without `counting`, the total of conflict is left as it is: for callers that know what it will be.
    """
    me = ctx.trains[train]
    score_train(ctx, train)
    for row in range(me.first_row, me.first_row + me.row_count):
        make_claims(ctx, row)
        ctx.visits[row].runs = True
    me.placed = True
    _settle_stays(ctx, train, counting)
    if counting:
        ctx.totals[CONFLICT] += train_conflict(ctx, train, False, True)
    _add_scores(ctx, train, 1)


@kernel
def remove(ctx: Context, train: int, counting: bool) -> None:
    me = ctx.trains[train]
    if counting:
        ctx.totals[CONFLICT] -= train_conflict(ctx, train, False, False)
    me.placed = False
    _settle_stays(ctx, train, counting)
    for row in range(me.first_row, me.first_row + me.row_count):
        drop_claims(ctx, row)
        ctx.visits[row].runs = False
    _add_scores(ctx, train, -1)


@kernel
def copy_visits(source: Schedule, target: Schedule, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


@kernel
def place_as_in(ctx: Context, schedule: Schedule, train: int, counting: bool) -> None:
    """Place an unplaced train as the schedule has it, if it has."""
    me = ctx.trains[train]
    if schedule[me.first_row].runs:
        copy_visits(schedule[me.first_row :], ctx.visits[me.first_row :], me.row_count)
        place(ctx, train, counting)


@kernel
def clear(ctx: Context) -> None:
    for usage in ctx.usage:
        usage.slots_taken = usage.longest_claim = 0
    for claim in ctx.claims:
        claim.is_made = claim.is_counted = claim.holds = False
    for visit in ctx.visits:
        visit.runs = False
    for total in range(len(ctx.totals)):
        ctx.totals[total] = 0
    for me in ctx.trains:
        me.placed, me.may_conflict = False, True
        ctx.totals[UNPLACED] += not ctx.layout.services[me.service].may_be_dropped


@kernel
def place_all(ctx: Context, schedule: Schedule) -> None:
    clear(ctx)
    for train in range(len(ctx.trains)):
        place_as_in(ctx, schedule, train, True)


@entry
def load(context: Context, schedule: Schedule) -> None:
    place_all(by_reference(context), schedule)
