"""The table that says which of the project's locations each station of the source is."""

from collections.abc import Mapping

from PySide6.QtCore import QAbstractItemModel, Qt, QTimer, Signal
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableWidget, QTableWidgetItem, QWidget

from railplanner.exchange.importing.source import Source
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.table_model import Index
from railplanner.model.plan import Plan

_ID = Qt.ItemDataRole.UserRole


class StationTable(QTableWidget):
    changed = Signal()

    def __init__(self, plan: Plan) -> None:
        super().__init__(0, 2)
        self._plan = plan
        self.chosen: dict[str, str | None] = {}
        """The planner's own choices. They outlast reading the file again for another date."""
        self.setHorizontalHeaderLabels([tr("Station in the file"), tr("Location in the project (click to change)")])
        header = self.horizontalHeader()
        header.setSectionResizeMode(header.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.setEditTriggers(self.EditTrigger.EditKeyPressed | self.EditTrigger.AnyKeyPressed)
        # A list that opened on the press would take the release for a choice, and close again.
        self.clicked.connect(lambda index: self.edit(index.siblingAtColumn(1)))
        self.setItemDelegateForColumn(1, _LocationPicker(self, plan))

    def show_stations(self, source: Source, suggested: Mapping[str, str | None]) -> None:
        """Those that match nothing come first, as they are the ones to look at."""
        mapping = {at: self.chosen.get(at, location) for at, location in suggested.items()}
        places = sorted(source.places.values(), key=lambda place: mapping[place.id] is not None)
        self.setRowCount(len(places))
        for row, place in enumerate(places):
            name = QTableWidgetItem(place.label)
            name.setData(_ID, place.id)
            name.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.setItem(row, 0, name)
            self.setItem(row, 1, QTableWidgetItem())
            self._show(row, mapping[place.id])

    def choose(self, row: int, location: str | None) -> None:
        if location != self.model().index(row, 1).data(_ID):
            self.chosen[self.model().index(row, 0).data(_ID)] = location
            self._show(row, location)
            self.changed.emit()

    def _show(self, row: int, location: str | None) -> None:
        if item := self.item(row, 1):
            font = item.font()
            font.setItalic(location is None)
            item.setFont(font)
            item.setText(tr("New location") if location is None else self._plan.location_name(location))
            item.setData(_ID, location)


class _LocationPicker(QStyledItemDelegate):
    def __init__(self, table: StationTable, plan: Plan) -> None:
        super().__init__(table)
        self._table, self._plan = table, plan

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        places = sorted(self._plan.locations, key=lambda location: location.label.casefold())
        box = ValueComboBox({None: tr("New location")} | {each.id: each.label for each in places})
        box.setParent(parent)
        box.activated.connect(lambda: self._finish(box))
        QTimer.singleShot(0, box, box.showPopup)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, ValueComboBox):
            editor.choose(index.data(_ID))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, ValueComboBox):
            self._table.choose(index.row(), editor.value)

    def _finish(self, box: QWidget) -> None:
        self.commitData.emit(box)
        self.closeEditor.emit(box)
