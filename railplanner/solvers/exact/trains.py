"""The variables of one train, and the rules that it keeps on its own."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from railplanner.editing.path_edits import times_of
from railplanner.model.plan import Plan, Way
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.solvers.envelope import Bounds, CallChoices, Envelope
from railplanner.solvers.exact.expressions import Condition, Expression, Moment, Terms, negation


@dataclass(slots=True)
class CallVariables:
    at: str
    type: str
    arr: Moment
    dep: Moment
    stop: Condition
    tracks: dict[str, Condition]
    end: Moment
    """When the track is left: later than `dep` if the stock runs on as another train."""
    holds_track: Condition = True
    ways: list[tuple[Way, Condition]] = field(default_factory=list)
    reserve: Moment = field(default=Moment.at(0))
    """Of the leg that leaves."""


@dataclass(slots=True)
class TrainVariables:
    service: Service
    number: int
    runs: Condition
    visits: list[CallVariables]
    is_held: bool = False
    shares_times: bool = False
    """Its times are those of its group's first train, whole periods later."""

    @property
    def id(self) -> TrainId:
        return TrainId(self.service.id, self.number)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.service.period

    @property
    def events(self) -> list[Moment]:
        return [moment for visit in self.visits for moment in (visit.arr, visit.dep)]


def held_train(plan: Plan, path: TrainPath) -> TrainVariables:
    service = plan.service_by_id[path.service]
    visits = []
    for index, (at, train_type) in enumerate(zip(path.locations, service.call_types(), strict=True)):
        tracks = {track.id: True for track in plan.location_by_id[at].tracks if track.id == path.tracks[index]}
        arr, dep = Moment.at(path.arrivals[index]), Moment.at(path.departures[index])
        visits.append(CallVariables(at, train_type, arr, dep, path.stops[index], dict(tracks), dep))
    for call, (here, there) in enumerate(pairwise(visits)):
        for way in plan.ways(here.at, there.at, here.type, path.links[call]):
            least = plan.least_time(path, call, way)
            here.ways, here.reserve = [(way, True)], Moment.at(there.arr.low - here.dep.low - least)
    return TrainVariables(service, path.number, True, visits, is_held=True)


def event_moments(terms: Terms, envelope: Envelope, times: list[Bounds], hint: TrainPath | None) -> list[Moment] | None:
    """None if some event has no time left."""
    hints = times_of(hint) if hint else None
    moments = []
    for event, (low, high) in enumerate(times):
        must_step = event % 2 and event < len(times) - 1 and False not in envelope.calls[event // 2].stays
        grid = math.lcm(terms.unit, envelope.service.step) if must_step else terms.unit
        if (moment := terms.moment(low, high, grid, hints[event] if hints else None)) is None:
            return None
        moments.append(moment)
    return moments


def free_visits(
    terms: Terms, plan: Plan, envelope: Envelope, moments: list[Moment], hint: TrainPath | None, guard: Condition
) -> list[CallVariables]:
    """The train's own rules hold where `guard` does."""
    visits = []
    for index, choices in enumerate(envelope.calls):
        arr, dep = moments[2 * index : 2 * index + 2]
        stop = terms.flag(hint.stops[index] if hint else None) if len(choices.stays) > 1 else True in choices.stays
        tracks = terms.one_of([track.id for track in choices.tracks], hint.tracks[index] if hint else None)
        links = terms.one_of([way.link.id for way in choices.ways], hint.links[index] if hint else None)
        ways = [(way, links[way.link.id]) for way in choices.ways]
        visits.append(CallVariables(choices.call.at, choices.type, arr, dep, stop, tracks, dep, ways=ways))
        for stops, (low, high) in choices.stays.items():
            terms.between(dep.value - arr.value, low, high, stop if stops else negation(stop), guard)
        step = envelope.service.step
        if ways and stop is not False and terms.unit % step and (stop is not True or dep.low % step):
            terms.between(dep.value - step * terms.number(dep.low // step, dep.high // step), 0, 0, stop, guard)
    for choices, (here, there) in zip(envelope.calls, pairwise(visits), strict=False):
        _add_leg(terms, plan, choices, here, there, guard)
    for before, visit in pairwise(visits):
        _add_reversal(terms, plan, before, visit, guard)
    return visits


def _extra_run(plan: Plan, here: CallVariables, there: CallVariables) -> Expression:
    return sum(
        track.extra_for(here.type) * visit.tracks[track.id]
        for visit in (here, there)
        for track in plan.location_by_id[visit.at].tracks
        if track.id in visit.tracks and track.extra_for(here.type)
    )


def by_modes(terms: Terms, values: tuple[int, ...], here: CallVariables, there: CallVariables) -> Expression:
    """That one of four values which belongs to the train's stops at the two ends."""
    pp, ps, sp, ss = values
    value = pp + (sp - pp) * here.stop + (ps - pp) * there.stop
    return value + both * terms.all_of(here.stop, there.stop) if (both := ss - sp - ps + pp) else value


def _add_leg(
    terms: Terms, plan: Plan, choices: CallChoices, here: CallVariables, there: CallVariables, guard: Condition
) -> None:
    taken = there.arr.value - here.dep.value
    if choices.call.run:
        terms.between(taken, *choices.call.run, guard)
    quickest = min(min(way.run.times) for way in choices.ways)
    most = max(0, min(choices.max_reserve, there.arr.high - here.dep.low - quickest, MAX_SECONDS))
    extra = _extra_run(plan, here, there)
    reserves = [taken - extra - by_modes(terms, way.run.times, here, there) for way, _ in here.ways]
    if len(reserves) == 1 and guard is True:
        terms.between(reserves[0], 0, most)
        here.reserve = Moment(reserves[0], 0, most)
        return
    here.reserve = Moment(terms.unit * terms.number(0, most // terms.unit), 0, most)
    for reserve, (_, chosen) in zip(reserves, here.ways, strict=True):
        terms.between(reserve - here.reserve.value, 0, 0, chosen, guard)


def _add_reversal(terms: Terms, plan: Plan, before: CallVariables, visit: CallVariables, guard: Condition) -> None:
    for came, came_by in before.ways:
        for goes, goes_by in visit.ways:
            if came.sides[1] == goes.sides[0]:
                terms.any_of([visit.stop, *map(negation, (came_by, goes_by, guard))])
                needed = plan.type_by_id[visit.type].reverse_time
                terms.between(visit.dep.value - visit.arr.value, needed, None, came_by, goes_by, guard)
