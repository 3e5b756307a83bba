"""What the preview changes, train by train and place by place."""

from PySide6.QtGui import QShowEvent

from railplanner.analysis.comparison import ChangeRow, change_rows
from railplanner.analysis.report_items import Measure, Table
from railplanner.gui.chart.state import ChartState
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.reports.table_view import ChoiceTable


class ChangeList(ChoiceTable):
    def __init__(self, window: MainWindow, state: ChartState) -> None:
        super().__init__()
        self._document, self._background, self._state = window.document, window.background, state
        self._document.shown_changed.connect(self._refresh)
        self.row_clicked.connect(self._reveal)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan, changes, title = self._document.shown.plan, self._document.changes, self.tr("Changed trains")
        columns = tuple(Measure(heading, "text") for heading in (tr("Train"), tr("Place"), tr("Old"), tr("New")))

        def work() -> Table:
            rows = tuple(change_rows(plan, changes))
            cells = tuple((plan.train_name(row.train), row.place, row.old, row.new) for row in rows)
            return Table(title, columns, cells, rows)

        self._background.run(work, self._show, key="changed-trains")

    def _show(self, table: Table) -> None:
        """A better result of the same run leaves the planner's place in the list as it is."""
        position = self.verticalScrollBar().value()
        self.set_table(table)
        self.verticalScrollBar().setValue(position)

    def _reveal(self, row: ChangeRow) -> None:
        self._document.reveal(row.train)
        if row.station:
            self._state.show_station(row.station)
