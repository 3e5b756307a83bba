"""The choices for XLSX and CSV."""

from dataclasses import replace
from itertools import islice

from railplanner.analysis.report_items import Table
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.formats import ExportOptions, Format
from railplanner.exchange.exporting.working_timetable import working_timetables
from railplanner.gui.exporting.panel import CorridorChoice, ExportPanel
from railplanner.gui.main_window import MainWindow
from railplanner.gui.reports.table_view import ReportTableView
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import plain_label

_ROWS_SHOWN = 500


class TablesPanel(ExportPanel):
    def __init__(self, window: MainWindow) -> None:
        self.view = ReportTableView()
        self.view.setSortingEnabled(False)
        super().__init__(window, self.view)
        self._shown: tuple[Format, Edition] | None = None
        names = {
            "calls": self.tr("One row a call"),
            "working": self.tr("Working timetable"),
            "stations": self.tr("Station sheets"),
            "scores": self.tr("Scores"),
        }
        self.table = ValueComboBox(names)
        self.corridor = CorridorChoice()
        self._label, self._hint = plain_label(), plain_label(role="muted", wrap=True)
        self.form.addRow(self._label, self.table)
        self.form.addRow(self.tr("Corridor"), self.corridor)
        self.form.addRow(self._hint)
        self.table.currentIndexChanged.connect(self._refresh)
        self.corridor.currentIndexChanged.connect(self._refresh)

    def present(self, kind: Format, edition: Edition) -> None:
        self._shown = kind, edition
        self.corridor.offer_those_of(edition)
        if kind.holds == "tables":
            self._label.setText(self.tr("Preview"))
            self.table.choose("working")
            hint = self.tr(
                "The workbook holds all these tables: the working timetable by corridor and direction, departures, "
                "arrivals, scores, and one row a call, from which it can be imported again."
            )
        else:
            self._label.setText(self.tr("Table"))
            self.table.choose("calls")
            hint = self.tr("The table with one row a call can be imported again, and read by other programs.")
        self._hint.setText(f"{hint}\n\n{self.tr('The preview shows only the start of a long table.')}")
        self._refresh()

    def options(self) -> ExportOptions:
        return ExportOptions(corridors=self.corridor.value, table=self.table.value)

    def _refresh(self) -> None:
        if self._shown is None:
            return
        (kind, edition), options = self._shown, self.options()
        self.corridor.setEnabled(kind.holds == "tables" or options.table == "working")
        self.reported.emit("", False)
        self.main_window.background.run(
            lambda: _sample(edition, options), self.view.set_table, self.report_failure, self
        )


def _sample(edition: Edition, options: ExportOptions) -> Table:
    match options.table:
        case "calls":
            rows = tuple(map(tuple, islice(tables.call_rows(edition), _ROWS_SHOWN)))
            return Table("Calls", tuple(map(tables.text_column, tables.CALL_COLUMNS)), rows)
        case "working":
            return next(iter(working_timetables(edition, options.corridors)), Table("", (), ()))
        case "stations":
            events = tables.station_events(edition)
            return replace(events, rows=events.rows[:_ROWS_SHOWN])
        case "scores":
            return tables.score_table(edition)
