"""Conflicts among fixed trains cost a solver nothing, yet another track or link often removes them."""

from collections.abc import Collection, Iterator

from msgspec.structs import replace

from railplanner.model.plan import Plan
from railplanner.model.stop_criteria import TimeLimit
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import Verdict, judge

_SECONDS = 0.3
_MOST_TRIED = 1000


def ease_inherited(plan: Plan, timetable: Timetable, movable: Collection[TrainId]) -> Verdict:
    """With fewer inherited conflicts where that adds no breach and costs no objective anything."""
    verdict, limit, movable = judge(plan, timetable), TimeLimit(_SECONDS), set(movable)
    listed = verdict.first_listed(_MOST_TRIED) if verdict.inherited_mask.any() else []
    for conflict in (conflict for conflict in listed if conflict.inherited):
        for train, call in zip(conflict.trains, conflict.calls, strict=True):
            if limit.seconds_left() <= 0:
                return verdict
            options = _alternatives(plan, verdict.timetable.by_train[train], call, on_link=conflict.link is not None)
            for path in options if train in movable else ():
                trial = verdict.with_paths([path])
                is_easier = len(trial.findings) < len(verdict.findings) and trial.breach_count <= verdict.breach_count
                if is_easier and trial.scores.costs(plan.objectives) <= verdict.scores.costs(plan.objectives):
                    verdict = trial
                    break
    return verdict


def _alternatives(plan: Plan, path: TrainPath, call: int, *, on_link: bool) -> Iterator[TrainPath]:
    service = plan.service_by_id[path.service]
    if on_link:
        here, there = path.locations[call : call + 2]
        for way in plan.ways(here, there, service.call_types()[call], service.calls[call].link):
            yield replace(path, links=(*path.links[:call], way.link.id, *path.links[call + 1 :]))
    else:
        for track in plan.allowed_tracks(service.calls[call]):
            yield replace(path, tracks=(*path.tracks[:call], track.id, *path.tracks[call + 1 :]))
