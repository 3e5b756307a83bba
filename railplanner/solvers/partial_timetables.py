"""The best that can be offered when not every train fits."""

from collections import Counter, defaultdict

from railplanner.model.timetable import Timetable
from railplanner.rules.breach_messages import counted, explain, name_list
from railplanner.rules.judge import Verdict, judge
from railplanner.solvers.search import Search

_NAMES_SHOWN = 12


def services_in_the_way(search: Search, verdict: Verdict) -> list[str]:
    """Few services without which the rest has no breach that a solver could mend; the most troublesome first."""
    services = search.plan.service_by_id
    knots = Counter(
        frozenset(train.service for train in breach.trains if train not in search.held and train.service in services)
        for breach in verdict.breaches
    )
    counts: Counter[str] = Counter()
    knots_of = defaultdict(list)
    for knot, breaches in knots.items():
        for name in sorted(knot):
            counts[name] += breaches
            knots_of[name].append(knot)

    def trouble(name: str) -> tuple[bool, bool, float]:
        service = services[name]
        return service.status != "fixed", service.status == "optional", counts[name] / service.count

    chosen = []
    troubles = {name: trouble(name) for name in counts}
    while troubles:
        chosen.append(max(troubles, key=troubles.__getitem__))
        for knot in knots_of[chosen[-1]]:
            for name in knot if (breaches := knots.pop(knot, 0)) else ():
                counts[name] -= breaches
                troubles[name] = trouble(name)
                if not counts[name]:
                    del troubles[name]
    return chosen


def without_troublemakers(search: Search, timetable: Timetable) -> Timetable:
    """Routing a few services anew is far quicker than annealing their conflicts away."""
    return timetable.without_services(services_in_the_way(search, judge(search.plan, timetable)))


def explain_pins(search: Search) -> None:
    """Name the breaches that are left because all their trains are pinned."""
    if not (search.best and search.best.breaches and any(path.pinned for path in search.held.values())):
        return
    pinned = {train for train, path in search.held.items() if path.pinned}
    listed = judge(search.plan, search.best.timetable).involving(pinned)
    if stuck := [breach for breach in listed if not breach.inherited and pinned.issuperset(breach.trains)]:
        count = counted(len(stuck), "breach", "breaches")
        cause = f"No solver moves a pinned train, which leaves {count}. {explain(search.plan, stuck[0])}"
        search.explanation.insert(0, f"{cause} Unpin a train, or move it by hand.")


def offer_partial(search: Search) -> None:
    """If the best timetable has breaches, offer it less the services that are in conflict, and say which those are."""
    if not (search.best and search.best.breaches):
        return
    left_out = services_in_the_way(search, judge(search.plan, search.best.timetable))
    if left_out and search.offer(search.best.timetable.without_services(left_out)).timetable == search.best.timetable:
        search.explanation.append(f"This timetable is partial: it leaves out {name_list(left_out, _NAMES_SHOWN)}.")
