"""Draws a plot for paper with matplotlib, which is slow to load: import this module where it is needed."""

import threading
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import IdentityTransform
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform

from railplanner.analysis.report_items import Plot
from railplanner.drawing.canvas import saved
from railplanner.drawing.palette import LIGHT
from railplanner.drawing.plots.fonts import TEXT_SIZE, TITLE_SIZE, shortened, text_width
from railplanner.drawing.plots.labels import paint_labels, place_labels
from railplanner.drawing.plots.marks import OUTLINES, RIGHT_MARGIN, PlotMarks
from railplanner.drawing.plots.painter_backend import PainterCanvas
from railplanner.drawing.plots.scales import Scale, ValueScale

_DASHES = ("-", "--", ":", "-.")
_SYMBOLS: dict[Any, Any] = {"circle": "o", "square": "s", "triangle": "^", "cross": "X", None: "", **OUTLINES}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": TEXT_SIZE,
    "text.color": LIGHT.text,
    "axes.labelcolor": LIGHT.muted,
    "axes.edgecolor": LIGHT.grid_strong,
    "axes.axisbelow": True,
    "axes.titley": 1,
    "grid.color": LIGHT.grid,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.4,
}
# matplotlib's settings are global.
_LOCK = threading.Lock()


def paint_plot(painter: QPainter, area: QRectF, plot: Plot) -> None:
    """With its title, but neither a background nor the caption. Any thread may call this."""
    width, height = area.width(), area.height()
    marks = PlotMarks(plot, LIGHT, width, height)
    with _LOCK, style.context(["default", _STYLE]), saved(painter, smooth=True):
        painter.translate(area.topLeft())
        figure = Figure((width / 72, height / 72), dpi=72, frameon=False)
        canvas, axes = PainterCanvas(figure, painter), figure.add_subplot(facecolor="none")
        top = _add_head(figure, plot.title, marks) - 8
        axes.spines[["left", "top", "right"]].set_visible(False)
        axes.spines.bottom.set_zorder(0.6)
        axes.set(xlim=(marks.x.low, marks.x.high), ylim=(marks.y.low, marks.y.high))
        foot = 40 if marks.x.heading else 22
        axes.set_xlabel(shortened(marks.x.heading, 0.55 * width))
        axes.xaxis.set_label_coords(0.5, -22 / (top - foot))
        left = text_width(*_set_ticks(axes.yaxis, marks.y, top - foot, 21)) + 9
        _set_ticks(axes.xaxis, marks.x, width - left - RIGHT_MARGIN, 56)
        axes.set_position((left / width, foot / height, 1 - (left + RIGHT_MARGIN) / width, (top - foot) / height))
        _add_marks(axes, marks)
        figure.draw(canvas.get_renderer())
        (x_scale, _, left), (_, y_scale, bottom), _ = axes.transData.get_affine().get_matrix().tolist()
        paint_labels(painter, place_labels(marks, QTransform(x_scale, 0, 0, -y_scale, left, height - bottom)))


def _add_head(figure: Figure, title: str, marks: PlotMarks) -> float:
    """The title, the legend and the heading of the y axis. Returns the height that is left below them."""
    width, top = figure.bbox.width, figure.bbox.height
    write = partial(figure.text, 4, transform=IdentityTransform())
    write(top - 15, shortened(title, width - 8, TITLE_SIZE), size=TITLE_SIZE)
    top -= 22 * bool(title)
    if marks.legend:
        top = _add_legend(figure, marks, top)
    write(top - 12, shortened(marks.y.heading, width - 8), color=LIGHT.muted)
    return float(top - 18 * bool(marks.y.heading))


def _add_legend(figure: Figure, marks: PlotMarks, top: float) -> float:
    """Returns where its foot is."""
    # matplotlib fills column by column, and the entries are meant to be read row by row.
    columns = marks.legend_columns
    entries = [entry for column in range(columns) for entry in marks.legend[column::columns]]
    samples = [
        Line2D([], [], c=colour, marker=_SYMBOLS[shape], ms=9, ls="" if dash is None else _DASHES[dash % 4])
        for _, colour, shape, dash in entries
    ]
    legend = figure.legend(samples, [entry.name for entry in entries], loc="upper left", ncols=columns)
    legend.set_bbox_to_anchor((-5, top + 6), IdentityTransform())
    return float(legend.get_window_extent().y0)


def _set_ticks(axis: Axis, scale: Scale, length: float, pitch: float) -> list[str]:
    """Returns their labels."""

    def spacing(low: float, high: float) -> float:
        first, second, *_ = MaxNLocator(max(int(length / pitch), 2), steps=[1, 2, 5, 10]).tick_values(low, high)
        return float(f"{second - first:.3g}")

    has_values = isinstance(scale, ValueScale)
    ticks = scale.ticks(spacing) if isinstance(scale, ValueScale) else scale.ticks(length)
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_tick_params(length=0, pad=5, labelcolor=LIGHT.muted if has_values else LIGHT.text, gridOn=has_values)
    return list(ticks.values())


def _add_marks(axes: Axes, marks: PlotMarks) -> None:
    for (colour, outline), (x0, x1, y0, y1) in marks.rectangles_by_look().items():
        corners = np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]).transpose(2, 0, 1)
        axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), fc=colour, ec=outline or "none"))
    for (colour, width, dash), points in marks.curves_by_look().items():
        axes.add_artist(Line2D(*points, c=colour, lw=width, ls=_DASHES[dash % 4]))
    alike = defaultdict(list)
    for each in marks.markers:
        alike[each.shape, each.colour, each.size, LIGHT.background, 0.6].append(each)
        if each.is_ringed:
            alike["circle", "none", 18, LIGHT.text, 1.3].append(each)
    for (shape, colour, size, edge, rim), markers in alike.items():
        x, y = [each.x for each in markers], [each.y for each in markers]
        axes.plot(x, y, ls="", marker=_SYMBOLS[shape], mfc=colour, ms=size, mec=edge, mew=rim)
