"""What has changed in a project since an approval."""

from railplanner.analysis.comparison import TrainChange, compare_timetables
from railplanner.editing.variants.change_descriptions import describe_differences
from railplanner.model.approval import Approval
from railplanner.model.clock import show_duration
from railplanner.model.project import Project
from railplanner.rules.wished_paths import current_timetable

_FATES = {"added": "has been added", "dropped": "no longer runs", "left out": "no longer runs"}


def changes_since(approval: Approval, project: Project) -> list[str]:
    """A sentence for each train, and then for each record of the plan."""
    trains = compare_timetables(approval.timetable, current_timetable(project)).changes
    return [_sentence(change, approval, project) for change in trains] + describe_differences(approval.plan, project)


def _sentence(change: TrainChange, approval: Approval, project: Project) -> str:
    name = (approval.plan if change.fate == "dropped" else project).train_name(change.train)
    if change.fate != "retimed":
        return f"{name} {_FATES.get(change.fate, f'runs {change.fate}')}."
    shift = f"{show_duration(abs(change.largest_shift))} {'later' if change.largest_shift > 0 else 'earlier'}"
    return f"{name} runs up to {shift}, at {project.location_name(change.largest_shift_at)}."
