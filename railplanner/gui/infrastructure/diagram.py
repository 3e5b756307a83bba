"""Where the locations and links of a plan lie on the screen."""

import math
from collections import defaultdict
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF

from railplanner.editing.network.new_elements import usual_spacing
from railplanner.model.infrastructure import Link, Location
from railplanner.model.plan import Plan

_TRACK_DISTANCE = 5.0
_REACH = 10.0
_ROOM_FOR_NUMBER = 26.0
_WIDEST_SPACING = 150.0
_ROW_SPACING = 80.0


class Projection(NamedTuple):
    """The two axes have scales of their own, so that a long line and its short branches both fit."""

    across: float = 12.0
    down: float = 12.0
    left: float = 80.0
    top: float = 120.0

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(self.left + x * self.across, self.top + y * self.down)

    def position(self, point: QPointF) -> tuple[float, float]:
        return (point.x() - self.left) / self.across, (point.y() - self.top) / self.down

    def panned(self, by: QPointF) -> "Projection":
        return self._replace(left=self.left + by.x(), top=self.top + by.y())

    def zoomed(self, factor: float, at: QPointF) -> "Projection":
        left, top = at.x() + (self.left - at.x()) * factor, at.y() + (self.top - at.y()) * factor
        return Projection(self.across * factor, self.down * factor, left, top)


def fitting(plan: Plan, area: QRectF) -> Projection:
    if not plan.locations:
        return Projection(top=area.center().y())
    xs, ys = [place.x for place in plan.locations], [place.y for place in plan.locations]
    spacing = usual_spacing(plan)
    across = min(max(area.width(), 1) / (max(xs) - min(xs) or 1e-9), _WIDEST_SPACING / spacing)
    down = min(max(area.height(), 1) / (max(ys) - min(ys) or 1e-9), max(across, _ROW_SPACING / spacing))
    middle = QPointF(across * (max(xs) + min(xs)) / 2, down * (max(ys) + min(ys)) / 2)
    return Projection(across, down, 0, 0).panned(area.center() - middle)


class Diagram:
    def __init__(self, plan: Plan, projection: Projection) -> None:
        self.plan, self.projection = plan, projection
        self.points = {place.id: projection.point(place.x, place.y) for place in plan.locations}
        self.sections: dict[frozenset[str], list[Link]] = defaultdict(list)
        for link in plan.links:
            self.sections[frozenset((link.from_location, link.to_location))].append(link)
        self.lines: dict[str, QLineF] = {}
        """Each from its start to its end. The links of a section lie side by side."""
        self.room = dict.fromkeys(self.points, math.inf)
        """The distance to the nearest neighbour."""
        for ends, links in self.sections.items():
            axis = QLineF(self.points[links[0].from_location], self.points[links[0].to_location])
            length = axis.length() or 1.0
            sideways = QPointF(axis.dy(), -axis.dx()) * (_TRACK_DISTANCE / length)
            for index, link in enumerate(links):
                line = QLineF(self.points[link.from_location], self.points[link.to_location])
                self.lines[link.id] = line.translated(sideways * (index - (len(links) - 1) / 2))
            for end in ends:
                self.room[end] = min(self.room[end], length)
        # Numbers on a few locations among many without would look like a distinction.
        self._has_numbers = sum(room >= _ROOM_FOR_NUMBER for room in self.room.values()) > 0.6 * len(self.room)

    def is_numbered(self, place: Location) -> bool:
        """Whether it shows its number of tracks."""
        return self._has_numbers and len(place.tracks) != 1 and self.room[place.id] >= _ROOM_FOR_NUMBER

    def radius(self, place: Location) -> float:
        return 9.0 if self.is_numbered(place) else 3.2 if len(place.tracks) == 1 else 5.0

    def location_at(self, point: QPointF) -> str | None:
        distances = {name: QLineF(point, centre).length() for name, centre in self.points.items()}
        nearest = min(distances, key=distances.__getitem__, default=None)
        # Between close neighbours, some of the link has to stay within reach.
        return nearest if nearest and distances[nearest] <= max(4.0, min(_REACH + 2, self.room[nearest] / 3)) else None

    def link_at(self, point: QPointF) -> str | None:
        distances = {
            name: QLineF(point, line.pointAt(self.share_along(name, point))).length()
            for name, line in self.lines.items()
        }
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] <= _REACH else None

    def share_along(self, link: str, point: QPointF) -> float:
        line = self.lines[link]
        along = QPointF.dotProduct(point - line.p1(), line.p2() - line.p1()) / (line.length() ** 2 or 1.0)
        return min(1.0, max(0.0, along))
