"""Approving a timetable, and telling later whether it is still the one on the desk."""

import getpass
from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import fields, replace

from railplanner.model.approval import Approval, Waiver
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import fingerprint, plain
from railplanner.model.memo import by_identity
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.record import Record, is_table, marked_fields, unmarked_values
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable

_BREACHES_NAMED = 5


class UnwaivedBreaches(InputError):
    """The timetable breaks rules that the planner has given no reason for."""


def make_approval(
    project: Project,
    approved_by: str,
    comment: str = "",
    reasons: Mapping[Breach, str] | None = None,
    *,
    scenario: str = "",
    approved_at: datetime | None = None,
) -> Approval:
    """Freeze the current timetable. Each of its breaches needs an entry in `reasons`."""
    if not approved_by.strip():
        raise InputError("An approval must say who gives it; enter a name.")
    timetable = Timetable(paths=tuple(map(_unpinned, current_timetable(project).paths)))
    if not timetable.paths:
        raise InputError("No train runs, so there is nothing to approve. Add a service, or solve first.")
    plan = Plan(**{field.name: getattr(project, field.name) for field in fields(Plan) if field.name != "foreign"})
    given = {breach: (reasons or {}).get(breach, "").strip() for breach in judge(plan, timetable).breaches}
    if unwaived := [breach for breach, reason in given.items() if not reason]:
        lines = [explain(plan, breach) for breach in unwaived[:_BREACHES_NAMED]]
        lines += [f"… and {len(unwaived) - len(lines)} more."] if len(unwaived) > len(lines) else []
        remedy = "The timetable cannot be approved until each of these breaches is mended, or waived with a reason:"
        raise UnwaivedBreaches("\n".join([remedy, *lines]))
    return Approval(
        number=max((approval.number for approval in project.approvals), default=0) + 1,
        approved_by=approved_by.strip(),
        approved_at=approved_at or datetime.now().astimezone().replace(microsecond=0),
        comment=comment.strip(),
        scenario=scenario,
        content_hash=content_hash(plan, timetable),
        waivers=tuple(Waiver(rule=b.rule.value, breach=explain(plan, b), reason=why) for b, why in given.items()),
        plan=plan,
        timetable=timetable,
    )


def with_approval(project: Project, approval: Approval) -> Project:
    return replace(project, approvals=(*project.approvals, approval))


def login_name() -> str:
    """A suggestion for who approves; empty if the system has none."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""


@by_identity(16)
def content_hash(plan: Plan, timetable: Timetable) -> str:
    """Stored in files, so this must never change. A field that a later release adds counts only where it is set."""
    paths = sorted(timetable.paths, key=lambda path: path.train)
    return fingerprint({"plan": plain(plan), "paths": [plain(_unpinned(path)) for path in paths]})


def is_intact(approval: Approval) -> bool:
    return content_hash(approval.plan, approval.timetable) == approval.content_hash


def approval_numbered(project: Project, number: int) -> Approval:
    """Raises InputError if there is none, or if its content is no longer what was approved."""
    approval = next((approval for approval in project.approvals if approval.number == number), None)
    if approval is None:
        known = ", ".join(str(approval.number) for approval in project.approvals)
        raise InputError(f"There is no approval {number}; " + (f"choose from {known}." if known else "approve first."))
    if not is_intact(approval):
        raise InputError(
            f"Approval {number} does not match its content hash: the project file was altered outside RailPlanner. "
            "Restore the file from a copy, or approve again."
        )
    return approval


def covers(approval: Approval, plan: Plan, timetable: Timetable) -> bool:
    """Whether these are still what was approved. Pins and informal fields, such as notes, do not count."""
    approved = approval.timetable.by_train
    return (
        len(approved) == len(timetable.paths)
        and all(approved.get(path.train) == _unpinned(path) for path in timetable.paths)
        and _approved_content(approval.plan) == _approved_content(plan)
    )


def approval_covering(project: Project, timetable: Timetable) -> Approval | None:
    """The newest intact approval of that timetable under the project as it is now."""
    return next((a for a in reversed(project.approvals) if covers(a, project, timetable) and is_intact(a)), None)


def _unpinned(path: TrainPath) -> TrainPath:
    return replace(path, pinned=False) if path.pinned else path


def _approved_content(plan: Plan) -> object:
    values = unmarked_values(plan, "informal")
    return values | {name: _approved_records(value) for name, value in values.items() if is_table(value)}


def _approved_records(records: tuple[Record, ...]) -> object:
    """The order of records that have an id does not count."""
    blank = dict.fromkeys(marked_fields(type(records[0]), "informal"))
    return {getattr(r, "id", place): replace(r, **blank) if blank else r for place, r in enumerate(records)}
