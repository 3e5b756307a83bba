"""Merges the timetables of several runs into one front for each case."""

from collections.abc import Iterable, Mapping, Sequence

from railplanner.rules.pareto import non_dominated, weakly_dominates
from railplanner.studies.runs import Case, FoundTimetable
from railplanner.studies.timetable_transfer import refitted


def front_of(found: Iterable[FoundTimetable]) -> list[FoundTimetable]:
    """The conflict-free ones that no other beats, best first; if there are none, the one nearest to the rules."""
    ranked = sorted(found, key=lambda each: each.rank)
    valid = [each for each in ranked if each.is_conflict_free]
    return [valid[place] for place in non_dominated([each.costs for each in valid])] or ranked[:1]


def pooled(fronts: Mapping[Case, Sequence[FoundTimetable]]) -> dict[Case, list[FoundTimetable]]:
    """Each front with the timetables of the other cases that are conflict-free under its plan too.

    A timetable for single track also fits double track, and a strict one a tolerant concept. Without this, the
    luck of a search could make the better scenario look worse.
    """
    offers = [each for front in fronts.values() for each in front if each.is_conflict_free]
    offers.sort(key=lambda each: each.costs)
    merged = {}
    for case, own in fronts.items():
        front = list(own)
        needed = {service.id for service in case.plan.services if service.status != "optional"}
        for offer in offers:
            is_covered = any(other.is_conflict_free and weakly_dominates(other.costs, offer.costs) for other in front)
            if offer.case is case or is_covered:
                continue
            timetable = offer.solution.timetable
            if needed <= {path.service for path in timetable.paths} <= case.plan.service_by_id.keys():
                front = front_of([*front, offer.derived(case, refitted(case.plan, timetable))])
        merged[case] = front
    return merged
