"""A matplotlib backend that draws on a QPainter, so that a plot has the vectors and fonts of its page."""

from itertools import starmap
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath

from railplanner.drawing.canvas import draw_text, pen, set_ink
from railplanner.drawing.plots.fonts import plot_font

_MOVE, _LINE, _CUBIC, _CLOSE = map(int, (Path.MOVETO, Path.LINETO, Path.CURVE4, Path.CLOSEPOLY))


class _Renderer(RendererBase):
    """For a figure of 72 dots to the inch, in which a point is one unit of the painter. Text is never rotated."""

    def __init__(self, painter: QPainter, figure: Figure) -> None:
        super().__init__()
        self._painter, self._size = painter, (figure.bbox.width, figure.bbox.height)
        self._flip = Affine2D().scale(1, -1).translate(0, figure.bbox.height)

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        shape = QPainterPath()
        shape.setFillRule(Qt.FillRule.WindingFill)
        # Path.iter_segments would be ten times as slow.
        cleaned: Any = path.cleaned(transform + self._flip, remove_nans=True, curves=True)
        points, codes = starmap(QPointF, cleaned.vertices.tolist()), iter(cleaned.codes.tolist())
        for point, code in zip(points, codes, strict=True):
            if code == _LINE:
                shape.lineTo(point)
            elif code == _MOVE:
                shape.moveTo(point)
            elif code == _CLOSE:
                shape.closeSubpath()
            elif code == _CUBIC:
                shape.cubicTo(point, next(points), next(points))
                next(codes), next(codes)
        stroke = pen(_colour(gc.get_rgb()), width := gc.get_linewidth())
        dashes: Any = gc.get_dashes()[1]
        if dashes is not None and width:
            stroke.setDashPattern([length / width for length in dashes])
        set_ink(self._painter, stroke if width else None, None if rgbFace is None else _colour(rgbFace))
        self._painter.drawPath(shape)

    def draw_text(self, gc: GraphicsContextBase, x: float, y: float, s: str, prop: Any, *_: Any, **__: Any) -> None:
        draw_text(self._painter, QPointF(x, y), s, _colour(gc.get_rgb()), plot_font(round(prop.get_size())))

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size()
        return QFontMetricsF(plot_font(round(size))).horizontalAdvance(s), size, 0.22 * size


class PainterCanvas(FigureCanvasBase):
    def __init__(self, figure: Figure, painter: QPainter) -> None:
        super().__init__(figure)
        self._renderer = _Renderer(painter, figure)

    def get_renderer(self) -> RendererBase:
        return self._renderer


def _colour(colour: Any) -> QColor:
    return QColor.fromRgbF(*to_rgba(colour))
