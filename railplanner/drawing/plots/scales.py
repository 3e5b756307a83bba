"""How far an axis reaches and how its ticks read, and the colours of a heat map."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from railplanner.analysis.report_items import Measure
from railplanner.drawing.palette import Palette, blend
from railplanner.drawing.plots.fonts import shortened, text_width
from railplanner.model.clock import DAY, HOUR, MINUTE

_SHADES = 24
"""Few, since the libraries are quick only with marks that look alike."""
_TIME_STEPS = (
    *(unit * count for unit in (1, MINUTE) for count in (1, 2, 5, 10, 20, 30)),
    *(HOUR * count for count in (1, 3, 6, 12)),
)


class ValueScale:
    def __init__(self, measure: Measure, values: Iterable[float | None], pad: float = 0) -> None:
        """`pad` adds a share of the values' range, but not across zero or the measure's own ends."""
        known = [each for each in (*values, measure.low, measure.high) if each is not None and math.isfinite(each)]
        low, high = min(known, default=0.0), max(known, default=0.0)
        if high - low <= 1e-9 * max(abs(high), 1):
            least = MINUTE if measure.kind in ("duration", "clock") else 1
            room = max(abs(high) / 20, 0.05 if measure.kind == "percent" and high else least)
            self.low, self.high = low - room if low else 0, high + room
        else:
            room = pad * (high - low)
            self.low = low if low == measure.low else max(low - room, 0) if low >= 0 else low - room
            self.high = high if high == measure.high else high + room
        self._measure, self._unit, self.heading = measure, 1, measure.heading
        if measure.kind == "duration" and not measure.unit:
            if (span := self.high - self.low) > 4 * MINUTE:
                self._unit, unit = (HOUR, "h") if span > 4 * HOUR else (MINUTE, "min")
                self._measure = replace(measure, kind="count")
            else:
                unit = "h:min:s" if max(-self.low, self.high) >= HOUR else "min:s"
            self.heading = replace(measure, unit=unit).heading

    def ticks(self, propose: Callable[[float, float], float]) -> dict[float, str]:
        """`propose` is the plotting library's round spacing for a range, which is then made to suit a clock."""
        is_time = self._measure.kind in ("duration", "clock") or self._unit > 1
        unit = max((each for each in (MINUTE, HOUR) if is_time and self.high - self.low > 4 * each), default=1)
        spacing = propose(self.low / unit, self.high / unit) * unit
        if is_time:
            least = max(spacing, self._unit)
            spacing = next((step for step in _TIME_STEPS if step >= least), DAY * math.ceil(spacing / DAY))
        elif self._measure.kind == "count":
            spacing = max(int(spacing), 1)
        shown = spacing * (100 if self._measure.kind == "percent" else 1)
        decimals = next((places for places in range(12) if math.isclose(round(shown, places), shown)), 12)
        show = replace(self._measure, decimals=decimals).show
        counts = range(math.ceil(self.low / spacing - 1e-9), math.floor(self.high / spacing + 1e-9) + 1)
        return {count * spacing: show(count * spacing / self._unit) for count in counts}


class NameScale:
    """Columns stand at 0, 1, 2 and so on, and rows at 0, -1, -2, so that the first is on top."""

    def __init__(self, names: Sequence[str], room: float, heading: str = "", *, are_rows: bool = False) -> None:
        """Names are shortened to `room`."""
        self.heading, self._names, self._way = heading, [shortened(name, room) for name in names], 1 - 2 * are_rows
        self.low, self.high = sorted((-0.5 * self._way, (max(len(names), 1) - 0.5) * self._way))

    def ticks(self, length: float) -> dict[float, str]:
        """For an axis of so many pixels: only every nth name, where they would touch."""
        needed = text_width(*self._names) + 6 if self._way > 0 else 11.5
        every = max(math.ceil(needed * len(self._names) / max(length, 1)), 1)
        return {self._way * place: self._names[place] for place in range(0, len(self._names), every)}


Scale = ValueScale | NameScale


@dataclass(frozen=True)
class HeatScale:
    """Ever stronger blue up to the threshold, and amber above it: a full line is no conflict, so it is never red."""

    palette: Palette
    low: float
    high: float
    threshold: float | None = None
    marks_below: bool = False

    @property
    def top(self) -> float:
        """Where the blue is strongest."""
        return self.high if self.threshold is None else self.threshold

    def is_marked(self, value: float) -> bool:
        return self.threshold is not None and (value < self.threshold if self.marks_below else value > self.threshold)

    def colour(self, value: float, least: float = 0.0) -> str:
        """`least` is the share of blue at the low end, for thin lines that must stay visible."""
        if self.is_marked(value):
            return self.palette.series[1]
        is_graded = self.top > self.low and not self.marks_below
        share = least + (1 - least) * (min(max((value - self.low) / (self.top - self.low), 0), 1) if is_graded else 0)
        return blend(self.palette.series[0], self.palette.panel, round(share * _SHADES) / _SHADES)
