"""The places where a loop or a second track could go, and the plans with one built."""

from collections.abc import Iterator
from itertools import pairwise

from railplanner.editing.network.sections import add_loop, double_section
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.study import Candidate


def possible_candidates(plan: Plan) -> list[Candidate]:
    """A second track for each section between two meeting places, then loops, where there is none yet first."""
    single = single_track(plan)
    neighbours = {at: set(others) for at, others in plan.neighbours.items()}
    within = [
        place.id
        for place in plan.locations
        if len(place.tracks) == 1 and len(neighbours[place.id]) == 2
        if all(frozenset((place.id, other)) in single for other in neighbours[place.id])
    ]
    sections = [Candidate(locations=chain) for chain in _sections(single, {at: neighbours[at] for at in within})]
    through = [place for place in plan.locations if place.tracks and len(neighbours[place.id]) > 1]
    through.sort(key=lambda place: len(place.tracks) > 1)
    return [*sections, *(Candidate(locations=(place.id,)) for place in through)]


def single_track(plan: Plan) -> dict[frozenset[str], Link]:
    """By their two ends, the two-way links with no other beside them."""
    between = grouped((link.ends, link) for link in plan.links)
    return {ends: links[0] for ends, links in between.items() if len(links) == 1 and not links[0].one_way}


def candidate_name(plan: Plan, candidate: Candidate) -> str:
    first, last = plan.location_name(candidate.locations[0]), plan.location_name(candidate.locations[-1])
    if not candidate.is_loop:
        return f"Second track {first}–{last}"
    place = plan.location_by_id.get(candidate.locations[0])
    return f"Another loop at {first}" if place and len(place.tracks) > 1 else f"Loop at {first}"


def can_build(plan: Plan, candidate: Candidate) -> bool:
    if candidate.is_loop:
        place = plan.location_by_id.get(candidate.locations[0])
        return bool(place and place.tracks)
    return bool(_links_to_double(plan, candidate))


def new_km(plan: Plan, candidate: Candidate, loop_km: float) -> float:
    return loop_km if candidate.is_loop else sum(link.km for link in _links_to_double(plan, candidate))


def built(plan: Project, candidate: Candidate) -> Project:
    if candidate.is_loop:
        return add_loop(plan, candidate.locations[0])
    for link in _links_to_double(plan, candidate):
        plan = double_section(plan, link.id)
    return plan


def _links_to_double(plan: Plan, candidate: Candidate) -> list[Link]:
    single = single_track(plan)
    return [single[ends] for ends in dict.fromkeys(map(frozenset, pairwise(candidate.locations))) if ends in single]


def _sections(single: dict[frozenset[str], Link], within: dict[str, set[str]]) -> Iterator[tuple[str, ...]]:
    """Chains of single track that run on through the places `within`, given with their two neighbours."""
    covered: set[frozenset[str]] = set()
    for ends, link in single.items():
        if ends in covered:
            continue
        chain = [link.to_location, link.from_location]
        for _ in range(2):
            while chain[-1] in within and chain[-1] != chain[0]:
                chain += within[chain[-1]] - {chain[-2]}
            chain.reverse()
        covered.update(map(frozenset, pairwise(chain)))
        yield tuple(reversed(chain))
