"""The timetable that passengers already know, and the services that are new since."""

from collections.abc import Iterable
from statistics import mode

from railplanner.editing.concept.journey_limits import journey_limits
from railplanner.editing.concept.running_wishes import is_fully_timed
from railplanner.editing.deletion import delete_services
from railplanner.editing.records import changed
from railplanner.editing.relax_constraints import group_of
from railplanner.editing.scenarios import active_scenario, active_view, scenario_title
from railplanner.editing.variants.saved_timetables import IMPORTED, keep, kept_in, origin_for, timetable_in
from railplanner.editing.variants.timetable_codec import pack
from railplanner.model.approval import Approval
from railplanner.model.errors import InputError
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import Outcome, SavedTimetables, ScenarioId
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import judge

_unpacked = by_identity(2)(timetable_in)


def published_timetable(stored: Project) -> Timetable | None:
    """For the active scenario: the latest approved, or else the imported, or else the current one."""
    released = released_timetable(stored)
    return active_view(stored).timetable if released is None else released


def new_trains(stored: Project) -> frozenset[str]:
    """The ids of the active scenario's services that are not in the published timetable."""
    published = published_timetable(stored) or Timetable()
    return frozenset(active_view(stored).service_by_id.keys() - {path.service for path in published.paths})


@by_identity(4)
def released_timetable(stored: Project) -> Timetable | None:
    """The published timetable if it was approved or imported; None while there are only drafts."""
    title, view = scenario_title(stored), active_view(stored)
    if approvals := [each for each in stored.approvals if each.scenario == title] or stored.approvals:
        return _under_present_names(approvals[-1], view)
    for kept in (*kept_in(stored, active_scenario(stored)), *kept_in(stored, ScenarioId())):
        if kept.origin.method == IMPORTED:
            return _unpacked(kept, 0)
    imported = _imported_by_version_1(view)
    if view.timetable is None or 2 * len(imported) <= len(view.services):
        return None
    return view.timetable.without_services(view.service_by_id.keys() - imported)


def movable_trains(stored: Project, chosen: Iterable[TrainId] = ()) -> frozenset[TrainId]:
    """The new trains and the chosen ones."""
    view = active_view(stored)
    trains = frozenset(chosen).union(*(group_of(view, TrainId(name, 1)) for name in new_trains(stored)))
    if not trains:
        raise InputError("No train may move: none is new since the published timetable, and none is selected.")
    return trains


def with_imported(project: Project, paths: Iterable[TrainPath]) -> Project:
    """Keep a copy of the paths that a project begins with."""
    timetable = Timetable(paths=tuple(paths))
    # A request that came with them is new, and not missing.
    requests = project.service_by_id.keys() - {path.service for path in timetable.paths}
    verdict = judge(delete_services(project, requests) if requests else project, timetable)
    outcome = Outcome(scores=verdict.scores.as_dict(), breaches=verdict.breach_count)
    origin = origin_for(project, IMPORTED)
    kept = SavedTimetables(name="Published", origin=origin, outcomes=(outcome,), packed=pack([verdict.timetable]))
    return keep(project, ScenarioId(), kept)


def _under_present_names(approval: Approval, plan: Plan) -> Timetable:
    """An approval is never rewritten, so a service that has been renamed since is told by its terms."""
    gone = [service for service in approval.plan.services if service.id not in plan.service_by_id]
    if not gone:
        return approval.timetable
    come = {(s.calls, s.days): s.id for s in plan.services if s.id not in approval.plan.service_by_id}
    names = {s.id: come.pop((s.calls, s.days), s.id) for s in gone}
    paths = (changed(path, service=names.get(path.service, path.service)) for path in approval.timetable.paths)
    return Timetable(paths=tuple(paths))


def _imported_by_version_1(view: Project) -> set[str]:
    """It kept no copy of an import, but gave all its trains a wish at every call and one freedom at both ends."""
    freedoms = {
        service.id: window[1] - window[0]
        for service in view.services
        if (window := service.calls[-1].arr) and is_fully_timed(service) and service.id not in journey_limits(view)
    }
    if not freedoms:
        return set()
    usual = mode(freedoms.values())
    fixed = {service.id for service in view.services if service.status == "fixed"}
    return fixed | {name for name, freedom in freedoms.items() if freedom <= usual}
