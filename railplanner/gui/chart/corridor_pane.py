"""What the chart and the timetable table have in common."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QMenu

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.gui.chart.bars import fill_filter_menu, menu_button, narrow_box
from railplanner.gui.chart.state import ChartState
from railplanner.gui.frame.refreshing_pane import RefreshingPane
from railplanner.gui.main_window import MainWindow


class CorridorPane(RefreshingPane):
    """Shows the chosen corridor of the shown timetable, and has the controls for the corridor and the filters."""

    def __init__(self, window: MainWindow, state: ChartState) -> None:
        super().__init__(window)
        self.state = state
        self.corridor = narrow_box(self.tr("Corridor"), 14)
        self.corridor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.corridor.setMaximumWidth(300)
        self.corridor.activated.connect(lambda: state.choose_corridor(self.corridor.value))
        menu = QMenu(self)
        menu.aboutToShow.connect(partial(fill_filter_menu, menu, self._document, state))
        self.filter = menu_button("", "mdi6.filter-variant", menu)
        self.filter.setCheckable(True)
        for signal in (self._document.shown_changed, state.changed, window.theme_changed):
            signal.connect(self.invalidate)

    def show_graph(self, graph: TrainGraph | None) -> None:
        """None where there is no corridor."""
        raise NotImplementedError

    def refresh(self) -> None:
        corridor, options = self.state.corridor, self.state.options
        self.corridor.set_items([(each.name, each) for each in self.state.corridors], corridor)
        hidden = len(options.hidden_types) + len(options.hidden_operators)
        parts = [self.tr(options.day or ""), self.tr("{0} hidden").format(hidden) if hidden else ""]
        self.filter.setText(", ".join(filter(None, parts)) or self.tr("All trains"))
        self.filter.setChecked(any(parts))
        self.show_graph(TrainGraph(self._document.shown, corridor, options) if corridor else None)
