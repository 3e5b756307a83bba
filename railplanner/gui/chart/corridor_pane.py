"""What the chart and the timetable table have in common."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.gui.chart.bars import CorridorFilters
from railplanner.gui.chart.state import ChartState
from railplanner.gui.main_window import MainWindow


class CorridorPane(QWidget):
    """Shows the chosen corridor of the shown timetable, and does no work while it is hidden."""

    def __init__(self, window: MainWindow, state: ChartState) -> None:
        super().__init__()
        self._window, self._document, self.state = window, window.document, state
        self._is_stale = True
        self.choosers = CorridorFilters(self._document, state, self)
        for signal in (self._document.shown_changed, state.changed, window.theme_changed):
            signal.connect(self.invalidate)

    def show_graph(self, graph: TrainGraph | None) -> None:
        """None where there is no corridor."""
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            corridor = self.state.corridor
            self.choosers.refresh()
            self.show_graph(TrainGraph(self._document.shown, corridor, self.state.options) if corridor else None)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.invalidate()
