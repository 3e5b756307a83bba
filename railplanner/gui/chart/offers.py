"""What the planner is offered when a moved train no longer agrees with its service."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace

from railplanner.editing.gesture import Move
from railplanner.editing.relax_constraints import detach_trains, relax_constraints, with_groups_moved_alike
from railplanner.gui.phrases import some_names, tr
from railplanner.model.project import Project
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.breach_messages import explain

Remedy = Callable[[], tuple[Project, list[TrainId]]]
"""Gives the amended project, and the moved trains by their names in it."""


@dataclass(frozen=True)
class Offer:
    sentence: str
    remedies: dict[str, Remedy]
    """By the text of the button."""


def offer_after(move: Move, project: Project) -> Offer | None:
    """`project` holds the move's result."""
    plan, before, moved = move.plan, move.origin.timetable, set(move.trains)
    breaches = [breach for breach in move.verdict.involving(moved) if _remedy_text(breach)]
    if not breaches:
        return None
    services = {train.service for breach in breaches for train in breach.trains}
    counts = Counter(train.service for train in moved)
    whole = {name for name, count in counts.items() if count == plan.service_by_id[name].count}
    parted = {breach.trains[0].service for breach in breaches if breach.rule in (Rule.PERIOD, Rule.FIXED)} - whole
    out_of_step = [train for train in move.trains if train.service in parted]

    def move_groups() -> tuple[Project, list[TrainId]]:
        timetable = with_groups_moved_alike(before, move.verdict, out_of_step).timetable
        return relax_constraints(replace(project, timetable=timetable), before, services), move.trains

    def detach() -> tuple[Project, list[TrainId]]:
        amended, renamed = detach_trains(relax_constraints(project, before, services - parted), before, out_of_step)
        return amended, renamed + [train for train in move.trains if train not in out_of_step]

    def relax() -> tuple[Project, list[TrainId]]:
        return relax_constraints(project, before, services), move.trains

    if out_of_step:
        names = some_names([plan.train_name(train) for train in out_of_step], 2)
        if len(out_of_step) == 1:
            sentence, alone = tr("{0} is out of step with its group."), tr("Detach this train")
        else:
            sentence, alone = tr("{0} are out of step with their groups."), tr("Detach these trains")
        if any(breach.rule is Rule.WINDOW for breach in breaches):
            sentence += " " + tr("The window would move too.")
        return Offer(sentence.format(names), {tr("Move the group"): move_groups, alone: detach})
    gravest = min(breaches, key=lambda breach: (breach.rule not in (Rule.WINDOW, Rule.FIXED), breach.start))
    return None if gravest.rule is Rule.PERIOD else Offer(explain(plan, gravest), {_remedy_text(gravest): relax})


def _remedy_text(breach: Breach) -> str:
    """Empty for what no change to the service should excuse."""
    return {
        Rule.WINDOW: tr("Move the window"),
        Rule.FIXED: tr("Move the fixed times"),
        Rule.PERIOD: tr("Move the group"),
        Rule.TRACK_CHOICE: tr("Allow this track") if breach.track else "",
        Rule.DWELL: tr("Allow the longer stop") if breach.too_much else "",
        Rule.RUNNING_TIME: tr("Allow the slower run") if breach.too_much else "",
    }.get(breach.rule, "")
