"""What the judge finds, as a value and in bulk."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railplanner.model.infrastructure import Event
from railplanner.model.timetable import TrainId
from railplanner.rules.rulebook import Flags, Ints


class Rule(StrEnum):
    COVERAGE = "coverage"
    ROUTE = "route"
    MODE = "mode"
    TRACK_CHOICE = "track choice"
    WINDOW = "window"
    FIXED = "fixed"
    STEP = "step"
    DWELL = "dwell"
    RUNNING_TIME = "running time"
    REVERSAL = "reversal"
    PERIOD = "period"
    TIE = "tie"
    HEADWAY = "headway"
    SINGLE_TRACK = "single track"
    TRACK = "track"
    OVERTAKING = "overtaking"
    CLOSURE = "closure"

    @property
    def code(self) -> int:
        return RULES.index(self)

    @property
    def is_conflict(self) -> bool:
        return self.code >= Rule.HEADWAY.code

    @property
    def is_between_claims(self) -> bool:
        """Whether a resource's separations lay it down. Those rules count in the stability."""
        return Rule.HEADWAY.code <= self.code < Rule.OVERTAKING.code

    @property
    def is_on_link(self) -> bool:
        """Always so; a closure may be of a link or of a location."""
        return self in (Rule.ROUTE, Rule.RUNNING_TIME, Rule.HEADWAY, Rule.SINGLE_TRACK)


RULES = tuple(Rule)


@dataclass(frozen=True, slots=True)
class Breach:
    """One rule broken at one place. An inherited conflict takes this form too, but does not count as a breach."""

    rule: Rule
    trains: tuple[TrainId, ...]
    """The one that comes first, or is overtaken, stands first."""
    calls: tuple[int, ...] = ()
    """For each train, the index of the call; on a link, the call that the leg leaves."""
    lags: tuple[int, ...] = ()
    """For each train, the seconds (whole cycles) by which the copy involved runs later than its path."""
    location: str | None = None
    track: str | None = None
    link: str | None = None
    start: int = 0
    end: int = 0
    missing: int = 0
    """The seconds by which the rule is missed; 0 where it is not about time."""
    event: Event | None = None
    too_much: bool = False
    """Too late or too long, rather than too early or too short."""
    inherited: bool = False


FINDING = np.dtype([(name, np.int64) for name in ("rule", "a", "b", "lag", "missing", "detail")])
Findings = NDArray[Any]
"""Records of FINDING: `a` and `b` are rows of a CallTable, equal for a lone call, and `b` runs `lag` later."""


class Detail(IntEnum):
    """Flags in a finding's `detail`. For a closure or a tie it holds that record's index instead."""

    TOO_MUCH = 1
    DEPARTURE = 2


def spans_detail(first: Ints, second: Ints) -> Ints:
    """The `detail` of a conflict between two claims: their spans, above the flags."""
    return first << 2 | second << 4


def detail_spans(detail: int) -> tuple[int, int]:
    return detail >> 2 & 3, detail >> 4


def findings(
    rule: Rule | Ints,
    where: Flags,
    a: Ints,
    b: Ints | None = None,
    lag: Ints | int = 0,
    missing: Ints | int = 0,
    detail: Ints | int = 0,
) -> Findings:
    """One finding for each position at which `where` holds."""
    chosen = np.flatnonzero(where)
    found = np.empty(len(chosen), FINDING)
    if len(chosen):
        columns = (rule.code if isinstance(rule, Rule) else rule, a, a if b is None else b, lag, missing, detail)
        for name, values in zip(FINDING.names or (), columns, strict=True):
            found[name] = values[chosen] if isinstance(values, np.ndarray) else values
    return found


def joined(parts: list[Findings]) -> Findings:
    # Joining record arrays is slow in numpy, and joining them as plain numbers is not.
    return np.concatenate([np.empty(0, np.int64), *(part.view(np.int64) for part in parts if len(part))]).view(FINDING)
