"""A table whose current row drives the rest of its pane."""

from PySide6.QtGui import QKeyEvent, QResizeEvent

from railplanner.analysis.report_items import Table
from railplanner.gui.reports.table_view import ReportTableView

_NARROWEST = 140


class ChoiceTable(ReportTableView):
    """The arrow keys choose rows as a click does, and a long last column is cut short rather than scrolled to."""

    def set_table(self, table: Table) -> None:
        super().set_table(table)
        self._fit_last_column()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_last_column()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() not in (before, -1):
            self.clicked.emit(self.currentIndex())

    def _fit_last_column(self) -> None:
        last = len(self.table.columns) - 1
        if last >= 0 and self.table.is_text(last):
            room = self.viewport().width() - self.horizontalHeader().sectionPosition(last)
            self.setColumnWidth(last, min(self.columnWidth(last), max(room, _NARROWEST)))
