"""Places the names in the schematic so that none covers another, a location or a line."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QTransform

from railplanner.drawing.canvas import font
from railplanner.gui.infrastructure.diagram import Diagram

NAME_SIZE, LONGEST_NAME = 12, 150.0
_SLANT = -50.0
_CELL_SIZE = 3.0
_WIDE_CLEARANCE = 15.0
_LINE_KEPT_CLEAR = 130.0

GridCell = tuple[int, int]


class Labels(NamedTuple):
    angle: float
    boxes: dict[str, QRectF]
    """From each location's centre, turned by `angle`. A name that has no room is left out."""


def place_labels(diagram: Diagram) -> Labels:
    """Level where all names fit so; else slanted, if that shows more of them."""
    level = _placed(diagram, 0.0)
    if len(level.boxes) == len(diagram.points):
        return level
    slanted = _placed(diagram, _SLANT)
    return slanted if len(slanted.boxes) > len(level.boxes) else level


def _placed(diagram: Diagram, angle: float) -> Labels:
    turn, metrics = QTransform().rotate(-angle), QFontMetricsF(font(NAME_SIZE))
    points = {name: turn.map(point) for name, point in diagram.points.items()}
    taken: set[GridCell] = set()
    for point in points.values():
        taken.update(_cells(QRectF(point.x() - 4, point.y() - 4, 8, 8)))
    for line in diagram.lines.values():
        taken.update(_cells_along(turn.map(line)))
    boxes = {}
    is_crowded = False
    degrees = Counter(chain.from_iterable(diagram.sections))
    ends = {name for name in diagram.points if degrees[name] != 2}
    for place in sorted(diagram.plan.locations, key=lambda place: (place.id not in ends, len(place.tracks) == 1)):
        is_post = len(place.tracks) == 1 and place.id not in ends
        if is_post and is_crowded:
            break
        width = min(LONGEST_NAME, metrics.horizontalAdvance(place.label)) + 2
        clearances = (diagram.radius(place) + 3, _WIDE_CLEARANCE)
        choices = [_candidates(width, metrics.height(), room, bool(angle), place.id in ends) for room in clearances]
        for box in chain.from_iterable(zip(*choices, strict=True)):
            cells = set(_cells(box.translated(points[place.id]).adjusted(-2, 2, 2, -2)))
            if taken.isdisjoint(cells):
                taken |= cells
                boxes[place.id] = box
                break
        else:
            # Where a station goes without its name, those of the posts between would only confuse.
            is_crowded |= bool(angle) and not is_post
    return Labels(angle, boxes)


def _candidates(width: float, height: float, clearance: float, slanted: bool, is_end: bool) -> list[QRectF]:
    """Along a line, a name to one side would seem to be the neighbour's, so only ends and junctions get those."""
    right, left, middle = max(clearance, 9) + 2, -max(clearance, 9) - 2 - width, -height / 2
    above, below = -clearance - height, clearance
    corners = [(right, middle), (left, middle)]
    if not slanted:
        corners = [(-width / 2, above), (-width / 2, below), *corners]
    if is_end and not slanted:
        corners += product((8, -8 - width), (above + 2, below - 2))
    return [QRectF(x, y, width, height) for x, y in corners]


def _cells(box: QRectF) -> Iterator[GridCell]:
    across = range(int(box.left() // _CELL_SIZE), int(box.right() // _CELL_SIZE) + 1)
    return product(across, range(int(box.top() // _CELL_SIZE), int(box.bottom() // _CELL_SIZE) + 1))


def _cells_along(line: QLineF) -> Iterator[GridCell]:
    """Only near the two ends, where the names are: zoomed in, a line can be very long."""
    length = line.length() or 1.0
    step: QPointF = (line.p2() - line.p1()) * (_CELL_SIZE / length)
    steps = range(int(min(length / 2, _LINE_KEPT_CLEAR) / _CELL_SIZE) + 1)
    for x, y, dx, dy in ((line.x1(), line.y1(), step.x(), step.y()), (line.x2(), line.y2(), -step.x(), -step.y())):
        yield from ((int((x + n * dx) // _CELL_SIZE), int((y + n * dy) // _CELL_SIZE)) for n in steps)
