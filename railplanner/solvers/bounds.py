"""What the scores would be if no train ever met another: bounds that cost nothing to prove."""

import math

from railplanner.model.plan import Objective
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.rules.scores import as_cost
from railplanner.solvers.envelope import Envelope
from railplanner.solvers.search import Search


def ideal_costs(search: Search) -> tuple[float, ...]:
    """In the form of `Scores.costs`. No timetable is better in any place, so one that equals them is optimal."""
    objectives = search.plan.objectives
    whole = [path for path in search.held.values() if path.service not in search.envelopes]
    held = judge(search.plan, Timetable(paths=tuple(whole))).scores.costs(objectives)
    ideals = []
    for position, (objective, constant) in enumerate(zip(objectives, held, strict=True)):
        total = -math.inf if objective == "stability" else constant
        for envelope in search.envelopes.values():
            service = envelope.service
            least = service.count * _least_cost(envelope, objective)
            # Where an earlier objective has reached its ideal by running a train, the train counts in the later ones.
            must_run = service.status != "optional" or any(_least_cost(envelope, e) < 0 for e in objectives[:position])
            total += least if must_run else min(least, 0)
        ideals.append(round(total, 6))
    return tuple(ideals)


def aim_for_the_ideal(search: Search) -> None:
    """Give the search that bound, and let it end once a timetable reaches it."""
    search.ideal = ideal_costs(search)
    search.compare_with_ideal()
    if math.isfinite(cost := search.ideal[0]):
        search.tighten_bound(as_cost(search.plan.objectives[0], cost))


def _least_cost(envelope: Envelope, objective: Objective) -> float:
    """Of one train."""
    service, travel = envelope.service, envelope.least_travel
    match objective:
        case "travel_time":
            return service.priority * travel
        case "lost_time":
            return service.priority * (travel - _longest_free_run(envelope))
        case "trains":
            return -service.priority * (service.status == "optional")
        case "revenue":
            return -service.value.amount if service.value else 0
    return 0


def _longest_free_run(envelope: Envelope) -> int:
    service, legs = envelope.service, envelope.calls[:-1]
    runs = (max(service.needed_run(index, way.run) for way in choices.ways) for index, choices in enumerate(legs))
    return sum(runs) + sum(map(service.needed_stay, range(1, len(legs))))
