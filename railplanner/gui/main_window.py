"""The frame that the features hang their panes and actions on."""

from collections.abc import Callable
from typing import Literal

import qtawesome
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QSplitter, QTabWidget, QVBoxLayout, QWidget

from railplanner.gui.document import Document
from railplanner.gui.solving.runs import Runs
from railplanner.gui.workers.background import Background

Menu = Literal["file", "edit", "view", "infrastructure", "services", "timetable", "solve", "compare", "help"]
Place = Literal["centre", "left", "right", "bottom", "infrastructure", "compare"]
"""The first four are parts of the Timetable workspace; the last two are workspaces."""


class _LazyPane(QWidget):
    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self._pane: QWidget | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def pane(self) -> QWidget:
        if self._pane is None:
            self._pane = self._build()
            self._layout.addWidget(self._pane)
        return self._pane

    def showEvent(self, event: QShowEvent) -> None:
        self.pane()


class MainWindow(QMainWindow):
    closing = Signal()
    """Stop and join your threads and processes."""
    file_dropped = Signal(object)
    """The Path of a dropped file or folder that is not a project."""

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.background = Background(self)
        self.background.failed.connect(self.show_error)
        self.runs = Runs(self, self.document, self.background)
        self._panes: dict[str, tuple[Place, _LazyPane]] = {}
        self._actions: dict[str, QAction] = {}
        names = ("file", "edit", "view", "infrastructure", "services", "timetable", "solve", "compare", "help")
        self._menus = {name: self.menuBar().addMenu(name.title()) for name in names}
        self._toolbar = self.addToolBar("Main")
        self._places = {
            name: QTabWidget() for name in ("centre", "left", "right", "bottom", "infrastructure", "compare")
        }
        row = QSplitter()
        for name in ("left", "centre", "right"):
            row.addWidget(self._places[name])
        row.setSizes([200, 930, 236])
        self._timetable = QSplitter(Qt.Orientation.Vertical)
        self._timetable.addWidget(row)
        self._timetable.addWidget(self._places["bottom"])
        self._timetable.setSizes([450, 210])
        self._workspaces = QTabWidget()
        self._workspaces.addTab(self._timetable, "Timetable")
        self._workspaces.addTab(self._places["infrastructure"], "Infrastructure")
        self._workspaces.addTab(self._places["compare"], "Compare")
        self.setCentralWidget(self._workspaces)
        self.resize(1366, 768)

    def add_pane(self, name: str, place: Place, title: str, build: Callable[[], QWidget]) -> None:
        """`build` runs when the pane is first shown, so import what it needs inside it."""
        self._panes[name] = place, _LazyPane(build)
        self._places[place].addTab(self._panes[name][1], title)

    def show_pane(self, name: str) -> QWidget:
        place, holder = self._panes[name]
        tabs = self._places[place]
        self._workspaces.setCurrentWidget(tabs if place in ("infrastructure", "compare") else self._timetable)
        tabs.setCurrentWidget(holder)
        return holder.pane()

    def add_action(
        self,
        name: str,
        menu: Menu,
        text: str,
        run: Callable[[], object],
        *,
        shortcut: str | QKeySequence.StandardKey | None = None,
        icon: str | None = None,
        toolbar: bool = False,
        starts_group: bool = False,
    ) -> QAction:
        """`icon` is a qtawesome name such as "mdi6.play". An InputError from `run` is shown to the planner."""
        action = self._actions[name] = QAction(text, self)
        action.triggered.connect(lambda: run())
        if shortcut is not None:
            action.setShortcut(QKeySequence(shortcut))
        if icon:
            action.setIcon(qtawesome.icon(icon))
        if starts_group:
            self._menus[menu].addSeparator()
        self._menus[menu].addAction(action)
        if toolbar:
            self._toolbar.addAction(action)
        return action

    def action(self, name: str) -> QAction:
        return self._actions[name]

    def show_status(self, text: str) -> None:
        self.statusBar().showMessage(text, 8000)

    def show_error(self, error: Exception) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "RailPlanner", str(error), parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.open()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closing.emit()
        self.runs.pool.shut_down()
        self.background.shut_down()
