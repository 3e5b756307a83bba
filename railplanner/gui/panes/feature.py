"""The conflict list and the inspector."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow

if TYPE_CHECKING:
    from railplanner.gui.panes.conflicts import ConflictsPane


def install(window: MainWindow) -> None:
    tr, build = window.tr, on_demand(f"{__package__}.conflicts:ConflictsPane", window)
    conflicts: Callable[[], ConflictsPane] = window.add_pane("conflicts", "bottom", tr("Conflicts"), build)
    window.workspaces.bring_forward("conflicts")
    window.add_pane("inspector", "right", tr("Inspector"), on_demand(f"{__package__}.inspector:Inspector", window))
    for name, text, run, key, icon in (
        ("next_conflict", tr("Next conflict"), lambda: conflicts().step(1), "F8", None),
        ("previous_conflict", tr("Previous conflict"), lambda: conflicts().step(-1), "Shift+F8", None),
        ("resolve", tr("Resolve the conflict"), lambda: conflicts().resolve(), "Ctrl+R", "mdi6.auto-fix"),
    ):
        window.add_action(name, "timetable", text, run, shortcut=key, icon=icon)
    window.status.verdict_button.clicked.connect(conflicts)
