"""Puts the resources of `rules/` and the closures into the kernels' records."""

import numpy as np

from railplanner.model.plan import Plan
from railplanner.rules.resource_table import resource_table
from railplanner.rules.rulebook import Ints, rulebook_for
from railplanner.solvers.path_search.context import Rules
from railplanner.solvers.path_search.record_arrays import blank_table, table_of
from railplanner.solvers.path_search.records import ClaimRule, ClosureRecord, Gaps, ResourceRecord


def ranges_of(owners: Ints, count: int) -> tuple[Ints, Ints]:
    """Where the entries of each of `count` owners begin and end in that sorted list."""
    return np.searchsorted(owners, np.arange(count)), np.searchsorted(owners, np.arange(count), "right")


def rules_of(plan: Plan, possible_claims: Ints) -> Rules:
    """Each resource gets a slot for each of the possible claims that is on it."""
    table = resource_table(rulebook_for(plan).network)
    resources, claim_rules = blank_table(ResourceRecord, len(table.listed)), blank_table(ClaimRule, len(table.claims))
    for name in ("matrix_start", "matrix_size", "reach", "stretch", "exempts_own_stock"):
        resources[name] = getattr(table, name)
    resources["separates"] = [bool(resource.separations) for resource in table.listed]
    room = np.bincount(table.resource[possible_claims], minlength=len(resources))
    resources["first_slot"] = np.cumsum(room) - room
    closed = table.closed_by(plan.closures)
    closed = closed[np.argsort(closed[:, 0], kind="stable")]
    resources["closures"], resources["closures_end"] = ranges_of(closed[:, 0], len(resources))
    for name in ("resource", "span", "category_row", "names_tracks"):
        claim_rules[name] = getattr(table, name)
    naming, tracks = table.claimed_tracks.T.copy()
    claim_rules["claimed_tracks"], claim_rules["claimed_tracks_end"] = ranges_of(naming, len(claim_rules))
    return Rules(
        resources=resources,
        claim_rules=claim_rules,
        first_stay_rule=table.first_stay,
        claimed_tracks=tracks,
        categories=table.categories,
        matrix=table.matrix,
        gaps=table_of(Gaps, [Gaps(*gaps) for gaps in table.gaps.T.tolist()]),
        closures=table_of(ClosureRecord, [ClosureRecord(*row) for row in closed[:, 1:].tolist()]),
    )
