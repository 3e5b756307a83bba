"""The time axis and its grid, as fine as the zoom allows."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font
from railplanner.drawing.graph.lines import crisp, draw_lines
from railplanner.drawing.graph.viewport import Viewport
from railplanner.drawing.palette import Palette, blend
from railplanner.model.clock import DAY, HOUR, show_clock
from railplanner.rules.rulebook import Floats

_STEPS = (5, 10, 30, 60, 120, 300, 600, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY)


def clock_steps(per_second: float, label_width: float) -> tuple[int, int]:
    """The seconds between grid lines, and between labelled ones."""
    whole_days = math.ceil(label_width / per_second / DAY) * DAY
    labelled = next((s for s in _STEPS if s * per_second >= label_width), whole_days)
    fine = next((s for s in _STEPS if s * per_second >= 13 and labelled % s == 0), labelled)
    return fine, labelled


def paint_clock_grid(painter: QPainter, view: Viewport, palette: Palette, text_size: int) -> None:
    fine, labelled = clock_steps(view.per_second, 6.2 * text_size)
    middling = blend(palette.grid_strong, palette.grid, 0.45)
    for step, colour in (
        (fine, palette.grid),
        (labelled, middling),
        (max(labelled, HOUR), palette.grid_strong),
        (max(labelled, DAY), palette.ghost),
    ):
        draw_lines(painter, _uprights(painter, view, step, view.rect.top(), view.rect.bottom()), colour, 1)


def paint_clock_axis(
    painter: QPainter, view: Viewport, rect: QRectF, palette: Palette, text_size: int, taken: QRectF | None = None
) -> None:
    """`rect` lies above or below the plot. Labels that would stick out of it, or touch `taken`, are left off."""
    _, labelled = clock_steps(view.per_second, 6.2 * text_size)
    edge, inward = (rect.bottom(), -3) if rect.top() < view.rect.top() else (rect.top(), 3)
    draw_lines(painter, _uprights(painter, view, labelled, edge, edge + inward), palette.ghost, 1)
    fonts = {False: font(text_size), True: font(text_size, bold=True)}
    for time in _ticks(view, labelled).tolist():
        text, on_the_hour = show_clock(int(time)), time % HOUR == 0
        metrics = QFontMetricsF(fonts[on_the_hour])
        width = metrics.horizontalAdvance(text)
        left = view.x(time) - width / 2
        is_covered = taken is not None and taken.left() - width - 3 < left < taken.right() + 3
        if rect.left() <= left <= rect.right() - width and not is_covered:
            baseline = QPointF(left, rect.center().y() + metrics.capHeight() / 2)
            draw_text(painter, baseline, text, palette.text if on_the_hour else palette.muted, fonts[on_the_hour])


def _ticks(view: Viewport, step: int) -> Floats:
    return np.arange(math.ceil(view.start / step), math.floor(view.end / step) + 1, dtype=float) * step


def _uprights(painter: QPainter, view: Viewport, step: int, top: float, bottom: float) -> Floats:
    x = crisp(painter, view.x(_ticks(view, step)))
    return np.column_stack([x, np.full(len(x), top), x, np.full(len(x), bottom)])
