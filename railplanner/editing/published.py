"""The timetable that passengers already know, and the services that are new since."""

from collections.abc import Iterable

from railplanner.editing.scenarios import active_scenario, active_view, scenario_title
from railplanner.editing.variants.saved_timetables import keep, kept_in, origin_for, timetable_in
from railplanner.editing.variants.timetable_codec import pack
from railplanner.model.memo import by_identity
from railplanner.model.project import Project
from railplanner.model.scenarios import Kept, Outcome, ScenarioId
from railplanner.model.services import Service
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.judge import judge

IMPORTED = "import"
"""In place of a method, in the origin of the timetable that an import keeps."""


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
        return approvals[-1].timetable
    if kept := _kept_import(stored):
        return _unpacked(kept)
    # Version 1 kept no copy of an import, but gave its trains a wish at every call and never a longest journey.
    limited = {tie.source.service for tie in view.ties if tie.source.service == tie.target.service}
    timed = {service.id for service in view.services if _is_fully_timed(service)} - limited
    if view.timetable is None or 2 * len(timed) <= len(view.services):
        return None
    return view.timetable.without_services(view.service_by_id.keys() - timed)


def with_imported(project: Project, paths: Iterable[TrainPath]) -> Project:
    """Keep a copy of the paths that a project begins with."""
    verdict = judge(project, Timetable(paths=tuple(paths)))
    outcome = Outcome(scores=verdict.scores.as_dict(), breaches=verdict.breach_count)
    origin = origin_for(project, IMPORTED)
    kept = Kept(name="As imported", origin=origin, outcomes=(outcome,), packed=pack([verdict.timetable]))
    return keep(project, ScenarioId(), kept)


def _kept_import(stored: Project) -> Kept | None:
    candidates = (*kept_in(stored, active_scenario(stored)), *kept_in(stored, ScenarioId()))
    return next((kept for kept in candidates if kept.origin.method == IMPORTED), None)


@by_identity(2)
def _unpacked(kept: Kept) -> Timetable:
    return timetable_in(kept)


def _is_fully_timed(service: Service) -> bool:
    return all(call.wish_arr is not None for call in service.calls[1:])
