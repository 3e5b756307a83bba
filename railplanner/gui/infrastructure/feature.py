"""Adds the Infrastructure workspace and its menu to the window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr

if TYPE_CHECKING:
    from railplanner.gui.infrastructure.pane import InfrastructurePane


_GROUP_STARTS = ("double", "rename", "layout")


def install(window: MainWindow) -> None:
    build = on_demand(f"{__package__}.pane:InfrastructurePane", window)
    pane: Callable[[], InfrastructurePane] = window.add_pane("infrastructure", "infrastructure", tr("Network"), build)

    def add(name: str, text: str, run: Callable[[], object], icon: str = "") -> None:
        entry = partial(window.add_action, icon=icon and f"mdi6.{icon}", starts_group=name in _GROUP_STARTS)
        entry(f"infrastructure.{name}", "infrastructure", text, run).setToolTip(text.rstrip("…"))

    add("line", tr("Line from a list…"), lambda: pane().commands.add_line(), "playlist-plus")
    add("location", tr("Place locations"), lambda: pane().schematic.take_tool("location"), "map-marker-plus-outline")
    add("connect", tr("Connect locations"), lambda: pane().commands.connect_locations(), "vector-line")
    add("type", tr("Add a train type"), lambda: pane().show_table("types").view.add_row(), "train")
    add("closure", tr("Add a possession"), lambda: pane().show_table("closures").view.add_row(), "traffic-cone")
    add("double", tr("Double this section"), lambda: pane().commands.double(), "equal")
    add("loop", tr("Add a passing loop here"), lambda: pane().commands.add_loop(), "call-split")
    add("insert", tr("Insert a location…"), lambda: pane().commands.insert_location(), "ray-vertex")
    add("running_times", tr("Fill running times…"), lambda: pane().commands.fill_running_times(), "timer-outline")
    add("rename", tr("Rename location…"), lambda: pane().commands.rename())
    add("delete", tr("Delete from the network"), lambda: pane().commands.delete(), "trash-can-outline")
    add("layout", tr("Lay out the network"), lambda: pane().commands.lay_out(), "graph-outline")
    add("fit", tr("Fit the schematic"), lambda: pane().schematic.fit(), "fit-to-screen-outline")
