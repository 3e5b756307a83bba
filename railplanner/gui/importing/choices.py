"""The left side of the import dialog: what to take from the file, where to put it, and what to assume."""

import datetime

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QRadioButton,
    QWidget,
)

from railplanner.exchange.importing.options import Assumptions, ReadOptions
from railplanner.exchange.importing.source import Source
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.duration_edit import DurationEdit
from railplanner.gui.widgets.labels import plain_label, plain_tooltip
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
_ROUTE_ID = Qt.ItemDataRole.UserRole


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
        self.routes, self.encoding = QListWidget(), QComboBox()
        self.routes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.headway = DurationEdit(usual.headway, maximum=HOUR)
        self.freedom = DurationEdit(usual.freedom, maximum=12 * HOUR)
        self.freedom.setToolTip(tr("How far a solver may move a train either way, in minutes and seconds"))
        self.fit_headways = QCheckBox(tr("Lower it where trains run closer"))
        self.fit_headways.setChecked(usual.fit_headways)
        self.double_track = QCheckBox(tr("Double track everywhere"))
        self._take_heading, self._route_buttons = plain_label(tr("Take"), "heading"), self._ticking_buttons()
        self._is_shown = False
        self._form = self._lay_out()
        for signal in (
            *(box.toggled for box in (self.into_open, self.one_day, self.fit_headways, self.double_track)),
            *(edit.valueChanged for edit in (self.headway, self.freedom)),
            *(self.date.dateChanged, self.routes.itemChanged, self.encoding.activated),
        ):
            signal.connect(self.changed)
        self.one_day.toggled.connect(self.date.setEnabled)

    @property
    def read_options(self) -> ReadOptions:
        day = self.date.date()
        items = [self.routes.item(row) for row in range(self.routes.count())]
        ticked = frozenset(item.data(_ROUTE_ID) for item in items if item.checkState() == Qt.CheckState.Checked)
        return ReadOptions(
            date=datetime.date(day.year(), day.month(), day.day()) if self.one_day.isChecked() else None,
            routes=ticked if len(ticked) < len(items) else None,
            encoding=self.encoding.currentData(),
        )

    @property
    def assumptions(self) -> Assumptions:
        checks = self.fit_headways.isChecked(), self.double_track.isChecked()
        return Assumptions(self.headway.value(), self.freedom.value(), *checks)

    def show_source(self, source: Source) -> None:
        """The first reading decides which choices there are; later ones only bring the routes' numbers up to date."""
        self.blockSignals(True)
        if not self._is_shown:
            self._is_shown = True
            self._offer_choices(source)
        listed = {route.id: route for route in source.routes}
        for item in map(self.routes.item, range(self.routes.count())):
            if route := listed.get(item.data(_ROUTE_ID)):
                item.setText(f"{route.label}  ({counted(route.trains, tr('train'), tr('trains'))})")
                item.setToolTip(plain_tooltip(item.text()))
        self.blockSignals(False)

    def _offer_choices(self, source: Source) -> None:
        if source.date_range:
            first, last, shown = (
                QDate(d.year, d.month, d.day) for d in (*source.date_range, source.date or source.date_range[0])
            )
            self.date.setDateRange(first, last)
            self.date.setDate(shown)
            self.one_day.setChecked(source.date is not None)
            self.date.setEnabled(source.date is not None)
        for route in sorted(source.routes, key=lambda route: (not route.trains, route.label.casefold())):
            item = QListWidgetItem(self.routes)
            item.setData(_ROUTE_ID, route.id)
            item.setCheckState(Qt.CheckState.Checked if route.chosen else Qt.CheckState.Unchecked)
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

    def _ticking_buttons(self) -> QWidget:
        holder = QWidget()
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, 0, 0)
        for text, state in ((tr("All routes"), Qt.CheckState.Checked), (tr("None"), Qt.CheckState.Unchecked)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, state=state: self._tick_all(state))
            row.addWidget(button)
        return holder

    def _tick_all(self, state: Qt.CheckState) -> None:
        for row in range(self.routes.count()):
            self.routes.item(row).setCheckState(state)

    def _lay_out(self) -> QFormLayout:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 8, 0)
        form.addRow(plain_label(tr("Import"), "heading"))
        for widget in (self.as_new, self.into_open, self._take_heading, self.one_day):
            form.addRow(widget)
        form.addRow(tr("Date"), self.date)
        form.addRow(self.routes)
        form.addRow(self._route_buttons)
        form.addRow(tr("Encoding"), self.encoding)
        for choice in (self._take_heading, self.one_day, self.date, self.routes, self._route_buttons, self.encoding):
            form.setRowVisible(choice, False)
        form.addRow(plain_label(tr("Assume"), "heading"))
        form.addRow(tr("Headway"), self.headway)
        form.addRow(self.fit_headways)
        form.addRow(tr("Freedom ±"), self.freedom)
        form.addRow(self.double_track)
        return form
