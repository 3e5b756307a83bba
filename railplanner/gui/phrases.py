"""Short phrases that several parts of the window share."""

from collections.abc import Sequence

from PySide6.QtCore import QCoreApplication

from railplanner.model.plan import Objective
from railplanner.rules.breach import Rule
from railplanner.rules.breach_messages import counted, name_list
from railplanner.rules.judge import Verdict
from railplanner.rules.scores import TITLES, Scores, show_score


def tr(text: str) -> str:
    return QCoreApplication.translate("RailPlanner", text)


def some_names(names: Sequence[str], shown: int = 4) -> str:
    return name_list(names, shown)


def score_phrase(objective: Objective, scores: Scores) -> str:
    return f"{TITLES[objective]} {show_score(objective, scores.of(objective))}"


def conflict_count(verdict: Verdict) -> int:
    """Inherited ones aside."""
    pairs = int(((verdict.findings["rule"] >= Rule.HEADWAY.code) & ~verdict.inherited_mask).sum())
    overtakings = verdict.breach_count - len(verdict.table.uncovered) - int((~verdict.inherited_mask).sum())
    return pairs + overtakings


def breach_summary(verdict: Verdict) -> str:
    conflicts = conflict_count(verdict)
    others = verdict.breach_count - conflicts
    parts = [counted(conflicts, tr("conflict"), tr("conflicts"))] if conflicts else []
    if others:
        parts.append(counted(others, tr("broken rule"), tr("broken rules")))
    return ", ".join(parts) or tr("Conflict-free")
