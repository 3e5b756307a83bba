"""Short phrases that several parts of the window share."""

from collections.abc import Sequence

from PySide6.QtCore import QCoreApplication

from railplanner.analysis.comparison import TrainChange
from railplanner.editing.breach_groups import group_counts
from railplanner.model.clock import show_minutes
from railplanner.model.plan import Objective
from railplanner.model.timetable import TrainId
from railplanner.rules.breach_messages import counted, name_list
from railplanner.rules.call_table import CallTable
from railplanner.rules.judge import Verdict
from railplanner.rules.scores import TITLES, Scores, shifts_from_wish, show_score


def tr(text: str) -> str:
    return QCoreApplication.translate("RailPlanner", text)


def some_names(names: Sequence[str], shown: int = 4) -> str:
    return name_list(names, shown)


def score_phrase(objective: Objective, scores: Scores) -> str:
    return f"{TITLES[objective]} {show_score(objective, scores.of(objective))}"


def shift_text(seconds: int) -> str:
    pattern = tr("up to {0} later") if seconds > 0 else tr("up to {0} earlier")
    return pattern.format(show_minutes(abs(seconds)))


def change_text(change: TrainChange) -> str:
    return shift_text(change.largest_shift) if change.fate == "retimed" else change.fate


def largest_shift_from_wish(table: CallTable, train: TrainId | None = None) -> int:
    """Of one train or of any. Deviation adds up all calls, and so does not tell how far a train has moved."""
    rows = table.rows if train is None else table.rows_of([table.train_index[train]])
    shifts = shifts_from_wish(table)[:, rows]
    return int(max(shifts.max(initial=0), shifts.min(initial=0), key=abs))


def counts_text(conflicts: int, broken_rules: int) -> str:
    parts = [counted(conflicts, tr("conflict"), tr("conflicts"))] if conflicts else []
    if broken_rules:
        parts.append(counted(broken_rules, tr("broken rule"), tr("broken rules")))
    return ", ".join(parts)


def breach_summary(verdict: Verdict) -> str:
    """As the conflict list counts them."""
    counts = group_counts(verdict)
    return counts_text(counts.conflicts, counts.broken_rules) or tr("Conflict-free")
