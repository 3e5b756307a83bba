"""The gate for whole projects: what passes it can be judged, saved and opened again."""

from collections.abc import Iterator
from itertools import chain, islice

from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.record import is_table, unmarked_values
from railplanner.model.schema import from_data, to_data
from railplanner.model.validation import Fault, plan_faults, timetable_faults

_FAULTS_SHOWN = 8


def require_consistent(project: Project, trusted: Project | None = None) -> None:
    """Raise InputError unless the records fit each other."""
    faults = chain(plan_faults(project, trusted), _corridor_faults(project))
    earlier = trusted.timetable if trusted else None
    if project.timetable and project.timetable is not earlier:
        faults = chain(faults, timetable_faults(project.timetable, trusted=earlier))
    if project.scenarios and not trusted:
        kept = [state.timetable for state in project.scenarios.states if state.timetable]
        faults = chain(faults, *(timetable_faults(timetable, "Scenario timetable") for timetable in kept))
    found = [str(fault) for fault in islice(faults, _FAULTS_SHOWN + 1)]
    if found:
        more = ["There are further faults."] if len(found) > _FAULTS_SHOWN else []
        raise InputError("\n".join(found[:_FAULTS_SHOWN] + more))


def require_valid(project: Project, trusted: Project | None = None) -> None:
    """As `require_consistent`, for a project built in memory, whose values no reader has checked.

    Records that a `trusted` project also holds are taken as they are.
    """
    fresh = unmarked_values(project, "descriptive")
    fresh.update(objectives=project.objectives, corridors=project.corridors)
    for name, records in fresh.items():
        if is_table(records):
            old = set(map(id, getattr(trusted, name, ())))
            fresh[name] = tuple([record for record in records if id(record) not in old])
    from_data(to_data(type(project)(**fresh)), type(project))
    require_consistent(project, trusted)


def _corridor_faults(project: Project) -> Iterator[Fault]:
    for corridor in project.corridors:
        for location in corridor.locations:
            if location not in project.location_by_id:
                reason = f"there is no location “{location}”; remove it from the corridor, or add it"
                yield Fault(f"Corridor “{corridor.name}”", "locations", reason)
