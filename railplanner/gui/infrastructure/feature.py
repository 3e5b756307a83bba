"""Adds the Infrastructure workspace and its menu to the window."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr

if TYPE_CHECKING:
    from railplanner.gui.infrastructure.pane import InfrastructurePane


def install(window: MainWindow) -> None:
    def build() -> "InfrastructurePane":
        from railplanner.gui.infrastructure.pane import InfrastructurePane

        return InfrastructurePane(window)

    def add(name: str, text: str, command: Callable[["InfrastructurePane"], object], icon: str = "") -> None:
        action = window.add_action(
            f"infrastructure.{name}",
            "infrastructure",
            text,
            lambda: command(cast("InfrastructurePane", window.show_pane("infrastructure"))),
            icon=icon and f"mdi6.{icon}",
            starts_group=name in ("double", "rename", "layout"),
        )
        action.setToolTip(text.rstrip("…"))

    window.add_pane("infrastructure", "infrastructure", tr("Network"), build)
    add("line", tr("Line from a list…"), lambda pane: pane.commands.add_line(), "playlist-plus")
    add("location", tr("Place locations"), lambda pane: pane.schematic.take_tool("location"), "map-marker-plus-outline")
    add("connect", tr("Connect locations"), lambda pane: pane.commands.connect_locations(), "vector-line")
    add("type", tr("Add a train type"), lambda pane: pane.show_table("types").view.add_row(), "train")
    add("closure", tr("Add a possession"), lambda pane: pane.show_table("closures").view.add_row(), "traffic-cone")
    add("double", tr("Double this section"), lambda pane: pane.commands.double(), "equal")
    add("loop", tr("Add a passing loop here"), lambda pane: pane.commands.add_loop(), "call-split")
    add("insert", tr("Insert a location…"), lambda pane: pane.commands.insert_location(), "ray-vertex")
    add("running_times", tr("Fill running times…"), lambda pane: pane.commands.fill_running_times(), "timer-outline")
    add("rename", tr("Rename location…"), lambda pane: pane.commands.rename())
    add("delete", tr("Delete from the network"), lambda pane: pane.commands.delete(), "trash-can-outline")
    add("layout", tr("Lay out the network"), lambda pane: pane.commands.lay_out(), "graph-outline")
    add("fit", tr("Fit the schematic"), lambda pane: pane.schematic.fit(), "fit-to-screen-outline")
