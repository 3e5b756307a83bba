"""The frame that the features hang their panes and actions on."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import qtawesome
from PySide6.QtCore import QByteArray, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QToolBar, QWidget

from railplanner.gui.document import Document
from railplanner.gui.frame.errors import ErrorReporter
from railplanner.gui.frame.garbage import GarbageCollector
from railplanner.gui.frame.live_scores import ShownScores
from railplanner.gui.frame.menus import Menu, Menus
from railplanner.gui.frame.pane_tabs import LazyPane
from railplanner.gui.frame.preview_bar import PreviewBar
from railplanner.gui.frame.status_bar import StatusBar
from railplanner.gui.frame.theme import Theme, application_icon
from railplanner.gui.frame.workspaces import Place, Workspaces
from railplanner.gui.preferences import preferences
from railplanner.gui.project.files import ProjectFiles, is_project_file
from railplanner.gui.solving.runs import Runs
from railplanner.gui.tables.open_cell import enter_open_cell
from railplanner.gui.widgets.busy import busy_cursor
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.layouts import stack
from railplanner.gui.workers.background import Background

_GEOMETRY_KEY = "layout/window"
_SHARE_OF_SCREEN = 0.85


class MainWindow(QMainWindow):
    closing = Signal()
    """Stop and join your threads and processes."""
    file_dropped = Signal(object)
    """The Path of a dropped file or folder that is not a project."""

    def __init__(self) -> None:
        super().__init__()
        self.theme = Theme(self)
        self.errors = ErrorReporter(self)
        self.document = Document(self)
        self.background = Background(self)
        self.background.failed.connect(self.errors.show)
        self.runs = Runs(self, self.document, self.background)
        self.files = ProjectFiles(self, self.document, self.background, self.runs)
        self.scores = ShownScores(self.document, self.background)
        self.menus = Menus(self.menuBar())
        self.status = StatusBar(self.document, self.scores)
        self.preview_bar = PreviewBar(self.document)
        self.workspaces = Workspaces(self.preview_bar)
        self.toolbar = QToolBar(self.tr("Toolbar"), movable=False, iconSize=QSize(18, 18))
        self._garbage = GarbageCollector(self)
        self._actions: dict[str, QAction] = {}
        self._project_actions = QActionGroup(self)
        self._project_actions.setExclusive(False)
        self._project_actions.setEnabled(False)
        welcome, opening = LazyPane("welcome", self._welcome_page), EmptyState(hint=self.tr("Opening…"))
        self._pages = stack(welcome, opening, self.workspaces)
        self._may_close = False
        self._lay_out()
        self.document.opened.connect(self._show_project)
        self.document.changed.connect(self._show_title)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.files.saved.connect(self._show_title)
        self.files.announced.connect(self.show_status)
        self.files.loading.connect(self._show_loading)
        self.theme.changed.connect(self.status.show_verdict)

    def add_pane(self, name: str, place: Place, title: str, build: Callable[[], QWidget]) -> Callable[[], Any]:
        """`build` runs when the pane is first shown; make it with `on_demand`. Gives `show_pane` for this pane."""
        self.workspaces.add_pane(name, place, title, build)
        return lambda: self.show_pane(name)

    def show_pane(self, name: str) -> QWidget:
        self._pages.setCurrentWidget(self.workspaces)
        return self.workspaces.show_pane(name)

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
        submenu: str | None = None,
        needs_project: bool = True,
        last: bool = False,
        checked: bool | None = None,
        enabled: Callable[[], object] | None = None,
    ) -> QAction:
        """`icon` is a qtawesome name such as "mdi6.play". An InputError from `run` is shown to the planner.

        `last` keeps the entry below those that are added later. `checked` makes it a switch. `enabled` is asked
        whenever the shown timetable or the selection changes.
        """
        action = self._actions[name] = QAction(text, self, checkable=checked is not None, checked=bool(checked))
        action.triggered.connect(lambda: self._carry_out(run))
        if shortcut is not None:
            action.setShortcut(QKeySequence(shortcut))
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.toolTip().rstrip('…')} ({keys})")
        if icon:
            action.setIcon(qtawesome.icon(icon))
        if needs_project:
            self._project_actions.addAction(action)
        if enabled:
            action.setEnabled(False)
            for signal in (self.document.shown_changed, self.document.selection_changed):
                signal.connect(lambda: action.setEnabled(bool(enabled())))
        self.menus.add(menu, action, submenu, starts_group=starts_group, last=last)
        if toolbar:
            self.toolbar.insertAction(self._toolbar_gap, action)
        return action

    def add_to_header(self, widget: QWidget) -> QAction:
        """On the right of the toolbar, in every workspace. The action that comes back hides and shows it."""
        following = self.toolbar.actions()[self.toolbar.actions().index(self._toolbar_gap) + 1 :]
        return self.toolbar.insertWidget(following[0], widget) if following else self.toolbar.addWidget(widget)

    def add_toolbar_separator(self) -> None:
        self.toolbar.insertSeparator(self._toolbar_gap)

    def action(self, name: str) -> QAction:
        return self._actions[name]

    def show_status(self, text: str) -> None:
        self.status.showMessage(text, 8000)

    def restore_layout(self) -> None:
        """Call it once all panes have been added."""
        settings = preferences()
        self.workspaces.restore_layout(settings)
        if isinstance(geometry := settings.value(_GEOMETRY_KEY), QByteArray):
            self.restoreGeometry(geometry)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Gets the keys that the pane with the keyboard has no use for."""
        if event.key() == Qt.Key.Key_Escape:
            self.document.set_preview(None)
        super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for path in [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()][:1]:
            event.acceptProposedAction()
            if is_project_file(path):
                self.files.open(path)
            else:
                self.file_dropped.emit(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and (self.files.has_unsaved_work() or self.runs.undecided):
            event.ignore()
            self.files.confirm_leaving(self._close_anyway)
            return
        settings = preferences()
        settings.setValue(_GEOMETRY_KEY, self.saveGeometry())
        self.workspaces.save_layout(settings)
        self.closing.emit()
        self.scores.stop()
        self.runs.pool.shut_down()
        self.background.shut_down()
        self.files.shut_down()
        self._garbage.stop()

    def _carry_out(self, run: Callable[[], object]) -> None:
        enter_open_cell(self)
        with busy_cursor(self.document.is_large):
            self.errors.guarded(run)

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _lay_out(self) -> None:
        self.toolbar.setObjectName("main")
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._toolbar_gap = self.toolbar.addWidget(gap)
        self.addToolBar(self.toolbar)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setCentralWidget(self._pages)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setWindowIcon(application_icon())
        self.setWindowTitle("RailPlanner")
        self.resize(QSize(1366, 768).expandedTo(self.screen().availableSize() * _SHARE_OF_SCREEN))

    def _welcome_page(self) -> QWidget:
        from railplanner.gui.project.welcome import WelcomePage

        entries = [self._actions[name] for name in ("new", "open", "import", "manual") if name in self._actions]
        return WelcomePage(self.files, entries)

    def _show_loading(self, is_loading: bool) -> None:
        self.setCursor(Qt.CursorShape.BusyCursor if is_loading else Qt.CursorShape.ArrowCursor)
        if not self.document.is_open:
            self._pages.setCurrentIndex(int(is_loading))

    def _show_project(self) -> None:
        self._project_actions.setEnabled(True)
        self.workspaces.setCurrentIndex(0 if self.document.project.locations else 1)
        self._pages.setCurrentWidget(self.workspaces)

    def _show_title(self) -> None:
        path = self.document.path
        name = " ".join(self.files.name.split()).replace("[*]", "[ * ]")
        self.setWindowTitle(f"{name}[*] – {path.name if path else self.tr('not saved yet')} – RailPlanner")
        self.setWindowModified(self.document.is_modified)
