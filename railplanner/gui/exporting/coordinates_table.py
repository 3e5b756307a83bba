"""Where the planner types or pastes the locations' coordinates."""

import re
from collections.abc import Iterable, Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from railplanner.editing.feed_details import Coordinates
from railplanner.exchange.importing.cell_values import parse_latitude, parse_longitude
from railplanner.gui.exporting.live_delegate import LiveDelegate
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location

_PAIR = re.compile(r"\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*")
"""As map programs copy a place."""


class CoordinatesTable(QTableWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__(0, 3)
        self.setHorizontalHeaderLabels([self.tr("Location"), self.tr("Latitude (°N)"), self.tr("Longitude (°E)")])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setAlternatingRowColors(True)
        self.setItemDelegate(LiveDelegate(self, holds_back=_PAIR.fullmatch))
        self._rows: dict[str, int] = {}
        self.itemChanged.connect(self._item_changed)

    def show_only(self, locations: Iterable[Location]) -> None:
        """What has been typed for any location stays."""
        wanted = {location.id: location for location in locations}
        with QSignalBlocker(self):
            for at, location in wanted.items():
                if at not in self._rows:
                    row = self._rows[at] = self.rowCount()
                    self.insertRow(row)
                    name = QTableWidgetItem(location.label)
                    name.setFlags(Qt.ItemFlag.ItemIsEnabled)
                    self.setItem(row, 0, name)
                    self._put(row, 1, (_shown(location.latitude), _shown(location.longitude)))
        for at, row in self._rows.items():
            self.setRowHidden(row, at not in wanted)

    def fill(self, coordinates: Mapping[str, Coordinates]) -> None:
        for at in coordinates.keys() & self._rows.keys():
            self._put(self._rows[at], 1, map(_shown, coordinates[at]))
        self.edited.emit()

    def read(self) -> tuple[dict[str, Coordinates], list[str]]:
        """The complete pairs, and a sentence for each that cannot be read."""
        found, faults = {}, []
        for at, row in self._rows.items():
            name, latitude, longitude = (item.text().strip() if (item := self.item(row, c)) else "" for c in range(3))
            try:
                if latitude and longitude:
                    found[at] = parse_latitude(latitude), parse_longitude(longitude)
            except InputError as error:
                faults.append(f"{name}: {str(error).rstrip('.')}.")
        return found, faults

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Paste) or self.currentRow() < 0:
            super().keyPressEvent(event)
            return
        rows = [row for row in range(self.currentRow(), self.rowCount()) if not self.isRowHidden(row)]
        for row, line in zip(rows, QApplication.clipboard().text().splitlines(), strict=False):
            cells = list(pair.groups()) if (pair := _PAIR.fullmatch(line)) else line.split("\t")[-2:]
            self._put(row, 1 if len(cells) == 2 else max(1, self.currentColumn()), cells)
        self.edited.emit()

    def _item_changed(self, item: QTableWidgetItem) -> None:
        if pair := _PAIR.fullmatch(item.text()):
            self._put(item.row(), 1, pair.groups())
        self.edited.emit()

    def _put(self, row: int, first_column: int, texts: Iterable[str]) -> None:
        with QSignalBlocker(self):
            for column, text in enumerate(texts, first_column):
                self.model().setData(self.model().index(row, column), text)


def _shown(degrees: float | None) -> str:
    return "" if degrees is None else repr(degrees)
