"""The conflict list and the inspector."""

from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow

if TYPE_CHECKING:
    from railplanner.gui.panes.conflicts import ConflictsPane


def install(window: MainWindow) -> None:
    tr = window.tr

    def conflicts() -> "ConflictsPane":
        return cast("ConflictsPane", window.show_pane("conflicts"))

    window.add_pane("conflicts", "bottom", tr("Conflicts"), partial(_build_conflicts, window))
    window.workspaces.bring_forward("conflicts")
    window.add_pane("inspector", "right", tr("Inspector"), partial(_build_inspector, window))
    window.add_action("next_conflict", "timetable", tr("Next conflict"), lambda: conflicts().step(1), shortcut="F8")
    previous = tr("Previous conflict")
    window.add_action("previous_conflict", "timetable", previous, lambda: conflicts().step(-1), shortcut="Shift+F8")
    resolve = tr("Resolve the conflict")
    window.add_action(
        "resolve", "timetable", resolve, lambda: conflicts().resolve(), shortcut="Ctrl+R", icon="mdi6.auto-fix"
    )
    window.status.verdict_button.clicked.connect(conflicts)


def _build_conflicts(window: MainWindow) -> QWidget:
    from railplanner.gui.panes.conflicts import ConflictsPane

    return ConflictsPane(window)


def _build_inspector(window: MainWindow) -> QWidget:
    from railplanner.gui.panes.inspector import Inspector

    return Inspector(window)
