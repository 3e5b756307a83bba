"""Words the refusal of a timetable in which too many trains get in each other's way."""

from collections.abc import Callable

import numpy as np

from railplanner.model.errors import InputError
from railplanner.model.size_limits import MAX_CLOSE_PAIRS
from railplanner.rules.breach_messages import counted
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import Ints


def too_crowded(table: CallTable, rows: Ints, count: int, what: str, limit: int, *, on_link: bool) -> InputError:
    """Names the place and the service that occur most often among those rows."""
    plan, places = table.book.plan, np.maximum(table.link[rows], 0) if on_link else table.location[rows]
    place = int(np.bincount(places).argmax())
    trains = np.flatnonzero(np.bincount(table.train[rows[places == place]]))
    by_service = np.bincount(table.train_service[trains])
    where = f"on {plan.link_name(plan.links[place].id)}" if on_link else f"at {plan.locations[place].label}"
    return InputError(
        f"There are {count:,} {what}; the limit is {limit:,}. The worst place is {where}, with "
        f"{counted(len(trains), 'train')}, {by_service.max():,} of them of service "
        f"“{plan.services[by_service.argmax()].id}”. Look for a cycle or period that is too short, or a headway, "
        "stop or possession that is far too long."
    )


def refusal_of_pairs(table: CallTable, rows: Ints, *, on_link: bool = False) -> Callable[[Ints, int], InputError]:
    """For `close_pairs`, where the uses are those of these rows."""
    what = "pairs of trains in one place at about the same time"
    return lambda uses, count: too_crowded(table, rows[uses], count, what, MAX_CLOSE_PAIRS, on_link=on_link)
