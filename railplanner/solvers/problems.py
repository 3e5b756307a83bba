"""States the problem of solving a stored project: where to start, what may move and what is published."""

from collections.abc import Collection

from railplanner.editing.published import movable_trains, new_trains, published_timetable
from railplanner.editing.relax_constraints import group_of
from railplanner.editing.scenarios import active_scenario, settled_view
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.timetable import Timetable, TrainId
from railplanner.solvers.contract import Problem


def problem_of(
    stored: Project, start: Timetable | None, *, only_new: bool, move: Collection[str], never_earlier: bool
) -> Problem:
    """For the active scenario, by default from its current timetable. `move` names services and implies `only_new`."""
    view, names = settled_view(stored, active_scenario(stored)), [move] if isinstance(move, str) else move
    for name in names:
        if name not in view.service_by_id:
            raise InputError(f"The project has no service “{name}” to move; name one by its id.")
    chosen = [train for name in names for train in group_of(view, TrainId(name, 1))]
    return Problem(
        view,
        view.timetable if start is None else start,
        movable_trains(stored, chosen) if only_new or names else None,
        published=published_timetable(stored) if never_earlier else None,
        new=new_trains(stored),
    )
