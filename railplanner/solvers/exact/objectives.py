"""The scores as whole-number costs. Held trains add a constant and are left out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from railplanner.editing.path_edits import times_of
from railplanner.model.plan import Objective, Plan
from railplanner.model.services import Value
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.solvers.envelope import Envelope
from railplanner.solvers.exact.expressions import Condition, Expression, Moment, Terms, negation
from railplanner.solvers.exact.trains import TrainVariables, by_modes
from railplanner.solvers.least_change import OTHER_CHOICE

_REVENUE_SCALE = 600_000
_ENERGY_SCALE = 10_000
_PRIORITY_SCALE = 1000
_DROPPED_TRAIN = 10_000_000


def scale_of(plan: Plan, objective: Objective) -> int:
    """How many units of cost make one unit of the score."""
    if objective in ("revenue", "stability"):
        return _REVENUE_SCALE if objective == "revenue" else 1
    priority = _PRIORITY_SCALE if any(service.priority % 1 for service in plan.services) else 1
    return priority * (_ENERGY_SCALE if objective == "energy" else 1)


def total_cost(
    terms: Terms, plan: Plan, objective: Objective, trains: Sequence[TrainVariables], envelopes: Mapping[str, Envelope]
) -> Expression:
    """For any objective but stability, which belongs to the pairs."""
    if objective == "revenue":
        return sum(-_revenue(terms, train, train.service.value) for train in trains if train.service.value)
    scale, costs = scale_of(plan, "travel_time"), []
    for train in trains:
        if objective == "trains":
            cost = -1 * train.runs if train.service.status == "optional" else 0
        elif objective == "deviation":
            cost = sum(_size(terms, shift, train.runs) for shift in _shifts(train))
        elif objective == "energy":
            cost = sum(_energies(terms, train))
        else:
            cost = _travel_time(terms, train, envelopes[train.service.id])
            cost -= sum(_free_running(terms, train)) if objective == "lost_time" else 0
        costs.append(round(scale * train.service.priority) * cost)
    return sum(costs)


def change_cost(terms: Terms, trains: Sequence[TrainVariables], before: Mapping[TrainId, TrainPath]) -> Expression:
    """The seconds by which all events move, and a price on each other change."""
    costs = []
    for train in trains:
        if (path := before.get(train.id)) is None:
            continue
        costs += [_size(terms, shift, train.runs) for shift in _moves(train, path)]
        costs.append(_DROPPED_TRAIN * negation(train.runs))
        costs += [OTHER_CHOICE * negation(same) for same in _same_choices(train, path)]
    return sum(costs)


def changed_trains(terms: Terms, trains: Sequence[TrainVariables], before: Mapping[TrainId, TrainPath]) -> Expression:
    """Each counts alike, but that of two the one which `before` lists later counts a shade less."""
    weights, costs = {train: len(before) ** 2 - place for place, train in enumerate(before)}, []
    for train in trains:
        if path := before.get(train.id):
            kept = terms.flag()
            for same in (train.runs, *_same_choices(train, path)):
                terms.any_of([~kept, same])
            for shift in _moves(train, path):
                terms.between(shift.value, 0, 0, kept)
            costs.append(weights[train.id] * ~kept)
    return sum(costs)


def _moves(train: TrainVariables, path: TrainPath) -> Iterator[Moment]:
    return (event.later(-time) for event, time in zip(train.events, times_of(path), strict=True))


def _same_choices(train: TrainVariables, path: TrainPath) -> Iterator[Condition]:
    for visit, stop, track, link in zip(train.visits, path.stops, path.tracks, path.links, strict=True):
        yield visit.stop if stop else negation(visit.stop)
        yield visit.tracks.get(track, not visit.tracks)
        yield next((chosen for way, chosen in visit.ways if way.link.id == link), not visit.ways)


def _size(terms: Terms, shift: Moment, runs: Condition) -> Expression:
    return terms.at_least((shift.value, -shift.value), 0, max(shift.high, -shift.low), runs)


def _shifts(train: TrainVariables, *, arrivals: bool = True) -> list[Moment]:
    pairs = list(zip(train.service.calls, train.visits, strict=True))
    wished = [(call.wish_dep, visit.dep) for call, visit in pairs]
    wished += [(call.wish_arr, visit.arr) for call, visit in pairs if arrivals]
    return [moment.later(-wish - train.offset) for wish, moment in wished if wish is not None]


def _travel_time(terms: Terms, train: TrainVariables, envelope: Envelope) -> Expression:
    start, end = train.visits[0].dep, train.visits[-1].arr
    least = envelope.least_travel
    # Stating the excess over the least tells the solver its lower bound at once.
    excess = terms.at_least([end.value - start.value - least], 0, end.high - start.low - least, train.runs)
    return least * train.runs + excess


def _free_running(terms: Terms, train: TrainVariables) -> Iterator[Expression]:
    service = train.service
    for index, visit in enumerate(train.visits[:-1]):
        if index:
            yield service.needed_stay(index) * train.runs
        for way, chosen in visit.ways:
            yield service.needed_run(index, way.run) * terms.all_of(chosen, train.runs)


def _energies(terms: Terms, train: TrainVariables) -> Iterator[Expression]:
    for here, there in pairwise(train.visits):
        for way, chosen in here.ways:
            full = tuple(round(_ENERGY_SCALE * kwh) for kwh in way.run.energy or (0,) * 4)
            slope = round(_ENERGY_SCALE * way.run.energy_slope)
            used = by_modes(terms, full, here, there) - slope * here.reserve.value
            yield terms.at_least([used], 0, max(full) + max(0, -slope * here.reserve.high), chosen, train.runs)


def _revenue(terms: Terms, train: TrainVariables, value: Value) -> Expression:
    earned = round(_REVENUE_SCALE * value.amount) * train.runs
    if value.model == "linear":
        per_second = round(_REVENUE_SCALE * (value.per_minute or 0) / 60)
        return earned - per_second * sum(_size(terms, shift, train.runs) for shift in _shifts(train))
    shifts = _shifts(train, arrivals=False)
    stepped = [
        visit.stop is True and bool(visit.ways)
        for call, visit in zip(train.service.calls, train.visits, strict=True)
        if call.wish_dep is not None
    ]
    for index, shift in enumerate(shifts):
        on_step = stepped[index]
        if index and value.measure == "travel":
            before, on_step = shifts[index - 1], on_step and stepped[index - 1]
            shift = Moment(shift.value - before.value, shift.low - before.high, shift.high - before.low)
        penalty = (value.stop_penalty if index else value.departure_penalty) or 0
        grid = math.lcm(terms.unit, train.service.step) if on_step else terms.unit
        earned -= _curve_penalty(terms, value, penalty, shift, grid, train.runs)
    return earned


def _curve_penalty(terms: Terms, value: Value, penalty: float, shift: Moment, grid: int, runs: Condition) -> Expression:
    """The curve rises with the size of the shift, so it is a staircase with one flag for each stair."""
    margin = value.margin or 1
    low, high = max(shift.low, -margin - grid), min(shift.high, margin + grid)
    reachable = range(low + (shift.low - low) % grid, high + 1, grid)
    sizes = sorted({min(abs(size), margin) for size in (*reachable, shift.low, shift.high)})
    costs = [round(_REVENUE_SCALE * penalty * value.sensitivity(size)) for size in sizes]
    total, beyond = costs[0] * runs, runs
    for size, (cost, higher) in zip(sizes, pairwise(costs), strict=False):
        if higher > cost:
            before, beyond = beyond, terms.flag()
            terms.any_of([before, ~beyond])
            terms.between(shift.value, -size, size, ~beyond, runs)
            total += (higher - cost) * beyond
    return total
