"""Shows what an import would read, assume and leave out, before anything changes."""

import html
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QProgressBar, QTabWidget, QTextBrowser

from railplanner.exchange.importing.source import ReadOptions
from railplanner.gui.importing.choices import ImportChoices
from railplanner.gui.importing.import_job import ImportPreview, Reading, build, read
from railplanner.gui.importing.station_table import StationTable
from railplanner.gui.infrastructure.schematic_view import SchematicView
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import breach_summary, tr
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.labels import ElidedLabel
from railplanner.gui.widgets.layouts import hbox, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.errors import InputError

_SETTLING_MS = 200
"""Several quick changes make one job."""


class ImportDialog(Dialog):
    def __init__(self, window: MainWindow, path: Path) -> None:
        super().__init__(window, tr("Import"))
        self._window, self._path, self._base = window, path, window.document.project
        self._reading: tuple[ReadOptions, Reading] | None = None
        self.outcome: ImportPreview | None = None
        self.choices = ImportChoices(can_add=window.document.is_open)
        self.summary, self.network, self.stations = QTextBrowser(), SchematicView(), StationTable(self._base)
        self.tabs, self.status = QTabWidget(), ElidedLabel(role="muted")
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._timer = timer(self, _SETTLING_MS, self._prepare)
        self._lay_out()
        for signal in (self.choices.changed, self.stations.changed):
            signal.connect(self._start_over)
        self.choices.into_open.toggled.connect(self._show_stations)
        self._set_busy()
        self._prepare()

    def done(self, result: int) -> None:
        self._timer.stop()
        self._window.background.cancel(self)
        super().done(result)

    def _lay_out(self) -> None:
        self.summary.document().setDocumentMargin(12)
        self.tabs.addTab(self.summary, tr("Summary"))
        self.tabs.addTab(self.network, tr("Network"))
        self.tabs.setTabVisible(self.tabs.addTab(self.stations, tr("Station names")), False)
        self.choices.setFixedWidth(280)
        self._busy.setFixedHeight(4)
        keeps_room = self._busy.sizePolicy()
        keeps_room.setRetainSizeWhenHidden(True)
        self._busy.setSizePolicy(keeps_room)
        body = hbox(self.choices, right := vbox(self.tabs, self._busy), grow=[right])
        bottom = hbox(self.status, self.ok_cancel(tr("Import"), self._import), grow=[self.status])
        vbox(ElidedLabel(self._path.name, "title"), body, bottom, grow=[body], into=self)
        self.ok_button.setProperty("primary", True)
        self.resize(980, 620)

    def _show_stations(self, is_wanted: bool) -> None:
        self.tabs.setTabVisible(self.tabs.indexOf(self.stations), is_wanted)
        self.tabs.setCurrentWidget(self.stations if is_wanted else self.summary)

    def _start_over(self) -> None:
        self._window.background.cancel(self)
        self._set_busy()
        self._timer.start()

    def _set_busy(self) -> None:
        self.outcome = None
        self.ok_button.setEnabled(False)
        self.status.setText(tr("Reading…"))
        self._busy.show()

    def _prepare(self) -> None:
        options, run = self.choices.read_options, self._window.background.run
        if self._reading is None or self._reading[0] != options:
            run(partial(read, self._path, options, self._base), self._show_reading, self._show_failure, self)
            return
        source, into = self._reading[1].source, self._base if self.choices.into_open.isChecked() else None
        mapping = {at: location for at, location in self.stations.chosen.items() if at in source.places}
        work = partial(build, source, self.choices.assumptions, into, mapping)
        run(work, self._show_outcome, self._show_failure, self)

    def _show_reading(self, reading: Reading) -> None:
        if self._reading is None and self.choices.into_open.isEnabled() and reading.is_for_open_project:
            self.choices.into_open.setChecked(True)
            self._timer.stop()
        self.choices.show_source(reading.source)
        self.stations.show_stations(*reading)
        # The choices now show the defaults that the reader took, so they describe this very reading.
        self._reading = self.choices.read_options, reading
        self._prepare()

    def _show_outcome(self, outcome: ImportPreview) -> None:
        self.outcome = outcome
        self._show_sections(outcome.report.sections())
        self.network.set_plan(outcome.project)
        state = breach_summary(outcome.verdict) if outcome.project.services else tr("No trains")
        self.status.setText(tr("{0}. Nothing changes until you import.").format(state))
        self.ok_button.setEnabled(True)
        self.ok_button.setDefault(True)

    def _show_failure(self, error: Exception) -> None:
        is_expected = isinstance(error, InputError)
        message = str(error).replace(str(self._path), self._path.name) if is_expected else tr("The reader failed.")
        self._show_sections([("This cannot be imported", message.splitlines())])
        self.status.setText(tr("Nothing was changed."))
        self.tabs.setCurrentWidget(self.summary)
        if not is_expected:
            self._window.errors.show(error)

    def _show_sections(self, sections: list[tuple[str, list[str]]]) -> None:
        self._busy.hide()
        item = "<li style='margin-bottom:3px'>{0}</li>".format
        self.summary.setHtml(
            "".join(
                f"<p style='margin-bottom:0'><b>{tr(title)}</b></p>"
                "<ul style='margin:4px 0 0 18px; -qt-list-indent:0'>"
                f"{''.join(item(html.escape(line)) for line in lines)}</ul>"
                for title, lines in sections
            )
        )

    def _import(self) -> None:
        window, outcome = self._window, self.outcome
        if outcome is None:
            return
        announce = partial(window.show_status, tr("Imported {0}").format(outcome.report.read[0]))
        if not self.choices.into_open.isChecked():
            self.accept()
            window.files.confirm_leaving(partial(window.files.open_unsaved, outcome.project, announce))
        elif window.document.project is not self._base:
            # A solver's result may have been accepted behind the dialog; the import must not undo it.
            self._base = window.document.project
            self._start_over()
        else:
            self.accept()
            label = tr("Import {0}").format(self._path.name)
            window.errors.guarded(partial(window.document.edit, label, outcome.project))
            announce()
