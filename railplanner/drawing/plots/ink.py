"""The palette as plots use it, and the scale of heat maps."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from railplanner.drawing.palette import Palette


class Ink:
    def __init__(self, palette: Palette) -> None:
        self._palette = palette
        self.paper, self.panel = QColor(palette.background), QColor(palette.panel)
        self.text, self.muted = QColor(palette.text), QColor(palette.muted)
        self.grid, self.axis = QColor(palette.grid), QColor(palette.grid_strong)
        self.accent, self.conflict = QColor(palette.accent), QColor(palette.conflict)

    def series(self, index: int) -> QColor:
        return QColor(self._palette.series_colour(index))


@dataclass(frozen=True)
class HeatScale:
    """Ever stronger blue up to the threshold, and amber above it: a full line is no conflict, so it is never red."""

    ink: Ink
    low: float
    high: float
    threshold: float | None = None
    marks_below: bool = False

    @property
    def top(self) -> float:
        """Where the blue is strongest."""
        return self.high if self.threshold is None else self.threshold

    @property
    def marked_colour(self) -> QColor:
        return self.ink.series(1)

    def is_marked(self, value: float) -> bool:
        return self.threshold is not None and (value < self.threshold if self.marks_below else value > self.threshold)

    def colour(self, value: float, least: float = 0.0) -> QColor:
        """`least` is the share of blue at the low end, for thin lines that must stay visible."""
        if self.is_marked(value):
            return self.marked_colour
        if self.marks_below:
            return self.ink.panel
        share = min(max((value - self.low) / (self.top - self.low), 0), 1) if self.top > self.low else 0
        share = least + (1 - least) * share
        pale, strong = self.ink.panel, self.ink.series(0)
        channels = ((pale.red(), strong.red()), (pale.green(), strong.green()), (pale.blue(), strong.blue()))
        red, green, blue = (round(a + (b - a) * share) for a, b in channels)
        return QColor(red, green, blue)
