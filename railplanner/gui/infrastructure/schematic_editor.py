"""The schematic as a drawing program: select, move, add and connect with the mouse."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication

from railplanner.drawing.canvas import pen, set_ink
from railplanner.drawing.palette import current_palette, faded
from railplanner.editing.network.new_elements import add_location, connect, move_locations
from railplanner.editing.unique_names import unused_name
from railplanner.gui.document import Document
from railplanner.gui.infrastructure.schematic_view import SchematicView
from railplanner.gui.phrases import tr
from railplanner.gui.tables.long_edits import make_edit
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted

Tool = Literal["select", "location", "connect"]
_SNAP = 7.0
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


@dataclass
class _Drag:
    kind: Literal["move", "connect", "band"]
    start: QPointF
    end: QPointF
    location: str = ""

    @property
    def has_moved(self) -> bool:
        return (self.end - self.start).manhattanLength() >= QApplication.startDragDistance() / 2


class SchematicEditor(SchematicView):
    picked = Signal()
    """The planner has changed the selection here."""
    tool_changed = Signal()
    delete_requested = Signal()
    rename_requested = Signal()
    insertion_requested = Signal(float)
    """So far along the selected link, from 0 to 1."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.tool: Tool = "select"
        self._drag: _Drag | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        document.changed.connect(self._follow_document)
        document.opened.connect(self._reset)
        self._follow_document()

    @property
    def selected_locations(self) -> list[str]:
        return [place.id for place in self.plan.locations if place.id in self.locations.selected]

    @property
    def selected_links(self) -> list[str]:
        return [link.id for link in self.plan.links if link.id in self.links.selected]

    def select(self, locations: Iterable[str] = (), links: Iterable[str] = ()) -> None:
        self.locations.selected, self.links.selected = frozenset(locations), frozenset(links)
        self.update()

    def pick(self, locations: Iterable[str] = (), links: Iterable[str] = ()) -> None:
        self.select(locations, links)
        self.picked.emit()

    def set_tool(self, tool: Tool) -> None:
        self.tool = tool
        self.setCursor(Qt.CursorShape.ArrowCursor if tool == "select" else Qt.CursorShape.CrossCursor)
        self.tool_changed.emit()

    def take_tool(self, tool: Tool) -> None:
        """With the keyboard, so that Esc puts it down again."""
        self.set_tool(tool)
        self.setFocus()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        location, link = self.element_at(point)
        adding = bool(event.modifiers() & _ADDING)
        if event.button() == Qt.MouseButton.RightButton:
            if location not in self.locations.selected and link not in self.links.selected:
                self._pick_at(location, link, adding=False)
        elif event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
        elif location and self.tool == "connect":
            self._drag = _Drag("connect", point, point, location)
        elif location and not adding:
            if location not in self.locations.selected:
                self.pick([location])
            self._drag = _Drag("move", point, point, location)
        elif adding and not (location or link):
            self._drag = _Drag("band", point, point)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        if drag is None:
            super().mouseMoveEvent(event)
            return
        drag.end = event.position()
        if drag.kind == "move":
            self.keeps_fitted &= not drag.has_moved
            self.show_moving(self._moved(drag))
        elif drag.kind == "connect":
            self.hover(drag.end)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag is None:
            super().mouseReleaseEvent(event)
            return
        drag.end = event.position()
        if not drag.has_moved:
            if drag.location:
                self.pick([drag.location])
        elif drag.kind == "move":
            moved = counted(len(self.locations.selected), tr("location"), tr("locations"))
            self._edit(tr("Move {0}").format(moved), self._moved(drag))
        elif drag.kind == "connect":
            self._connect(drag.location, drag.end)
        else:
            self._pick_within(QRectF(drag.start, drag.end).normalized())
        self.set_plan(self.document.project)
        self.update()

    def clicked(self, event: QMouseEvent) -> None:
        location, link = self.element_at(event.position())
        if self.tool == "select" or location or (link and self.tool == "connect"):
            self._pick_at(location, link, adding=bool(event.modifiers() & _ADDING))
        else:
            self._add_at(event.position(), link)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        location, link = self.element_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if location:
            self.pick([location])
            self.rename_requested.emit()
        elif self.tool == "select":
            self._add_at(event.position(), link)

    def event(self, event: QEvent) -> bool:
        # These keys mean other things to the window's actions.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            own = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Escape, Qt.Key.Key_F2)
            event.setAccepted(own or event.matches(QKeySequence.StandardKey.SelectAll))
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._drag:
            self._follow_document()
        elif event.key() == Qt.Key.Key_Escape and self.tool != "select":
            self.set_tool("select")
        elif event.key() == Qt.Key.Key_Escape:
            self.pick()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_requested.emit()
        elif event.key() == Qt.Key.Key_F2:
            self.rename_requested.emit()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.pick(self.plan.location_by_id, self.plan.link_by_id)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        drag, accent = self._drag, current_palette().accent
        if drag and drag.kind != "move":
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                width = 2 if drag.kind == "connect" else 1
                set_ink(painter, pen(accent, width, Qt.PenStyle.DashLine), faded(accent, 0.08))
                if drag.kind == "band":
                    painter.drawRect(QRectF(drag.start, drag.end).normalized())
                else:
                    end = self.diagram.points.get(self.locations.hovered or "", drag.end)
                    painter.drawLine(QLineF(self.diagram.points[drag.location], end))

    def _follow_document(self) -> None:
        self._drag = None
        self.set_plan(self.document.project)
        self.update()

    def _reset(self) -> None:
        self.select()
        self.set_tool("select")
        self.fit()

    def _edit(self, label: str, project: Project) -> None:
        # What has been placed by hand must stay under the pointer.
        self.keeps_fitted = False
        make_edit(self, self.document, label, lambda _: project)

    def _pick_at(self, location: str | None, link: str | None, *, adding: bool) -> None:
        locations, links = {location} if location else set(), {link} if link else set()
        if adding:
            locations, links = locations ^ set(self.locations.selected), links ^ set(self.links.selected)
        self.pick(locations, links)

    def _pick_within(self, band: QRectF) -> None:
        inside = {name for name, point in self.diagram.points.items() if band.contains(point)}
        links = {link.id for link in self.plan.links if {link.from_location, link.to_location} <= inside}
        self.pick(inside | set(self.locations.selected), links | set(self.links.selected))

    def _snapped(self, point: QPointF, ignored: Iterable[str] = ()) -> tuple[float, float]:
        """The position there, in line with any other location that it nearly is in line with."""
        projection, skipped = self.diagram.projection, set(ignored)
        others = [place for place in self.plan.locations if place.id not in skipped]

        def aligned(value: float, lines: list[float], scale: float) -> float:
            nearest = min(lines, key=lambda line: abs(line - value), default=None)
            return nearest if nearest is not None and abs(nearest - value) * scale <= _SNAP else round(value, 2)

        x, y = projection.position(point)
        xs, ys = [place.x for place in others], [place.y for place in others]
        return aligned(x, xs, projection.across), aligned(y, ys, projection.down)

    def _moved(self, drag: _Drag) -> Project:
        project, chosen = self.document.project, self.locations.selected
        if not drag.has_moved:
            return project
        held = project.location_by_id[drag.location]
        x, y = self._snapped(self.diagram.projection.point(held.x, held.y) + drag.end - drag.start, chosen)
        places = [place for place in project.locations if place.id in chosen]
        return move_locations(project, {place.id: (place.x + x - held.x, place.y + y - held.y) for place in places})

    def _with_location(self, point: QPointF) -> Project:
        project = self.document.project
        return add_location(project, unused_name(tr("Station 1"), project.location_by_id), self._snapped(point))

    def _add_at(self, point: QPointF, link: str | None) -> None:
        if link:
            self.pick(links=[link])
            self.insertion_requested.emit(self.diagram.share_along(link, point))
        else:
            self._edit(tr("Add location"), self._with_location(point))
            self.pick([self.plan.locations[-1].id])

    def _connect(self, start: str, point: QPointF) -> None:
        """Ending on nothing makes a new location there."""
        end = self.diagram.location_at(point)
        if end != start:
            project = self.document.project if end else self._with_location(point)
            self._edit(tr("Connect locations"), connect(project, start, end or project.locations[-1].id))
            self.pick(links=[self.plan.links[-1].id])
