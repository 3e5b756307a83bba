"""Adds the capacity and robustness panes and their actions to the window."""

from functools import cache, partial
from typing import TYPE_CHECKING, cast

from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr

if TYPE_CHECKING:
    from railplanner.gui.analysis.knock_on_pane import KnockOnPane
    from railplanner.gui.analysis.session import AnalysisSession
    from railplanner.gui.analysis.station_pane import StationPane


def install(window: MainWindow) -> None:
    @cache
    def session() -> "AnalysisSession":
        from railplanner.gui.analysis.session import AnalysisSession

        return AnalysisSession(window)

    def build(name: str) -> QWidget:
        from railplanner.gui.analysis.line_pane import LinePane
        from railplanner.gui.analysis.operating_pane import OperatingPane
        from railplanner.gui.analysis.robustness_pane import RobustnessPane
        from railplanner.gui.analysis.station_pane import StationPane

        return {
            "line_capacity": LinePane,
            "station_capacity": StationPane,
            "robustness": RobustnessPane,
            "operating_figures": OperatingPane,
        }[name](session())

    def build_knock_on() -> QWidget:
        from railplanner.gui.analysis.knock_on_pane import KnockOnPane

        return KnockOnPane(session())

    def delay_train() -> None:
        cast("KnockOnPane", window.show_pane("knock_on")).delay_selected()

    def take_over() -> None:
        cast("StationPane", window.show_pane("station_capacity")).ask_to_take_over()

    for name, title in (
        ("line_capacity", tr("Line capacity")),
        ("station_capacity", tr("Station capacity")),
        ("robustness", tr("Robustness")),
        ("operating_figures", tr("Operating figures")),
    ):
        window.add_pane(name, "compare", title, partial(build, name))
        window.add_action(name, "compare", title, partial(window.show_pane, name), starts_group=name == "line_capacity")
    window.add_action("take_over_track_gaps", "compare", tr("Reoccupation times from component times…"), take_over)
    window.add_action("analysis_report", "compare", tr("Save analysis report…"), lambda: session().ask_to_save())
    window.add_pane("knock_on", "bottom", tr("Knock-on delays"), build_knock_on)
    title, icon = tr("Delay this train…"), "mdi6.clock-alert-outline"
    window.add_action("delay_train", "timetable", title, delay_train, icon=icon, starts_group=True)
