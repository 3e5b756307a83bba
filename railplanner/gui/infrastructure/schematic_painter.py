"""Paints the schematic."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from railplanner.drawing.canvas import draw_text, font, pen, saved, set_ink
from railplanner.drawing.palette import Palette, faded
from railplanner.gui.infrastructure.diagram import Diagram
from railplanner.gui.infrastructure.label_placement import LONGEST_NAME, NAME_SIZE, Labels
from railplanner.gui.widgets.labels import CENTRE
from railplanner.model.infrastructure import Link, Location

_ROOM_FOR_ARROW = 44.0
_ROOM_FOR_KM = 84.0
_ROOM_FOR_OUTLINE = 14.0


@dataclass
class SchematicHighlights:
    """What stands out among the links, or among the locations."""

    colours: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    """Plain text for the tooltips."""
    selected: Set[str] = frozenset()
    hovered: str | None = None

    def highlight(self, name: str, palette: Palette) -> QColor | None:
        opacity = 0.35 if name in self.selected else 0.16 if name == self.hovered else 0
        return faded(palette.accent, opacity) if opacity else None


@dataclass
class SchematicPainter:
    _painter: QPainter
    _palette: Palette
    _diagram: Diagram
    _links: SchematicHighlights
    _locations: SchematicHighlights

    def paint(self, area: QRectF, labels: Labels) -> None:
        diagram, near = self._diagram, area.adjusted(-LONGEST_NAME, -LONGEST_NAME, LONGEST_NAME, LONGEST_NAME)
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        names = []
        places = [place for place in diagram.plan.locations if near.contains(diagram.points[place.id])]
        if not labels.angle:
            names = [labels.boxes[p.id].translated(diagram.points[p.id]) for p in places if p.id in labels.boxes]
        for section in diagram.sections.values():
            line = diagram.lines[section[0].id]
            if near.intersects(QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1)):
                for link in section:
                    self._link(link, len(section))
                if not labels.angle:
                    self._length(section, names)
        for place in places:
            self._location(place)
            if place.id in labels.boxes:
                self._name(place, labels)

    def _link(self, link: Link, beside: int) -> None:
        painter, line, marks = self._painter, self._diagram.lines[link.id], self._links
        if highlight := marks.highlight(link.id, self._palette):
            painter.setPen(pen(highlight, 11 if beside == 1 else 7))
            painter.drawLine(line)
        plain = self._palette.accent if link.id in marks.selected else self._palette.text
        colour = marks.colours.get(link.id, self._palette.muted if marks.colours else plain)
        plain_width, coloured_width = (2.4, 4.8) if beside == 1 else (1.7, 3.5)
        painter.setPen(pen(colour, coloured_width if link.id in marks.colours else plain_width))
        painter.drawLine(line)
        if link.one_way and line.length() >= _ROOM_FOR_ARROW:
            with saved(painter):
                painter.translate(line.pointAt(0.5 + (beside > 1) * 7 / line.length()))
                painter.rotate(-line.angle())
                set_ink(painter, None, colour)
                painter.drawPolygon([QPointF(5, 0), QPointF(-3, -3.6), QPointF(-3, 3.6)])

    def _length(self, section: list[Link], names: list[QRectF]) -> None:
        link = section[0]
        axis = QLineF(self._diagram.points[link.from_location], self._diagram.points[link.to_location])
        if axis.length() < _ROOM_FOR_KM or not link.km:
            return
        painter, text, away = self._painter, f"{link.km:.4g} km", 4 + 2.5 * len(section)
        painter.setFont(font(10))
        width = QFontMetricsF(painter.font()).horizontalAdvance(text)
        with saved(painter):
            view = painter.transform()
            painter.translate(axis.center())
            painter.rotate(-axis.angle() + 180 * (90 < axis.angle() <= 270))
            box = QRectF(-width / 2 - 1, away - 2, width + 2, 13)
            covered = (painter.transform() * view.inverted()[0]).mapRect(box)
            if not any(covered.intersects(name) for name in names):
                draw_text(painter, box, text, self._palette.muted, flags=CENTRE)

    def _location(self, place: Location) -> None:
        """A dot where there is one track. Where trains can meet, a ring with the number of tracks."""
        painter, palette, centre = self._painter, self._palette, self._diagram.points[place.id]
        fill = self._locations.colours.get(place.id)
        radius = max(self._diagram.radius(place), 5.0 if fill else 0.0)
        if highlight := self._locations.highlight(place.id, palette):
            set_ink(painter, None, highlight)
            painter.drawEllipse(centre, radius + 5, radius + 5)
        outline = palette.accent if place.id in self._locations.selected else palette.text
        # Coloured dots that touch read better as a band.
        is_in_band = self._diagram.room[place.id] < _ROOM_FOR_OUTLINE and place.id not in self._locations.selected
        inside = QColor(fill or (outline if len(place.tracks) == 1 else palette.background))
        set_ink(painter, pen(fill if fill and is_in_band else outline, 1.6), inside)
        painter.drawEllipse(centre, radius, radius)
        if self._diagram.is_numbered(place):
            ink = ("black" if inside.lightness() > 140 else "white") if fill else outline
            box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
            draw_text(painter, box, str(len(place.tracks) or "∞"), ink, font(10, bold=True), CENTRE)

    def _name(self, place: Location, labels: Labels) -> None:
        painter, palette = self._painter, self._palette
        with saved(painter):
            painter.translate(self._diagram.points[place.id])
            painter.rotate(labels.angle)
            plain, face = palette.muted if len(place.tracks) == 1 else palette.text, font(NAME_SIZE)
            ink = palette.accent if place.id in self._locations.selected else plain
            text = QFontMetricsF(face).elidedText(place.label, Qt.TextElideMode.ElideRight, LONGEST_NAME + 1)
            draw_text(painter, labels.boxes[place.id], text, ink, face, CENTRE | Qt.TextFlag.TextSingleLine)
