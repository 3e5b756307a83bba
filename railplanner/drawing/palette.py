"""The colours of everything that is drawn, for light and dark backgrounds."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QColor, QGuiApplication

from railplanner.model.plan import Plan
from railplanner.rules.breach import Breach


@dataclass(frozen=True)
class Palette:
    """Colours are "#rrggbb", so they serve QColor, style sheets and HTML alike."""

    is_dark: bool
    background: str
    panel: str
    """Behind axes and headers."""
    text: str
    muted: str
    """Secondary text."""
    grid: str
    grid_strong: str
    accent: str
    """Selection and focus."""
    conflict: str
    """The only red."""
    inherited: str
    """A conflict among fixed trains."""
    warning: str
    """A broken rule that is no conflict."""
    good: str
    closure: str
    ghost: str
    series: tuple[str, ...]
    """For train types and plotted series: told apart by colour-blind readers, and none of them red."""

    def series_colour(self, index: int) -> str:
        return self.series[index % len(self.series)]

    def breach_colour(self, breach: Breach) -> str:
        return self.inherited if breach.inherited else self.conflict if breach.rule.is_conflict else self.warning

    def type_colours(self, plan: Plan) -> dict[str, str]:
        return {train_type.id: self.series_colour(index) for index, train_type in enumerate(plan.train_types)}


LIGHT = Palette(
    is_dark=False,
    background="#ffffff",
    panel="#f5f7fa",
    text="#1c2430",
    muted="#667085",
    grid="#edf0f4",
    grid_strong="#cfd6df",
    accent="#1668dc",
    conflict="#e01b24",
    inherited="#8d6e72",
    warning="#b97700",
    good="#14935c",
    closure="#7b8494",
    ghost="#9aa4b2",
    series=("#0868ac", "#cf8200", "#008a66", "#8856c7", "#2fa7d9", "#6b5b2e", "#c46aa8", "#3d4757"),
)

DARK = Palette(
    is_dark=True,
    background="#161a21",
    panel="#1d222b",
    text="#e4e8ee",
    muted="#97a1b0",
    grid="#212731",
    grid_strong="#39424f",
    accent="#5aa2ff",
    conflict="#ff4d55",
    inherited="#b39a9d",
    warning="#f0b232",
    good="#3ecf8e",
    closure="#8791a1",
    ghost="#6b7686",
    series=("#56aef0", "#f0b43c", "#35c79a", "#b394f2", "#9be0f5", "#c7bb8a", "#e59ad0", "#c5cdd9"),
)


def current_palette() -> Palette:
    """The one that suits the application's window colour; light where there is no application."""
    if isinstance(QGuiApplication.instance(), QGuiApplication):
        return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT
    return LIGHT


@cache
def blend(colour: str, background: str, opacity: float) -> str:
    """An opaque tint: unlike a translucent one, it does not darken where strokes overlap."""
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(background[1:]), strict=True)
    return "#" + bytes(round(back + (front - back) * opacity) for front, back in channels).hex()


def faded(colour: str, opacity: float) -> QColor:
    translucent = QColor(colour)
    translucent.setAlphaF(opacity)
    return translucent
