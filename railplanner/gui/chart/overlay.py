"""What the chart adds for the mouse: the train under it, the handles of the selection, and the card."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from railplanner.drawing.canvas import draw_text, font, pen, saved, set_ink
from railplanner.drawing.graph.annotations import closure_areas
from railplanner.drawing.graph.clock_grid import paint_clock_axis
from railplanner.drawing.graph.lines import draw_lines
from railplanner.gui.chart import hover_text
from railplanner.gui.chart.graph_view import GraphView
from railplanner.gui.chart.hit_test import ChartHit, breach_at
from railplanner.gui.chart.hover_card import Line, paint_card, paint_tag, tag_rect
from railplanner.gui.phrases import change_text, tr
from railplanner.model.clock import MINUTE, show_clock
from railplanner.rules.breach_messages import counted


def advice(view: GraphView) -> str:
    """What to do next where the chart shows no train; else empty."""
    graph, background_paths = view.graph, view.background_paths
    if not (graph and background_paths and view.painted) or len(view.painted.drawn.row):
        return ""
    if len(background_paths.rejected_in(view.mapping).row):
        return ""
    if graph.span is None:
        return tr("No train runs on this corridor. Press N to draw one, or add a service.")
    if graph.filter and len(graph.strokes.in_view(view.mapping, graph.verdict.plan.cycle).row):
        return tr("The filter hides every train here.")
    return tr("No train runs here at these times. View › Fit the timetable shows them all.")


def paint_advice(painter: QPainter, view: GraphView) -> None:
    if text := advice(view):
        painter.setFont(font(13))
        room, flags = view.plot_rect.adjusted(20, 0, -20, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.fillRect(painter.boundingRect(room, flags, text).adjusted(-10, -6, 10, 6), view.colours.background)
        draw_text(painter, room, text, view.colours.muted, flags=flags)


def paint_hover(painter: QPainter, view: GraphView) -> None:
    point, plot = view.pointer, view.plot_rect
    is_idle = point is not None and not (view.gesture and view.gesture.is_drag)
    with saved(painter, clip=plot):
        if is_idle and view.hovered:
            _paint_hovered(painter, view, view.hovered)
        _paint_handles(painter, view)
    if point is not None and is_idle:
        if plot.contains(point):
            paint_pointer_time(painter, view, round(view.mapping.time_at(point.x()) / MINUTE) * MINUTE)
        if lines := lines_at(view, point):
            bounds = QRectF(view.rect()).adjusted(4, 4, -4, -4)
            paint_card(painter, lines, point, bounds, above=bool(view.hovered and view.hovered.descends))


def paint_pointer_time(painter: QPainter, view: GraphView, time: int) -> None:
    """A tag on the clock, in place of the labels that it would half cover."""
    if view.graph is None:
        return
    mapping, palette, text = view.mapping, view.colours, show_clock(time)
    clock = QRectF(0, 0, view.width(), mapping.rect.top())
    centre = QPointF(mapping.x(time), clock.center().y())
    with saved(painter):
        painter.fillRect(clock, palette.panel)
        paint_clock_axis(painter, mapping, clock, palette, view.graph.options.text_size, tag_rect(text, centre, clock))
    paint_tag(painter, text, centre, clock, palette.text)


def _paint_hovered(painter: QPainter, view: GraphView, hit: ChartHit) -> None:
    if view.background_paths and hit.is_rejected:
        lines = view.background_paths.rejected_lines(view.mapping, [hit.path.train])
        draw_lines(painter, lines, view.colours.muted, 2, Qt.PenStyle.DashLine)
    elif view.graph and view.painted:
        table, drawn = view.graph.table, view.painted.drawn
        own = table.train[drawn.row] == table.train_index[hit.path.train]
        view.graph.paint_paths(painter, drawn.where(own), view.colours, 2.8, table.type)


def _paint_handles(painter: QPainter, view: GraphView) -> None:
    palette, held = view.colours, view.dragger.grip
    for handle in view.handles:
        is_held = held is not None and (held.train, held.event) == (handle.grip.train, handle.grip.event)
        is_hovered = view.hovered is not None and view.hovered.grip == handle.grip
        radius = 5.0 if is_hovered else 3.6 if handle.stops else 2.6
        set_ink(painter, pen(palette.accent, 1.5), palette.accent if is_held or is_hovered else palette.background)
        painter.drawEllipse(handle.point, radius, radius)


def lines_at(view: GraphView, point: QPointF) -> list[Line]:
    if view.graph is None:
        return []
    plan, palette, hit = view.graph.verdict.plan, view.colours, view.hovered
    if station := view.station_at(point):
        tracks = len(plan.location_by_id[station].tracks)
        room = counted(tracks, tr("track"), tr("tracks")) if tracks else tr("Unlimited room")
        hint = tr("click to hide its tracks") if station == view.state.station else tr("click to show its tracks")
        return [Line(plan.location_name(station), palette.text, bold=True), Line(f"{room} · {hint}", palette.muted, 11)]
    if not view.plot_rect.contains(point):
        return []
    lines = []
    if hit:
        lines += hover_text.train_heading(plan, hit.path, palette, hit.lag)
        lines += hover_text.place_lines(plan, hit.path, hit.call, hit.on_leg, palette, hit.lag)
        if change := view.document.changes.by_train.get(hit.path.train):
            lines.append(Line(change_text(change).capitalize(), palette.accent, 11))
        elif hit.is_rejected:
            lines.append(Line(tr("Not in the timetable. Drag or double-click it to put it in."), palette.accent, 11))
        elif hit.grip.part != "train":
            lines.append(Line(hover_text.grip_hint(plan, hit.path, hit.grip), palette.accent, 11))
    if breach := breach_at(point, view.graph, view.mapping):
        lines.append(hover_text.breach_line(plan, breach, palette))
    closed = (closure for closure, area, _ in closure_areas(view.mapping, view.graph.axis) if area.contains(point))
    if not lines and (closure := next(closed, None)):
        return hover_text.closure_lines(plan, closure, palette)
    return lines
