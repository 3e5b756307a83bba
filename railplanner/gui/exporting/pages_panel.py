"""The choices for PDF, SVG, PNG and the printer."""

import json
import math
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from railplanner.drawing.paper.booklet import Booklet
from railplanner.drawing.paper.sizes import MILLIMETRES
from railplanner.drawing.paper.template import PageTemplate
from railplanner.exchange.exporting.booklets import booklet_of, printing_notes
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.formats import ExportOptions, Format
from railplanner.exchange.exporting.templates import STANDARD, bundled_templates, load_template, save_template
from railplanner.gui.chart.state import ChartState
from railplanner.gui.exporting.optional_times import TimeSpanEdit
from railplanner.gui.exporting.page_preview import PagePreview
from railplanner.gui.exporting.panel import CorridorChoice, ExportPanel
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.preferences import preferences
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.file_dialogs import choose_file, choose_save_file
from railplanner.gui.widgets.layouts import hbox, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.clock import MINUTE
from railplanner.model.errors import InputError
from railplanner.model.schema import from_data, to_data
from railplanner.model.services import WEEK

_HOURS = (1, 2, 3, 4, 6, 8, 12, 24)
_REMEMBERED = "export/template"


class PagesPanel(ExportPanel):
    def __init__(self, window: MainWindow) -> None:
        self.preview = PagePreview(window.background)
        super().__init__(window, self.preview)
        self._bundled = bundled_templates()
        self._base = self._bundled[STANDARD]
        self._shown: tuple[Format, Edition] | None = None
        self._timer = timer(self, 120, self._lay_out)
        self.templates = ValueComboBox({name: self.tr(template.name) for name, template in self._bundled.items()})
        self.templates.setPlaceholderText(self.tr("Your own"))
        self.corridor, self.hours = CorridorChoice(), ValueComboBox()
        self.paper = ValueComboBox({name: name for name in MILLIMETRES}, letters=4)
        self.orientation = ValueComboBox({True: self.tr("Landscape"), False: self.tr("Portrait")})
        self.scale = ValueComboBox({"km": self.tr("Distance"), "time": self.tr("Running time")})
        self.day = ValueComboBox({None: self.tr("All days")} | {day: self.tr(day) for day in WEEK})
        self.dots = ValueComboBox({dots: self.tr("{0} dots per inch").format(dots) for dots in (100, 200, 300, 600)})
        self.dots.choose(ExportOptions.dots_per_inch)
        self.times = TimeSpanEdit(self.tr("first train"), self.tr("last train"))
        self._choices = {"paper": self.paper, "landscape": self.orientation, "scale": self.scale, "day": self.day}
        self._choices["hours_per_page"] = self.hours
        self.switches = {
            "minute_figures": QCheckBox(self.tr("Minute figures at stops")),
            "legend": QCheckBox(self.tr("Legend")),
            "graph": QCheckBox(self.tr("Train graph")),
            "working_timetable": QCheckBox(self.tr("Working timetable")),
            "station_sheets": QCheckBox(self.tr("Station sheets")),
            "scores": QCheckBox(self.tr("Scores")),
        }
        tip = self.tr("Take the corridor, hours, day and spacing that the chart shows.")
        self.as_on_chart = push_button(self.tr("As on the chart"), self._follow_chart, tip=tip)
        self._chart = window.findChild(ChartState)
        self._fill_form()
        self._show_template(self._remembered())
        self.templates.activated.connect(lambda: self._show_template(self._bundled[self.templates.value]))
        for choice in (self.corridor, *self._choices.values()):
            choice.currentIndexChanged.connect(self._changed)
        for switch in self.switches.values():
            switch.toggled.connect(self._changed)
        self.times.edited.connect(self._changed)

    def _fill_form(self) -> None:
        switches = list(self.switches.values())
        marks, self._parts = vbox(*switches[:2]), vbox(*switches[2:])
        files = hbox(push_button(tr("Open…"), self._open_template), push_button(tr("Save…"), self._save_template))
        self.form.addRow(self.tr("Template"), self.templates)
        self.form.addRow("", files)
        self.form.addRow(self.tr("Paper"), hbox(self.paper, self.orientation))
        self.form.addRow(self.tr("Resolution"), self.dots)
        self.form.addRow(self.tr("Contents"), self._parts)
        self.form.addRow(self.tr("Corridor"), self.corridor)
        self.form.addRow(self.tr("Graph from"), self.times)
        self.form.addRow(self.tr("Day"), self.day)
        self.form.addRow(self.tr("Hours to a page"), self.hours)
        self.form.addRow(self.tr("Spacing by"), self.scale)
        self.form.addRow("", self.as_on_chart)
        self.form.addRow("", marks)

    def present(self, kind: Format, edition: Edition) -> None:
        is_first, self._shown = self._shown is None, (kind, edition)
        self.corridor.offer_those_of(edition)
        if is_first and kind.holds == "one page":
            self._take_chart_corridor()
        self.form.setRowVisible(self._parts, kind.holds == "pages")
        self.form.setRowVisible(self.dots, kind.name == "png")
        self._lay_out()

    def options(self) -> ExportOptions:
        return ExportOptions(
            corridors=self.corridor.value,
            template=self._template(),
            page=self.preview.number.value(),
            dots_per_inch=self.dots.value,
        )

    def cancel_jobs(self) -> None:
        super().cancel_jobs()
        self._timer.stop()
        self.preview.cancel_jobs()

    def keep_choices(self) -> None:
        """The times and the day belong to one timetable, and are not kept."""
        self.day.choose(None)
        self.times.set_span(None)
        preferences().setValue(_REMEMBERED, json.dumps(to_data(self._template())))

    def _remembered(self) -> PageTemplate:
        with suppress(ValueError):
            return from_data(json.loads(str(preferences().value(_REMEMBERED, ""))), PageTemplate)
        return self._base

    def _template(self) -> PageTemplate:
        chosen = {field: choice.value for field, choice in self._choices.items()}
        ticked = {field: switch.isChecked() for field, switch in self.switches.items()}
        return replace(self._base, times=self.times.span(), **chosen, **ticked)

    def _show_template(self, template: PageTemplate) -> None:
        self._base = template
        counts = sorted({*_HOURS, template.hours_per_page or 1})
        self.hours.offer({None: self.tr("Automatic")} | {count: f"{count:g}" for count in counts})
        for field, choice in self._choices.items():
            choice.choose(getattr(template, field))
        self.times.set_span(template.times)
        for field, switch in self.switches.items():
            switch.setChecked(getattr(template, field))
        self._changed()

    def _take_chart_corridor(self) -> None:
        if self._chart and self._chart.corridor:
            self.corridor.choose((self._chart.corridor.name,))

    def _follow_chart(self) -> None:
        if chart := self._chart:
            start, end = (time / MINUTE for time in chart.time_range)
            self._take_chart_corridor()
            self.times.set_span((math.floor(start) * MINUTE, math.ceil(end) * MINUTE))
            self.day.choose(chart.options.day)
            self.scale.choose(chart.options.scale)
            self._changed()

    def _changed(self) -> None:
        with suppress(InputError):
            bundled, template = list(self._bundled.values()), self._template()
            self.templates.setCurrentIndex(bundled.index(template) if template in bundled else -1)
        self.main_window.background.cancel(self)
        self._timer.start()

    def _lay_out(self) -> None:
        self._timer.stop()
        if self._shown is None:
            return
        kind, edition = self._shown
        try:
            options = self.options()
        except InputError as error:
            self.report_failure(error)
            return

        def lay_out() -> tuple[Booklet, list[str]]:
            return booklet_of(edition, options, graph_only=kind.holds == "one page"), printing_notes(edition, options)

        def show(laid_out: tuple[Booklet, list[str]]) -> None:
            booklet, notes = laid_out
            self.preview.show_booklet(booklet)
            if kind.holds == "one page" and len(booklet.pages) > 1:
                notes.append(self.tr("The file holds the page on show."))
            self.reported.emit(" ".join(notes), False)

        self.main_window.background.run(lay_out, show, self.report_failure, self)

    def _open_template(self) -> None:
        def load(path: Path) -> None:
            self.main_window.errors.guarded(lambda: self._show_template(load_template(path)))

        choose_file(self, self.tr("Open a page template"), self.tr("Page templates (*.json)"), load)

    def _save_template(self) -> None:
        def save(path: Path) -> None:
            self.main_window.errors.guarded(lambda: save_template(replace(self._template(), name=path.stem), path))

        kinds = self.tr("Page templates (*.json)")
        choose_save_file(self, self.tr("Save the page template"), kinds, "page-template.json", save)
