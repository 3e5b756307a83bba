"""The three workspaces, the places for panes in them, and their remembered layout."""

from collections.abc import Callable
from typing import Literal, get_args

from PySide6.QtCore import QByteArray, QSettings, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from railplanner.gui.frame.pane_tabs import LazyPane, PaneTabs
from railplanner.gui.widgets.layouts import in_column, split

Place = Literal["centre", "left", "right", "bottom", "infrastructure", "compare"]
"""The first four are parts of the Timetable workspace; the last two are workspaces."""
SIDES: tuple[Place, ...] = ("left", "bottom", "right")
_SIDE_SIZES = {"left": 168, "bottom": 186, "right": 244}


class Workspaces(QStackedWidget):
    sides_changed = Signal()

    def __init__(self, above_centre: QWidget) -> None:
        super().__init__()
        self.places: dict[Place, PaneTabs] = {place: PaneTabs() for place in get_args(Place)}
        self._panes: dict[str, tuple[Place, LazyPane]] = {}
        for place in ("centre", "infrastructure"):
            self.places[place].setTabBarAutoHide(True)
        centre = in_column(above_centre, self.places["centre"])
        self._splitters: dict[Place, QSplitter] = {}
        timetable = self._beside(self._beside(self._beside(centre, "left"), "bottom"), "right")
        for workspace in (timetable, self.places["infrastructure"], self.places["compare"]):
            self.addWidget(workspace)
        self.reset_layout()

    def add_pane(self, name: str, place: Place, title: str, build: Callable[[], QWidget]) -> None:
        self._panes[name] = place, LazyPane(name, build)
        self.places[place].add(self._panes[name][1], title)
        if place in SIDES:
            self.show_side(place, True)

    def show_pane(self, name: str) -> QWidget:
        place, holder = self._panes[name]
        tabs = self.places[place]
        tabs.setCurrentWidget(holder)
        if place in SIDES:
            self.show_side(place, True)
        self.setCurrentIndex(max(0, self.indexOf(tabs)))
        return holder.pane()

    def bring_forward(self, name: str) -> None:
        """Among its tabs only: a hidden side or workspace stays hidden."""
        place, holder = self._panes[name]
        if self.places[place].isTabVisible(self.places[place].indexOf(holder)):
            self.places[place].setCurrentWidget(holder)

    def set_offered(self, name: str, is_offered: bool) -> None:
        """Whether the pane has a tab."""
        place, holder = self._panes[name]
        self.places[place].set_offered(holder, is_offered)

    def is_side_shown(self, side: Place) -> bool:
        return not self.places[side].isHidden()

    def show_side(self, side: Place, shown: bool) -> None:
        self.places[side].setVisible(shown and self.places[side].count() > 0)
        self.sides_changed.emit()

    def reset_layout(self) -> None:
        for side, splitter in self._splitters.items():
            self.show_side(side, True)
            size = _SIDE_SIZES[side]
            whole = splitter.height() if side == "bottom" else splitter.width()
            rest = max(whole - size - splitter.handleWidth(), size)
            splitter.setSizes([size, rest] if side == "left" else [rest, size])

    def save_layout(self, settings: QSettings) -> None:
        for side, splitter in self._splitters.items():
            settings.setValue(f"layout/{side}_sizes", splitter.saveState())
            settings.setValue(f"layout/{side}_hidden", not self.is_side_shown(side))
            settings.setValue(f"layout/{side}_tab", self.places[side].current_name)

    def restore_layout(self, settings: QSettings) -> None:
        for side, splitter in self._splitters.items():
            if isinstance(state := settings.value(f"layout/{side}_sizes"), QByteArray):
                splitter.restoreState(state)
            self.show_side(side, not settings.value(f"layout/{side}_hidden", False, bool))
            if (name := str(settings.value(f"layout/{side}_tab"))) in self._panes:
                self.bring_forward(name)

    def _beside(self, middle: QWidget, side: Place) -> QSplitter:
        parts = (self.places[side], middle) if side == "left" else (middle, self.places[side])
        splitter = self._splitters[side] = split(*parts, vertical=side == "bottom", collapsible=False)
        splitter.setStretchFactor(splitter.indexOf(middle), 1)
        return splitter
