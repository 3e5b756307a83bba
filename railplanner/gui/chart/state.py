"""What the planner has chosen to see. The chart, the station view, the table and the exports share it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from railplanner.drawing.graph.options import GraphOptions
from railplanner.editing.corridors import derived_corridors
from railplanner.gui.document import Document
from railplanner.model.clock import HOUR
from railplanner.model.infrastructure import Corridor

CHART_ACTIONS = ("nearest_slot", "select_group", "pin", "toggle_running", "draw_train", "station_view")
"""Their shortcuts are plain letters, so they work only while the chart or the conflict list has the keyboard."""


class ChartState(QObject):
    changed = Signal()
    """The corridor or the options."""
    time_range_changed = Signal()
    station_changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.options = GraphOptions(least_spacing=0.014)
        self.station: str | None = None
        """The location whose tracks are on view, if any."""
        self.time_range = (6.0 * HOUR, 10.0 * HOUR)
        self._chosen: Corridor | None = None
        self._corridors: tuple[object, tuple[Corridor, ...]] | None = None
        document.opened.connect(self._start_afresh)

    @property
    def corridors(self) -> tuple[Corridor, ...]:
        """The named ones, then derived ones for the lines that those leave out."""
        plan, named = self._document.shown.plan, self._document.project.corridors
        basis = (named, plan.locations, plan.links, plan.services)
        if self._corridors is None or self._corridors[0] != basis:
            known = plan.location_by_id
            usable = tuple(c for c in named if len(known.keys() & c.locations) > 1)
            self._corridors = basis, usable + derived_corridors(plan, usable)
        return self._corridors[1]

    @property
    def corridor(self) -> Corridor | None:
        """If an edit has renamed or reshaped the chosen one, then the one most like it."""
        chosen = self._chosen

        def likeness(corridor: Corridor) -> tuple[bool, int]:
            shared = len(set(corridor.locations) & set(chosen.locations)) if chosen else 0
            return chosen is not None and corridor.name == chosen.name, shared

        self._chosen = max(self.corridors, key=likeness, default=None)
        return self._chosen

    def choose_corridor(self, corridor: Corridor) -> None:
        if corridor != self._chosen:
            self._chosen = corridor
            self.changed.emit()

    def set_options(self, **changes: Any) -> None:
        if (options := replace(self.options, **changes)) != self.options:
            self.options = options
            self.changed.emit()

    def clear_filters(self) -> None:
        self.set_options(day=None, hidden_types=frozenset(), hidden_operators=frozenset())

    def show_station(self, location: str | None) -> None:
        if location != self.station:
            self.station = location
            self.station_changed.emit()

    def set_time_range(self, start: float, end: float) -> None:
        if (start, end) != self.time_range:
            self.time_range = start, end
            self.time_range_changed.emit()

    def _start_afresh(self) -> None:
        self._chosen = None
        self.clear_filters()
        self.show_station(None)
