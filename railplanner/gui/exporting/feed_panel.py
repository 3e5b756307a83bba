"""Asks for what GTFS needs and railML can carry. The answers are kept in the project."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from railplanner.editing.feed_details import FeedDetails, with_details
from railplanner.exchange.exporting.coordinates import read_coordinates
from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.feed_validation import gtfs_faults, published_stops, railml_faults, time_zones
from railplanner.exchange.exporting.formats import ExportOptions, Format
from railplanner.gui.exporting.coordinates_table import CoordinatesTable
from railplanner.gui.exporting.optional_times import DateEdit, TimeSpanEdit
from railplanner.gui.exporting.panel import ExportPanel
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.file_dialogs import choose_file
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, hbox, vbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.project import Project
from railplanner.model.publishing import Publishing


class FeedPanel(ExportPanel):
    def __init__(self, window: MainWindow) -> None:
        side = QWidget()
        super().__init__(window, side)
        self._stored = known = window.document.project.publishing or Publishing()
        self._edition: Edition | None = None
        self._is_public = False
        self._listed: list[Location] = []
        self._hidden = dict.fromkeys(known.unpublished_types)
        self.agency, self.url = QLineEdit(known.agency_name), QLineEdit(known.agency_url, placeholderText="https://")
        self.language = QLineEdit(known.language, placeholderText=self.tr("optional, such as en or nb"))
        self.zone = _zone_box(known.timezone)
        self.start, self.end = DateEdit(known.start_date), DateEdit(known.end_date)
        self.hours = TimeSpanEdit(self.tr("optional"), "")
        self.hours.setToolTip(self.tr("Each train is written for every cycle in which it starts within these hours."))
        self.hours.set_span(known.hours)
        self.types, self.coordinates = TickList(), CoordinatesTable()
        self._hint = plain_label(role="muted", wrap=True)
        self._fill_form()
        self._fill_side(side)
        for edit in (self.agency, self.url, self.language, self.start, self.end):
            edit.textChanged.connect(self._check)
        for signal in (self.zone.currentTextChanged, self.hours.edited, self.coordinates.edited):
            signal.connect(self._check)
        self.types.edited.connect(self._take_ticks)

    def _fill_form(self) -> None:
        self.form.addRow(self._hint)
        self.form.addRow(self.tr("Agency"), self.agency)
        self.form.addRow(self.tr("Web address"), self.url)
        self.form.addRow(self.tr("Time zone"), self.zone)
        self.form.addRow(self.tr("Language"), self.language)
        self.form.addRow(self.tr("First day"), self.start)
        self.form.addRow(self.tr("Last day"), self.end)
        self.form.addRow(self.tr("Hours of service"), self.hours)
        self.form.addRow(self.tr("Publish"), self.types)

    def _fill_side(self, side: QWidget) -> None:
        kinds = self.tr("Tables (*.csv *.txt);;All files (*)")
        choose = partial(choose_file, self, self.tr("Read coordinates"), kinds, self.load_coordinates)
        advice = self.tr("Type decimal degrees, or paste them from a map or a spreadsheet.")
        hint = plain_label(advice, "muted", wrap=True)
        bar = hbox(hint, push_button(self.tr("Read from a file…"), choose), grow=[hint])
        vbox(self.coordinates, bar, grow=[self.coordinates], margins=NO_MARGINS, into=side)

    def present(self, kind: Format, edition: Edition) -> None:
        self._edition, self._is_public = edition, kind.holds == "public feed"
        needed = self.tr("Journey planners need these details, and coordinates for every stop.")
        optional = self.tr("These details are optional; those that you give go into the file.")
        self._hint.setText(f"{needed if self._is_public else optional} {self.tr('They are kept in the project.')}")
        for widget in (self.url, self.language, self.types):
            self.form.setRowVisible(widget, self._is_public)
        self.form.setRowVisible(self.hours, edition.has_short_cycle)
        types = {train_type.id: train_type.label for train_type in edition.project.train_types}
        self.types.show_choices(types, types.keys() - self._hidden)
        self._list_locations()

    def options(self) -> ExportOptions:
        return ExportOptions(details=self._details()[0])

    def keep_choices(self) -> None:
        """Even unfinished answers are kept, so that nobody types them twice."""
        document, details = self.main_window.document, self._details()[0]
        answered = with_details(document.project, details)
        if details.publishing != self._stored or answered.locations != document.project.locations:
            document.edit(self.tr("Set the feed details"), answered)

    def load_coordinates(self, path: Path) -> None:
        if edition := self._edition:
            self.main_window.background.run(
                lambda: read_coordinates(path, edition.project), self.coordinates.fill, key=self
            )

    def _take_ticks(self) -> None:
        ticked = self.types.ticked
        self._hidden = dict.fromkeys(name for name in (*self._hidden, *self.types.choices) if name not in ticked)
        self._list_locations()

    def _list_locations(self) -> None:
        if edition := self._edition:
            everywhere = list(edition.project.locations)
            self._listed = published_stops(edition, self._hidden) if self._is_public else everywhere
            self.coordinates.show_only(self._listed)
            self._check()

    def _details(self) -> tuple[FeedDetails, list[str]]:
        """With a sentence for each answer that cannot be read; its old value stays."""
        coordinates, faults = self.coordinates.read()
        publishing = replace(
            self._stored,
            agency_name=self.agency.text().strip(),
            agency_url=self.url.text().strip(),
            timezone=self.zone.currentText().strip(),
            language=self.language.text().strip(),
            unpublished_types=tuple(self._hidden),
        )
        for field, read in (("start_date", self.start.day), ("end_date", self.end.day), ("hours", self.hours.span)):
            try:
                publishing = replace(publishing, **{field: read()})
            except InputError as error:
                faults.append(str(error))
        return FeedDetails(publishing, coordinates), faults

    def _check(self) -> None:
        if self._edition is None:
            return
        details, faults = self._details()
        stops = with_details(Project(locations=tuple(self._listed)), details).locations
        found = gtfs_faults(details.publishing, list(stops)) if self._is_public else railml_faults(details.publishing)
        faults = faults or [fault.sentence for fault in found]
        notes = [] if details.publishing.hours else self._edition.cycle_notes()
        self.reported.emit(" ".join(faults or notes), bool(faults))


def _zone_box(zone: str) -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(["", *time_zones()])
    box.setCurrentText(zone)
    if completer := box.completer():
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
    return box
