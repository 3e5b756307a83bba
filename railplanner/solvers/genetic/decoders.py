"""The compiled fitness of both encodings: each turns a chromosome into a timetable in the thread's context."""

from railplanner.rules.rulebook import Ints
from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.insertion import insert_service, set_price
from railplanner.solvers.path_search.jit import entry, kernel
from railplanner.solvers.path_search.journal import begin_move, lift, place_path
from railplanner.solvers.path_search.path_mutation import pick_free_tracks, read_path, room_to_shift, shift_from
from railplanner.solvers.path_search.placement import place_as_in
from railplanner.solvers.path_search.random_numbers import below, uniform
from railplanner.solvers.path_search.records import CONFLICT, FAR, HELD, LAST_RESORT, Schedule
from railplanner.solvers.path_search.references import by_reference

_FLIP_SHARE = 0.2


@kernel
def _express(ctx: Context, genes: Schedule, number: int, mutates: bool) -> None:
    """Place the service as its genes say, after a change to one time and to its tracks if it mutates."""
    service = ctx.layout.services[number]
    if not (mutates and service.moves_whole):
        for train in range(service.first_train, service.first_train + service.train_count):
            if not ctx.trains[train].exemptions & HELD:
                place_as_in(ctx, genes, train, True)
        return
    read_path(ctx, genes, service.first_train)
    position = 0 if uniform(ctx) < 0.5 else below(ctx, service.calls_end - service.calls - 1)
    earlier, later = room_to_shift(ctx, number, position)
    shift_from(ctx, number, position, (earlier if uniform(ctx) < 0.5 else later) * uniform(ctx) ** 2)
    set_price(ctx, LAST_RESORT)
    pick_free_tracks(ctx, service.first_train, service.train_count)
    place_path(ctx, service.first_train, service.train_count)


@entry
def decode_vector(context: Context, genes: Schedule, order: Ints, mutation: float) -> None:
    """Services keep their genes unless those clash with one placed before; these get their best free path instead."""
    ctx, waiting = by_reference(context), 0
    for index in range(len(order)):
        number = order[index]
        service, mutates = ctx.layout.services[number], uniform(ctx) < mutation
        runs, conflict = genes[ctx.trains[service.first_train].first_row].runs, ctx.totals[CONFLICT]
        if runs and mutates and service.may_be_dropped and uniform(ctx) < _FLIP_SHARE:
            continue
        begin_move(ctx)
        if runs:
            _express(ctx, genes, number, mutates)
        if ctx.totals[CONFLICT] > conflict or (not runs and (mutates or not service.may_be_dropped)):
            lift(ctx, service.first_train, service.train_count)
            order[waiting] = number
            waiting += 1
    for number in order[:waiting]:
        begin_move(ctx)
        insert_service(ctx, number)


@entry
def decode_orders(context: Context, genes: Ints, spans: Ints, order: Ints) -> None:
    """Each service in turn takes its earliest best path behind those that precede it on each section.

    `genes` holds rows, section after section; `spans[row]` is where its section begins and where the row stands.
    """
    ctx = by_reference(context)
    for number in order:
        me = ctx.trains[ctx.layout.services[number].first_train]
        for position in range(me.row_count - 1):
            layer = ctx.layers[position]
            for row in genes[spans[me.first_row + position, 0] : spans[me.first_row + position, 1]]:
                if ctx.visits[row].runs:
                    layer.turn = max(layer.turn, ctx.visits[row].dep)
        begin_move(ctx)
        insert_service(ctx, number)
        for layer in ctx.layers[: me.row_count]:
            layer.turn = -FAR
