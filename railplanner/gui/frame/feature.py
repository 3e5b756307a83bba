"""The Edit and View entries that belong to the frame itself."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QToolButton
from shiboken6 import isValid

from railplanner.gui.frame.workspaces import SIDES, Place
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.labels import plain_caption, plain_tooltip


def install(window: MainWindow) -> None:
    _add_history(window)
    _add_workspaces(window)
    _add_sides(window)
    _add_themes(window)
    _add_preview_entries(window)


def _add_history(window: MainWindow) -> None:
    stack = window.document.undo_stack
    window.add_toolbar_separator()
    undo = window.add_action("undo", "edit", "", stack.undo, shortcut="Ctrl+Z", icon="mdi6.undo", toolbar=True)
    redo = window.add_action("redo", "edit", "", stack.redo, icon="mdi6.redo", toolbar=True)
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    window.add_toolbar_separator()

    def follow() -> None:
        for action, verb, step, possible in (
            (undo, window.tr("Undo"), stack.undoText(), stack.canUndo()),
            (redo, window.tr("Redo"), stack.redoText(), stack.canRedo()),
        ):
            text = f"{verb}: {step}" if step else verb
            action.setText(plain_caption(text[:80]))
            action.setToolTip(plain_tooltip(text))
            action.setEnabled(possible)

    follow()
    # The stack signals once more as it is destroyed, when there is nothing left to ask.
    stack.indexChanged.connect(lambda: follow() if isValid(stack) else None)


def _add_workspaces(window: MainWindow) -> None:
    workspaces, first = window.workspaces, window.toolbar.actions()[0]
    pages = {
        "timetable": (window.tr("Timetable"), "mdi6.chart-timeline-variant"),
        "infrastructure": (window.tr("Infrastructure"), "mdi6.source-branch"),
        "compare": (window.tr("Compare"), "mdi6.chart-scatter-plot"),
    }

    def show(index: int) -> None:
        workspaces.setCurrentIndex(index)
        for position, name in enumerate(pages):
            window.action(f"workspace_{name}").setChecked(position == index)

    for index, (name, (title, icon)) in enumerate(pages.items()):
        run, keys = partial(show, index), f"Ctrl+{index + 1}"
        action = window.add_action(f"workspace_{name}", "view", title, run, shortcut=keys, icon=icon, checked=False)
        button = _button(action, "workspace")
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        window.toolbar.insertWidget(first, button)
    window.toolbar.insertSeparator(first)
    workspaces.currentChanged.connect(show)
    window.document.opened.connect(lambda: show(workspaces.currentIndex()))


def _add_sides(window: MainWindow) -> None:
    workspaces, add = window.workspaces, partial(window.add_action, last=True)
    titles = (window.tr("Left pane"), window.tr("Bottom pane"), window.tr("Right pane"))
    actions: dict[Place, QAction] = {}

    def toggle(side: Place) -> None:
        workspaces.show_side(side, not workspaces.is_side_shown(side))

    def follow() -> None:
        for side, action in actions.items():
            action.setChecked(workspaces.is_side_shown(side))
            action.setEnabled(workspaces.currentIndex() == 0)

    for side, title, key in zip(SIDES, titles, ("F9", "F10", "F11"), strict=True):
        run, icon = partial(toggle, side), f"mdi6.dock-{side}"
        actions[side] = add(f"{side}_pane", "view", title, run, shortcut=key, icon=icon, checked=False)
        window.toolbar.addWidget(_button(actions[side], "side"))
    add("reset_layout", "view", window.tr("Reset the layout"), workspaces.reset_layout)
    workspaces.sides_changed.connect(follow)
    workspaces.currentChanged.connect(follow)


def _add_themes(window: MainWindow) -> None:
    group = QActionGroup(window)
    titles = {"system": window.tr("As the system"), "light": window.tr("Light"), "dark": window.tr("Dark")}
    add = partial(window.add_action, submenu=window.tr("Theme"), needs_project=False, last=True)
    for choice, title in titles.items():
        choose = partial(window.theme.choose, choice)
        group.addAction(add(f"theme_{choice}", "view", title, choose, checked=choice == window.theme.choice))


def _add_preview_entries(window: MainWindow) -> None:
    document, bar, add = window.document, window.preview_bar, partial(window.add_action, last=True)
    accept, back = window.tr("Accept the preview"), window.tr("Back to my timetable")
    add("accept_preview", "timetable", accept, bar.accept, shortcut="Ctrl+Return", enabled=bar.can_accept)
    add("end_preview", "timetable", back, partial(document.set_preview, None), enabled=lambda: document.preview)


def _button(action: QAction, name: str) -> QToolButton:
    action.setIconVisibleInMenu(False)
    button = QToolButton()
    button.setObjectName(name)
    button.setDefaultAction(action)
    return button
