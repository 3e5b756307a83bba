"""The best that can be offered when not every train fits."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container

from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.breach_messages import counted, explain, name_list
from railplanner.rules.judge import Verdict, judge
from railplanner.solvers.contract import Problem, Solution
from railplanner.solvers.search import Search

_NAMES_SHOWN = 12


def services_in_the_way(search: Search, verdict: Verdict) -> list[str]:
    """Few services without which the rest has no breach that a solver could mend; the most troublesome first."""
    return _conflict_cover(verdict, search.held, search.problem.new)


def unplaced_services(problem: Problem, best: Solution) -> list[str]:
    """Those that a result leaves out or in conflict, if they must run or are new to a timetable."""
    running, is_open = {path.service for path in best.timetable.paths}, problem.open_services()
    expected = problem.new if problem.start else frozenset()
    missing = [
        service.id
        for service in problem.plan.services
        if service.id in is_open
        and service.id not in running
        and (service.status != "optional" or service.id in expected)
    ]
    if not best.breaches:
        return missing
    in_conflict = _conflict_cover(judge(problem.plan, best.timetable), problem.held_paths(), problem.new)
    return list(dict.fromkeys(missing + in_conflict))


def without_needless_changes(problem: Problem, timetable: Timetable, unplaced: Collection[str]) -> Timetable:
    """With the old trains as they began, if they have only made way for new services that found no room anyway."""
    if problem.start is None or not problem.new.issuperset(unplaced):
        return timetable
    restored = timetable.with_paths(problem.start.without_services(problem.new).paths)
    was, now = (judge(problem.plan, each.without_services(unplaced)).breach_count for each in (timetable, restored))
    return restored if now <= was else timetable


def _conflict_cover(verdict: Verdict, held: Container[TrainId], new: Container[str]) -> list[str]:
    services = verdict.plan.service_by_id
    groups: Counter[frozenset[str]] = Counter()
    for trains, breaches in verdict.breaches_by_trains().items():
        groups[frozenset(t.service for t in trains if t not in held and t.service in services)] += breaches
    counts: Counter[str] = Counter()
    groups_of = defaultdict(list)
    for group, breaches in groups.items():
        for name in sorted(group):
            counts[name] += breaches
            groups_of[name].append(group)

    def rank(name: str) -> tuple[bool, bool, bool, float]:
        service = services[name]
        return service.status != "fixed", service.status == "optional", name in new, counts[name] / service.count

    chosen = []
    ranks = {name: rank(name) for name in counts}
    while ranks:
        chosen.append(max(ranks, key=ranks.__getitem__))
        for group in groups_of[chosen[-1]]:
            for name in group if (breaches := groups.pop(group, 0)) else ():
                counts[name] -= breaches
                ranks[name] = rank(name)
                if not counts[name]:
                    del ranks[name]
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
