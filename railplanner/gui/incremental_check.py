"""Judges each new state of a project with as little work as its difference from the last allows."""

import copy
from collections.abc import Iterable

from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Service
from railplanner.model.size_limits import require_manageable
from railplanner.model.stop_criteria import until_stopped
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import spread_over_tracks, wished_paths

# Beyond about this share of the trains, checking them one by one costs more than a full check.
_INCREMENTAL_SHARE = 0.25


class WishedPathCache:
    """Wished paths, worked out once for each service and infrastructure. A shallow copy may go on by itself."""

    def __init__(self) -> None:
        self._plan = Plan()
        self._known: dict[str, tuple[Service, list[TrainPath]]] = {}

    def of(self, plan: Plan, services: Iterable[Service]) -> list[TrainPath]:
        known = self._known if plan.has_infrastructure_of(self._plan) else {}
        wishes = {
            s.id: known[s.id] if s.id in known and known[s.id][0] is s else (s, wished_paths(plan, s)) for s in services
        }
        self._plan, self._known = plan, known | wishes
        return [path for _, own in wishes.values() for path in own]


class Rejudge:
    """It changes nothing in place, so a shallow copy may go on by itself on another thread."""

    def __init__(self) -> None:
        self._last: Verdict | None = None
        self._before_last: Verdict | None = None
        """What an undo asks for."""
        self._wished: tuple[Plan, Timetable] | None = None
        self._wishes = WishedPathCache()

    def __call__(self, project: Project) -> Verdict:
        last = self._last
        if last and last.plan is project:
            return last
        verdict = self._before_last
        if verdict is None or verdict.plan is not project:
            timetable = self._wished_for(project) if project.timetable is None else project.timetable
            verdict = rejudge(last, project, timetable) if last else judge(project, timetable)
        self._last, self._before_last = verdict, last
        return verdict

    def _wished_for(self, project: Project) -> Timetable:
        """As `wished_timetable`, but a service keeps its paths while it and the infrastructure stay the same."""
        if self._wished and self._wished[0].has_rules_of(project):
            return self._wished[1]
        require_manageable(project)
        self._wishes = copy.copy(self._wishes)
        paths = self._wishes.of(project, until_stopped(project.services))
        self._wished = project, Timetable(paths=tuple(spread_over_tracks(project, paths)))
        return self._wished[1]


def rejudge(last: Verdict, plan: Plan, timetable: Timetable) -> Verdict:
    changed = _changed_paths(last.timetable, timetable) if plan.has_rules_of(last.plan) else None
    if changed is None or len(changed) > max(1, _INCREMENTAL_SHARE * len(timetable.paths)):
        return judge(plan, timetable)
    verdict = last.with_paths(changed) if changed else copy.copy(last)
    verdict.plan, verdict.timetable = plan, timetable
    return verdict


def _changed_paths(old: Timetable, new: Timetable) -> list[TrainPath] | None:
    """None unless both hold the same trains in the same order."""
    if len(old.paths) != len(new.paths):
        return None
    pairs = [(before, after) for before, after in zip(old.paths, new.paths, strict=True) if before is not after]
    return [after for _, after in pairs] if all(before.train == after.train for before, after in pairs) else None
