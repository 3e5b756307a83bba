"""Adds the capacity and robustness panes and their actions to the window."""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, cast

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr

if TYPE_CHECKING:
    from railplanner.gui.analysis.knock_on_pane import KnockOnPane
    from railplanner.gui.analysis.session import AnalysisSession
    from railplanner.gui.analysis.station_pane import StationPane


def install(window: MainWindow) -> None:
    session: Callable[[], AnalysisSession] = cache(on_demand(f"{__package__}.session:AnalysisSession", window))

    def build(pane: str) -> Any:
        return on_demand(f"{__package__}.{pane}", session())()

    def take_over() -> None:
        cast("StationPane", window.show_pane("station_capacity")).ask_to_take_over()

    for name, title, pane in (
        ("line_capacity", tr("Line capacity"), "line_pane:LinePane"),
        ("station_capacity", tr("Station capacity"), "station_pane:StationPane"),
        ("robustness", tr("Robustness"), "robustness_pane:RobustnessPane"),
        ("operating_figures", tr("Operating figures"), "operating_pane:OperatingPane"),
    ):
        show = window.add_pane(name, "compare", title, partial(build, pane))
        window.add_action(name, "compare", title, show, starts_group=name == "line_capacity")
    window.add_action("take_over_track_gaps", "compare", tr("Reoccupation times from component times…"), take_over)
    window.add_action("analysis_report", "compare", tr("Save analysis report…"), lambda: session().ask_to_save())
    build_knock_on = partial(build, "knock_on_pane:KnockOnPane")
    knock_on: Callable[[], KnockOnPane] = window.add_pane("knock_on", "bottom", tr("Knock-on delays"), build_knock_on)
    add = partial(window.add_action, icon="mdi6.clock-alert-outline", starts_group=True)
    add("delay_train", "timetable", tr("Delay this train…"), lambda: knock_on().delay_selected())
