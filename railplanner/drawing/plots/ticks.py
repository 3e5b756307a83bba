"""Round values along an axis, and their labels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from railplanner.analysis.report_items import Measure
from railplanner.model.clock import DAY, HOUR, MINUTE

_TIME_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(MINUTE * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(HOUR * hours for hours in (1, 2, 3, 6, 12)),
    DAY,
)


@dataclass(frozen=True)
class Ticks:
    low: float
    high: float
    values: tuple[float, ...]
    labels: tuple[str, ...]
    heading: str

    def share(self, value: float) -> float:
        """From 0 at the low end of the axis to 1 at the high end."""
        return (value - self.low) / (self.high - self.low)


def ticks_for(
    measure: Measure, values: Iterable[float | None], most: int, *, pad: float = 0, fit: bool = False
) -> Ticks:
    """About `most` steps over those values. `pad` adds a share of their range; `fit` ends the axis where they end."""
    known = [value for value in (*values, measure.low, measure.high) if value is not None and math.isfinite(value)]
    low, high = min(known, default=0.0), max(known, default=0.0)
    if high - low <= 1e-9 * abs(high):
        least = MINUTE if measure.kind in ("duration", "clock") else 1
        room = max(abs(high) / 20, 0.05 if measure.kind == "percent" and high else least)
        low, high = low - room if low else 0, high + room
    else:
        room = pad * (high - low)
        low = low if low == measure.low else max(low - room, 0) if low >= 0 else low - room
        high = high if high == measure.high else high + room
    step = _step(measure, (high - low) / max(most, 2))
    if not fit:
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    marks = tuple(n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1))
    shown_step = 100 * step if measure.kind == "percent" else step
    shown = replace(measure, decimals=max(0, -math.floor(math.log10(shown_step) + 1e-9)))
    if measure.kind == "duration" and not measure.unit:
        return Ticks(low, high, marks, *_duration_labels(measure, marks, step))
    return Ticks(low, high, marks, tuple(map(shown.show, marks)), measure.heading)


def _duration_labels(measure: Measure, marks: tuple[float, ...], step: float) -> tuple[tuple[str, ...], str]:
    if step < MINUTE:
        is_long = any(abs(mark) >= HOUR for mark in marks)
        return tuple(map(measure.show, marks)), replace(measure, unit="h:min:s" if is_long else "min:s").heading
    size, unit = (HOUR, "h") if step >= HOUR else (MINUTE, "min")
    whole = replace(measure, kind="count", unit=unit, decimals=0)
    return tuple(whole.show(mark / size) for mark in marks), whole.heading


def _step(measure: Measure, least: float) -> float:
    if measure.kind == "duration" and least > 2 * HOUR:
        return HOUR * _decimal_step(least / HOUR)
    if measure.kind in ("duration", "clock"):
        return next((step for step in _TIME_STEPS if step >= least), DAY * _decimal_step(least / DAY))
    return _decimal_step(max(least, 1) if measure.kind == "count" else least)


def _decimal_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))
