"""Questions that edits and views ask of a verdict's findings in bulk."""

from collections.abc import Iterable

import numpy as np

from railplanner.model.timetable import TrainId
from railplanner.rules.breach import RULES, Findings, joined
from railplanner.rules.call_table import concerning
from railplanner.rules.judge import Verdict

IS_CONFLICT = np.array([rule.is_conflict for rule in RULES])
IS_ON_LINK = np.array([rule.is_on_link for rule in RULES])
"""Both by the rule's code."""


def all_findings(verdict: Verdict) -> Findings:
    return joined([verdict.findings, *verdict.overtakings])


def findings_of(verdict: Verdict, trains: Iterable[TrainId]) -> Findings:
    found = all_findings(verdict)
    own: Findings = found[concerning(verdict.table, found, trains)]
    return own


def conflict_count(verdict: Verdict, trains: Iterable[TrainId]) -> int:
    """Of those trains, inherited ones too. A train that is overtaken too often at one place counts once."""
    table, found, trains = verdict.table, verdict.findings, list(trains)
    overtakings = sum(bool(concerning(table, group, trains).any()) for group in verdict.overtakings)
    return int((concerning(table, found, trains) & IS_CONFLICT[found["rule"]]).sum()) + overtakings
