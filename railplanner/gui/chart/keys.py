"""The chart's keys that depend on what is going on: the arrows, Enter and Esc."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent

from railplanner.gui.chart.chart_view import ChartView
from railplanner.gui.chart.drag_controller import NUDGE
from railplanner.gui.chart.draw_train_tool import DrawTrainTool
from railplanner.gui.chart.navigation import keep_in_view
from railplanner.rules.call_table import train_flags

Key = Qt.Key


def handle(event: QKeyEvent, view: ChartView, draw_tool: DrawTrainTool) -> bool:
    """Whether the key meant something."""
    key, dragger, document = event.key(), view.dragger, view.document
    is_enter = key in (Key.Key_Return, Key.Key_Enter)
    if dragger.move:
        return True
    if view.tool and key in (Key.Key_Escape, Key.Key_Backspace):
        if key == Key.Key_Escape:
            draw_tool.waypoints.clear()
        draw_tool.take_back()
    elif view.tool and is_enter:
        draw_tool.finish()
    elif dragger.offer and is_enter:
        dragger.accept_offer(next(iter(dragger.offer.remedies)))
    elif key == Key.Key_Escape:
        if dragger.offer:
            dragger.decline_offer()
        elif document.preview:
            document.set_preview(None)
        else:
            document.select([])
    elif key in (Key.Key_Left, Key.Key_Right):
        _sideways(view, 1 if key == Key.Key_Right else -1, event.modifiers())
    elif key in (Key.Key_Up, Key.Key_Down):
        _select_neighbour(view, 1 if key == Key.Key_Down else -1)
    else:
        return False
    return True


def _sideways(view: ChartView, sense: int, modifiers: Qt.KeyboardModifier) -> None:
    if not view.document.selection:
        view.pan(QPointF(sense * view.plot_rect.width() / 8, 0))
    elif modifiers & Qt.KeyboardModifier.ControlModifier:
        view.dragger.nudge(sense)
    else:
        view.dragger.nudge(sense * NUDGE * (10 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1))


def _select_neighbour(view: ChartView, sense: int) -> None:
    """In the order in which trains enter the part of the corridor in view."""
    if (graph := view.graph) is None:
        return
    strokes, table = graph.strokes, graph.table
    firsts = graph.first_strokes(view.mapping)
    if graph.filter:
        firsts = firsts[graph.filter(strokes.row[firsts], 0)]
    firsts = firsts[np.argsort(strokes.t1[firsts], kind="stable")]
    trains = table.train[strokes.row[firsts]]
    if len(trains):
        selected = np.flatnonzero(train_flags(table, view.document.selection)[trains])
        place = selected[0] + sense if len(selected) else strokes.t1[firsts].searchsorted(view.mapping.start)
        place = min(max(place, 0), len(trains) - 1)
        view.document.select([table.paths[trains[place]].train])
        keep_in_view(view, float(strokes.t1[firsts[place]]))
