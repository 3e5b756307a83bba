"""railplanner approve"""

from pathlib import Path
from typing import Annotated

import typer

from railplanner.analysis.since_approval import changes_since
from railplanner.cli.common import EXIT_BROKEN_RULE, ProjectArgument, option, say
from railplanner.editing.approval import is_intact, make_approval, with_approval
from railplanner.editing.scenarios import active_view, scenario_title
from railplanner.exchange.project_file import load_project, save_project
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable


def approve(
    project: ProjectArgument,
    by: Annotated[str, option("NAME", "Who approves.")] = "",
    comment: Annotated[str, typer.Option(metavar="TEXT")] = "",
    waive: Annotated[
        list[str] | None, option("N=REASON", "Waive breach N of those listed, or all=REASON. May be repeated.")
    ] = None,
    output: Annotated[
        Path | None, option("PROJECT", "Where to save; it may be PROJECT itself.", "--output", "-o")
    ] = None,
    show: Annotated[bool, typer.Option("--list", help="List the approvals and what has changed since.")] = False,
) -> None:
    stored = load_project(project)
    view = active_view(stored)
    if show:
        _list_approvals(view)
        return
    if not by.strip() or output is None:
        raise InputError("Say who approves with --by NAME, and where to save with -o PROJECT.")
    breaches = judge(view, current_timetable(view)).breaches
    reasons = _reasons(breaches, waive or [])
    if unwaived := [(number, breach) for number, breach in enumerate(breaches, 1) if breach not in reasons]:
        for number, breach in unwaived:
            say(f"{number}. {explain(view, breach)}", error=True)
        say("Not approved. Mend each breach, or waive it by its number with --waive N=REASON.", error=True)
        raise typer.Exit(EXIT_BROKEN_RULE)
    approval = make_approval(view, by, comment, reasons, scenario=scenario_title(stored))
    save_project(with_approval(stored, approval), output)
    say(f"Approval {approval.number} is saved in {output}. Content hash: {approval.content_hash}")


def _reasons(breaches: list[Breach], waivers: list[str]) -> dict[Breach, str]:
    reasons: dict[Breach, str] = {}
    numbered = {str(number): breach for number, breach in enumerate(breaches, 1)}
    for waiver in waivers:
        which, _, reason = (part.strip() for part in waiver.partition("="))
        if not reason or (which != "all" and which not in numbered):
            choices = f"N from 1 to {len(breaches)}" if breaches else "but this timetable has no breach"
            raise InputError(f"--waive “{waiver}”: write all=REASON or N=REASON, {choices}.")
        reasons = dict.fromkeys(breaches, reason) | reasons if which == "all" else reasons | {numbered[which]: reason}
    return reasons


def _list_approvals(project: Project) -> None:
    if not project.approvals:
        say("Nothing has been approved yet.")
    for approval in project.approvals:
        say(f"{approval.number}. {approval.shown_time}, {approval.approved_by}, hash {approval.content_hash}")
        lines = [approval.comment, *(f"Waived: {w.breach} Reason: {w.reason}" for w in approval.waivers)]
        if is_intact(approval):
            changes = [f"Since: {change}" for change in changes_since(approval, project)]
            lines += changes or ["Nothing has changed since."]
        else:
            lines.append("Its content does not match the hash: the file was altered outside RailPlanner.")
        for line in filter(None, lines):
            say(f"   {line}")
