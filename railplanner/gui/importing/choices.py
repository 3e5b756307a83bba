"""The left side of the import dialog: what to take from the file, where to put it, and what to assume."""

import datetime

from PySide6.QtCore import QDate, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QFormLayout, QRadioButton, QWidget

from railplanner.exchange.importing.source import Assumptions, ReadOptions, Source
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.fields import DurationEdit, check_box
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import add_rows, form_layout, hbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.clock import HOUR
from railplanner.rules.breach_messages import counted

_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "iso8859_2": "Central European (ISO)",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}


class ImportChoices(QWidget):
    changed = Signal()

    def __init__(self, can_add: bool) -> None:
        super().__init__()
        usual = Assumptions()
        self.as_new, self.into_open = QRadioButton(tr("As a new project")), QRadioButton(tr("Into the open project"))
        self.as_new.setChecked(True)
        self.into_open.setEnabled(can_add)
        self.one_day = QCheckBox(tr("Only the trains of one day"))
        self.date = QDateEdit()
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("ddd yyyy-MM-dd")
        self.date.setKeyboardTracking(False)
        self.routes, self.encoding = TickList(), QComboBox()
        self.routes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.headway = DurationEdit(usual.headway, maximum=HOUR)
        tip = tr("How far a solver may move a train either way, in minutes and seconds")
        self.freedom = DurationEdit(usual.freedom, maximum=12 * HOUR, tip=tip)
        self.fit_headways = check_box(tr("Lower it where trains run closer"), checked=usual.fit_headways)
        self.double_track = QCheckBox(tr("Double track everywhere"))
        self._take_heading = plain_label(tr("Take"), "heading")
        tick_all = push_button(tr("All routes"), lambda: self.routes.tick(self.routes.choices))
        self._route_buttons = hbox(tick_all, push_button(tr("None"), lambda: self.routes.tick(())))
        self._is_shown = False
        self._form = self._lay_out()
        for signal in (
            *(box.toggled for box in (self.into_open, self.one_day, self.fit_headways, self.double_track)),
            *(edit.valueChanged for edit in (self.headway, self.freedom)),
            *(self.date.dateChanged, self.routes.edited, self.encoding.activated),
        ):
            signal.connect(self.changed)
        self.one_day.toggled.connect(self.date.setEnabled)

    @property
    def read_options(self) -> ReadOptions:
        day, ticked = self.date.date(), frozenset(self.routes.ticked)
        return ReadOptions(
            date=datetime.date(day.year(), day.month(), day.day()) if self.one_day.isChecked() else None,
            routes=ticked if len(ticked) < self.routes.count() else None,
            encoding=self.encoding.currentData(),
        )

    @property
    def assumptions(self) -> Assumptions:
        checks = self.fit_headways.isChecked(), self.double_track.isChecked()
        return Assumptions(self.headway.value(), self.freedom.value(), *checks)

    def show_source(self, source: Source) -> None:
        """The first reading decides which choices there are; later ones only bring the routes' numbers up to date."""
        routes = sorted(source.routes, key=lambda route: (not route.trains, route.label.casefold()))
        texts = {route.id: f"{route.label}  ({counted(route.trains, tr('train'), tr('trains'))})" for route in routes}
        if self._is_shown:
            known = {route: texts.get(route, text) for route, text in self.routes.choices.items()}
            self.routes.show_choices(known, set(self.routes.ticked))
            return
        self._is_shown = True
        self.routes.show_choices(texts, {route.id for route in routes if route.chosen})
        with QSignalBlocker(self):
            self._offer_choices(source)

    def _offer_choices(self, source: Source) -> None:
        if source.date_range:
            first, last, shown = (
                QDate(d.year, d.month, d.day) for d in (*source.date_range, source.date or source.date_range[0])
            )
            self.date.setDateRange(first, last)
            self.date.setDate(shown)
            self.one_day.setChecked(source.date is not None)
            self.date.setEnabled(source.date is not None)
        if guess := source.guessed_encoding:
            for name, title in ({guess: guess} | _ENCODINGS).items():
                self.encoding.addItem(tr(title), name)
        for widget, is_wanted in (
            (self._take_heading, source.date_range or source.guessed_encoding),
            (self.one_day, source.date_range and source.date is None),
            (self.date, source.date_range),
            (self.routes, source.routes),
            (self._route_buttons, len(source.routes) > 1),
            (self.encoding, source.guessed_encoding),
        ):
            self._form.setRowVisible(widget, bool(is_wanted))

    def _lay_out(self) -> QFormLayout:
        form = form_layout(margins=(0, 0, 8, 0), into=self)
        add_rows(form, plain_label(tr("Import"), "heading"), self.as_new, self.into_open)
        first_taken = form.rowCount()
        add_rows(form, self._take_heading, self.one_day, (tr("Date"), self.date), self.routes, self._route_buttons)
        form.addRow(tr("Encoding"), self.encoding)
        for row in range(first_taken, form.rowCount()):
            form.setRowVisible(row, False)
        add_rows(form, plain_label(tr("Assume"), "heading"), (tr("Headway"), self.headway), self.fit_headways)
        add_rows(form, (tr("Freedom ±"), self.freedom), self.double_track)
        return form
