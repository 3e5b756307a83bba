"""Maps times and positions to the painter's coordinates."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from railplanner.rules.rulebook import Flags, Floats, Ints, ints

Value = TypeVar("Value", float, Floats)
_Times = Floats | Ints
RowFilter = Callable[[Ints, int], Flags]
"""Which of those rows to show in the copy that runs so much later."""
_MOST_COPIES = 400


@dataclass(frozen=True)
class Viewport:
    """Positions run from 0 at the corridor's first location to 1 at its last."""

    rect: QRectF
    start: float
    end: float
    top: float = 0.0
    bottom: float = 1.0

    @property
    def per_second(self) -> float:
        return self.rect.width() / (self.end - self.start)

    @property
    def per_position(self) -> float:
        return self.rect.height() / (self.bottom - self.top)

    def x(self, time: Value) -> Value:
        return (time - self.start) * self.per_second + self.rect.left()

    def y(self, position: Value) -> Value:
        return (position - self.top) * self.per_position + self.rect.top()

    def point(self, time: float, position: float) -> QPointF:
        return QPointF(self.x(time), self.y(position))

    def time_at(self, x: float) -> float:
        return self.start + (x - self.rect.left()) / self.per_second

    def position_at(self, y: float) -> float:
        return self.top + (y - self.rect.top()) / self.per_position

    def lags(self, first: float, last: float, cycle: int | None) -> range:
        """By how much the copies that reach into view are later than something that lasts from `first` to `last`."""
        if not cycle:
            return range(int(last >= self.start and first <= self.end))
        turns = range(math.ceil((self.start - last) / cycle), math.floor((self.end - first) / cycle) + 1)
        return range(turns.start * cycle, turns.stop * cycle, cycle)[:_MOST_COPIES]

    def copies(self, early: _Times, late: _Times, cycle: int | None, shown: RowFilter | None) -> tuple[Ints, Ints]:
        """The index and lag of each copy of those time spans that reaches into view, and that `shown` lets through."""
        parts, lags = [ints([])], [0]
        for lag in self.lags(early.min(), late.max(), cycle) if len(early) else ():
            part = np.flatnonzero((late >= self.start - lag) & (early <= self.end - lag))
            parts.append(part[shown(part, lag)] if shown else part)
            lags.append(lag)
        return np.concatenate(parts), np.repeat(ints(lags), [len(part) for part in parts])


def padded_range(height: float, padding: float = 14.0) -> tuple[float, float]:
    """The top and bottom that show a whole corridor with some room beyond its ends."""
    share = padding / max(height - 2 * padding, padding)
    return -share, 1 + share
