"""Paper sizes. This module needs no Qt."""

from dataclasses import dataclass
from typing import Literal

PaperName = Literal["A4", "A3", "A2", "A1", "A0", "Letter", "Tabloid"]
MILLIMETRES: dict[PaperName, tuple[float, float]] = {
    "A4": (210, 297),
    "A3": (297, 420),
    "A2": (420, 594),
    "A1": (594, 841),
    "A0": (841, 1189),
    "Letter": (215.9, 279.4),
    "Tabloid": (279.4, 431.8),
}
UNITS_PER_INCH = 120
"""An A4 page is then about as many units wide as a laptop's screen has pixels, so one drawing suits both."""
UNITS_PER_MM = UNITS_PER_INCH / 25.4


@dataclass(frozen=True)
class Paper:
    name: PaperName = "A4"
    landscape: bool = True
    margin_mm: float = 10.0

    @property
    def width(self) -> float:
        return (max if self.landscape else min)(MILLIMETRES[self.name]) * UNITS_PER_MM

    @property
    def height(self) -> float:
        return (min if self.landscape else max)(MILLIMETRES[self.name]) * UNITS_PER_MM
