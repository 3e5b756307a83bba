"""The best that can be offered when not every train fits."""

from collections import Counter

from railplanner.rules.explaining import name_list
from railplanner.rules.judge import Verdict, judge
from railplanner.solvers.search import Search

_NAMES_SHOWN = 12


def services_in_the_way(search: Search, verdict: Verdict) -> list[str]:
    """Few services without which the rest has no breach that a solver could mend; the most troublesome first."""
    breaches = [{train.service for train in breach.trains if train not in search.held} for breach in verdict.breaches]
    services, chosen = search.plan.service_by_id, []
    while breaches := [names & services.keys() for names in breaches if names & services.keys()]:
        counts = Counter(name for names in breaches for name in sorted(names))

        def trouble(name: str, counts: Counter[str] = counts) -> tuple[bool, bool, float]:
            service = services[name]
            return service.status != "fixed", service.status == "optional", counts[name] / service.count

        chosen.append(max(counts, key=trouble))
        breaches = [names for names in breaches if chosen[-1] not in names]
    return chosen


def offer_partial(search: Search) -> None:
    """If the best timetable has breaches, offer it less the services that are in conflict, and say which those are."""
    if not (search.best and search.best.breaches):
        return
    left_out = services_in_the_way(search, judge(search.plan, search.best.timetable))
    if left_out and search.offer(search.best.timetable.without_services(left_out)).timetable == search.best.timetable:
        search.explanation.append(f"This timetable is partial: it leaves out {name_list(left_out, _NAMES_SHOWN)}.")
