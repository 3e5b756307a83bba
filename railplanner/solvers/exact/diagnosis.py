"""For a project that cannot be met: a small set of services and rules that cannot hold together."""

from collections.abc import Collection
from contextlib import suppress

from ortools.sat.python import cp_model

from railplanner.model.clock import show_clock, show_duration
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.stop_criteria import Abandoned, AnyOf, Stop, TimeLimit
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.rules.breach_messages import name_list
from railplanner.rules.judge import judge
from railplanner.solvers.exact.driver import minimise, new_solver, run_solver
from railplanner.solvers.exact.model import ExactModel, Scope
from railplanner.solvers.exact.nearby_trains import nearest_trains, tied_services
from railplanner.solvers.overload import prove_overload
from railplanner.solvers.partial_timetables import services_in_the_way
from railplanner.solvers.search import Search

_PROBE_SECONDS = 2.0
_PARTIAL_SECONDS = 5.0
_KNOTS_TRIED = 4
_MOST_SHOWN = 8
_MOST_PLACES = 3
_LEAST_TELLING_FIRST = (Rule.OVERTAKING, Rule.PERIOD, Rule.TRACK, Rule.HEADWAY, Rule.SINGLE_TRACK, Rule.CLOSURE)


def diagnose(search: Search, stop: Stop) -> None:
    """Look around the best timetable's breaches. Ends in a proof and its explanation, a timetable, or nothing."""
    if prove_overload(search, stop):
        with suppress(Abandoned):
            _offer_most_that_fit(search, AnyOf(search.stop, TimeLimit(_PARTIAL_SECONDS)))
        return
    verdict = judge(search.plan, search.best.timetable) if search.best else search.wished
    needed = [name for name in search.envelopes if search.must_run(name)]
    troubled = [name for name in services_in_the_way(search, verdict) if name in needed][:_KNOTS_TRIED]
    size = 1
    with suppress(Abandoned):
        while troubled and stop.seconds_left() > 0:
            for centre in troubled if size < len(needed) else troubled[:1]:
                paths = [
                    path
                    for path in search.wished.timetable.with_paths(verdict.timetable.paths).paths
                    if path.service == centre
                ]
                close = [train.service for _, train in nearest_trains(search.plan, verdict.timetable, paths)]
                knot = [name for name in dict.fromkeys([centre, *close, *needed]) if name in needed][:size]
                knot += sorted(tied_services(search.plan, knot).intersection(needed).difference(knot))
                limit = stop if size >= len(needed) else AnyOf(stop, TimeLimit(_PROBE_SECONDS))
                if _is_impossible(search, knot, stop, limit, offer=len(knot) == len(needed)):
                    explain_contradiction(search, knot, stop)
                    return
            if size >= len(needed):
                return
            size *= 2


