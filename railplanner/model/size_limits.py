"""How much can be judged in seconds. More is refused before the work begins, naming what makes it so large."""

from collections.abc import Callable

from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.services import Service, Tie

MAX_CALLS = 5_000_000
"""A file with more is invalid. One that passes a limit below still loads and saves."""
MAX_TRAINS = 500_000
MAX_TIED_PAIRS = 2_000_000
MAX_CLOSE_PAIRS = 10_000_000
"""Of trains that are in one place at about the same time."""
MAX_BLOCKED = 4_000_000
"""Pairs of a train and a closure that is in its way."""
MAX_OVERTAKINGS = 1_000_000
"""Of trains that are overtaken too often."""
MAX_OWN_CONFLICTS = 200_000
"""Among the trains of one service whose interval is below the headway. A search cannot be stopped within a service."""
MAX_LISTED = 200_000
"""Breaches that are put into words. More can still be counted."""


def require_manageable(plan: Plan) -> None:
    """Raises InputError if the services stand for more than can be written out train by train."""
    if (trains := sum(service.count for service in plan.services)) > MAX_TRAINS:
        raise InputError(
            f"The project has {trains:,} trains, and at most {MAX_TRAINS:,} can be checked. "
            f"{largest_service(plan, lambda service: service.count)} Lower the counts, or split the project."
        )

    def pairs(tie: Tie) -> int:
        return min(plan.service_by_id[end.service].count for end in (tie.source, tie.target))

    if (tied := sum(map(pairs, plan.ties))) > MAX_TIED_PAIRS:
        tie = max(plan.ties, key=pairs)
        raise InputError(
            f"The connections and turnrounds join {tied:,} pairs of trains, and at most {MAX_TIED_PAIRS:,} can be "
            f"checked. The one from “{tie.source.service}” to “{tie.target.service}” joins {pairs(tie):,}. "
            "Remove some, or lower the counts."
        )


def largest_service(plan: Plan, size: Callable[[Service], int]) -> str:
    """A sentence that names the service with the largest part in a total."""
    largest = max(plan.services, key=size, default=None)
    return f"Service “{largest.id}” accounts for {size(largest):,}." if largest else ""