def explain_contradiction(search: Search, services: Collection[str], stop: Stop) -> None:
    """Given services that are proved not to fit together, narrow them down while there is time, and say why."""
    knot, rules = [name for name in services if search.must_run(name)], []
    with suppress(Abandoned):
        chunk = max(1, len(knot) // 2)
        while True:
            for start in range(len(knot) - chunk, -chunk, -chunk):
                rest = knot[: max(start, 0)] + knot[start + chunk :]
                if rest and _is_impossible(search, rest, stop, AnyOf(stop, TimeLimit(_PROBE_SECONDS))):
                    knot = rest
            if chunk == 1:
                break
            chunk //= 2
        rules = _rules_at_fault(search, knot, stop)
        _offer_most_that_fit(search, AnyOf(stop, TimeLimit(_PARTIAL_SECONDS)))
    search.explanation.append(_sentence(search, knot, rules))
    search.conclude("infeasible")


def _offer_most_that_fit(search: Search, stop: Stop) -> None:
    model = _model(search, search.envelopes, stop, tracing=True)
    model.terms.model.add_bool_and([on for (rule, _), on in model.switches.items() if rule is not Rule.COVERAGE])
    weight = len(model.free) + 1
    kept = sum((weight if search.must_run(train.service.id) else 1) * train.runs for train in model.free)
    minimise(model, -kept, stop, new_solver(search.seed, 8), found=search.offer)


def _model(search: Search, services: Collection[str], stop: Stop, *, tracing: bool = False) -> ExactModel:
    free: list[TrainId] = [train for train in search.free_trains() if train.service in services]
    unit = 1 if any(link.stretch for link in search.plan.links) else search.common_unit(*search.held.values())
    return ExactModel(
        search.plan, search.envelopes, Scope(free, search.held.values(), unit=unit, tracing=tracing), stop
    )


def _is_impossible(search: Search, services: list[str], stop: Stop, limit: Stop, *, offer: bool = False) -> bool:
    outcome = minimise(_model(search, services, stop), 0, limit, new_solver(search.seed, 8))
    if outcome.timetable and offer:
        search.offer(outcome.timetable)
    return outcome.timetable is None and outcome.is_proved


def _rules_at_fault(search: Search, services: list[str], stop: Stop) -> list[tuple[Rule, str]]:
    model = _model(search, services, stop, tracing=True)
    sat = model.terms.model
    sat.add_bool_and([switch for (rule, _), switch in model.switches.items() if rule is Rule.COVERAGE])

    def contradicts(keys: list[tuple[Rule, str]]) -> bool:
        trial = sat.clone()
        trial.add_bool_and([switch if key in keys else ~switch for key, switch in switches.items()])
        status = run_solver(new_solver(search.seed, 1), trial, AnyOf(stop, TimeLimit(_PROBE_SECONDS)))
        return bool(status == cp_model.INFEASIBLE)

    switches = {key: switch for key, switch in model.switches.items() if key[0] is not Rule.COVERAGE}
    core = list(switches)
    # Whole rules first, and the least telling ones first, so that what remains is what a planner would name.
    for rule in dict.fromkeys([*_LEAST_TELLING_FIRST, *(rule for rule, _ in core)]):
        rest = [key for key in core if key[0] is not rule]
        core = rest if rest != core and contradicts(rest) else core
    for key in list(core):
        rest = [other for other in core if other != key]
        core = rest if contradicts(rest) else core
    return core


def _sentence(search: Search, services: list[str], rules: list[tuple[Rule, str]]) -> str:
    kinds = grouped(_phrase(search.plan, rule, place) for rule, place in rules)
    phrases = [f"{kind} {name_list(places, _MOST_PLACES)}" for kind, places in kinds.items()]
    around = " around the trains that are pinned or not selected" if search.held and rules else ""
    if len(services) == 1:
        cause = f"together with {name_list(phrases)}" if phrases else "even with the railway to itself"
        return f"{services[0]} cannot keep its windows, dwells, running times and step{around}, {cause}."
    cause = f", because of {name_list(phrases)}" if phrases else ""
    each = "both" if len(services) == 2 else "all"
    return (
        f"{name_list(services, _MOST_SHOWN)} cannot {each} run within their windows{around}{cause}. "
        "Widen a window, make one of them optional, or ease one of these rules."
    )


def _phrase(plan: Plan, rule: Rule, place: str) -> tuple[str, str]:
    """The rule, and what it holds for."""
    match rule:
        case Rule.HEADWAY:
            return "the headway on", plan.link_name(place)
        case Rule.SINGLE_TRACK:
            return "the single track", plan.link_name(place)
        case Rule.TRACK:
            return "the tracks at", plan.location_name(place)
        case Rule.OVERTAKING:
            return "the limit on overtaking at", plan.location_name(place)
        case Rule.PERIOD:
            return "the interval of", place
        case Rule.TIE:
            tie = plan.ties[int(place)]
            limits = f"{show_duration(tie.min)} to {show_duration(tie.max)}"
            if tie.source.service == tie.target.service and not tie.offset:
                return "the longest journey of", f"{tie.source.service}, {show_duration(tie.max)}"
            kind = "turnround" if tie.same_stock else "connection"
            return f"the {kind} of", f"{limits} from {tie.source.service} to {tie.target.service}"
        case _ if rule.is_between_claims:
            return f"the {rule} at", plan.location_name(place)
    closure = plan.closures[int(place)]
    where = plan.link_name(closure.link) if closure.link else plan.location_name(closure.location or "")
    return "the possession of", f"{where} from {show_clock(closure.start)} to {show_clock(closure.end)}"
