"""The editor of the named corridors."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QListWidget, QPushButton, QWidget

from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.editing.corridors import corridor_along, derived_corridors, way_through
from railplanner.gui.chart.state import ChartState
from railplanner.gui.document import Document
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import form_layout, hbox, vbox
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Corridor


class CorridorDialog(Dialog):
    """Works on a copy, which OK stores as one undo step."""

    def __init__(self, document: Document, state: ChartState, parent: QWidget) -> None:
        super().__init__(parent, self.tr("Corridors"))
        self._document, self._state, self._plan = document, state, document.project
        self.corridors = list(self._plan.corridors or derived_corridors(self._plan))
        self.list, self.way, self.name = QListWidget(), QListWidget(), QLineEdit()
        places = sorted(self._plan.locations, key=lambda location: location.label.casefold())
        self.place = ValueComboBox({location.id: location.label for location in places})
        self.message = plain_label("", "muted", wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self.list.currentRowChanged.connect(self._show_way)
        self.name.textEdited.connect(self._rename)
        self._show_list(self.corridors.index(state.corridor) if state.corridor in self.corridors else 0)
        self.resize(720, 480)

    def accept(self) -> None:
        names = [corridor.name.strip() for corridor in self.corridors]
        for row, (name, corridor) in enumerate(zip(names, self.corridors, strict=True)):
            if len(corridor.locations) < 2 or not name or name in names[:row]:
                self.list.setCurrentRow(row)
                self.message.setText(self.tr("Each corridor needs a name of its own and at least two locations."))
                return
        corridors = tuple(replace(corridor, name=name) for corridor, name in zip(self.corridors, names, strict=True))
        self._document.edit(self.tr("Edit the corridors"), replace(self._document.project, corridors=corridors))
        if corridors:
            self._state.choose_corridor(corridors[self.list.currentRow()])
        super().accept()

    def _lay_out(self) -> None:
        tr, button = self.tr, self._button
        for_corridor = hbox(
            button("new", tr("New"), self._add),
            button("delete", tr("Delete"), self._delete),
            button("first", tr("Put first"), self._put_first),
        )
        for_way = hbox(
            button("start", tr("Start here"), lambda: self._reshape(self._way()[max(self.way.currentRow(), 0) :])),
            button("end", tr("End here"), lambda: self._reshape(self._way()[: self.way.currentRow() + 1 or None])),
            button("reverse", tr("Turn over"), lambda: self._reshape(self._way()[::-1])),
        )
        extending = hbox(self.place, button("extend", tr("Extend to it"), self._extend), grow=[self.place])
        way = vbox(form_layout((tr("Name"), self.name)), self.way, extending, for_way)
        vbox(hbox(vbox(self.list, for_corridor), way, grow=[way]), self.message, self.ok_cancel(), into=self)

    def _button(self, name: str, text: str, run: Callable[[], None]) -> QPushButton:
        def attempt() -> None:
            try:
                run()
            except InputError as error:
                self.message.setText(str(error))

        self.buttons[name] = push_button(text, attempt)
        return self.buttons[name]

    def _way(self) -> tuple[str, ...]:
        return tuple(DistanceAxis(self._plan, self.corridors[self.list.currentRow()]).locations)

    def _other_names(self) -> list[str]:
        return [corridor.name for row, corridor in enumerate(self.corridors) if row != self.list.currentRow()]

    def _add(self) -> None:
        self.corridors.append(Corridor(name=self.tr("New corridor"), locations=()))
        self._show_list(len(self.corridors) - 1)
        self.place.setFocus()

    def _delete(self) -> None:
        del self.corridors[self.list.currentRow()]
        self._show_list(self.list.currentRow())

    def _put_first(self) -> None:
        self.corridors.insert(0, self.corridors.pop(self.list.currentRow()))
        self._show_list(0)

    def _extend(self) -> None:
        way, target = self._way(), self.place.value
        if target is not None and way[-1:] != (target,):
            self._reshape(way[:-1] + way_through(self._plan, [*way[-1:], target]))

    def _reshape(self, way: tuple[str, ...]) -> None:
        """A name that the planner has not typed follows the ends."""
        row, old = self.list.currentRow(), self._way()
        name = self.corridors[row].name
        if name == (corridor_along(self._plan, old, self._other_names()).name if old else self.tr("New corridor")):
            name = corridor_along(self._plan, way, self._other_names()).name
        self.corridors[row] = replace(self.corridors[row], name=name, locations=way)
        self._show_list(row)

    def _rename(self, name: str) -> None:
        row = self.list.currentRow()
        self.corridors[row] = replace(self.corridors[row], name=name)
        self.list.item(row).setText(name)

    def _show_list(self, current: int) -> None:
        self.list.clear()
        self.list.addItems([corridor.name for corridor in self.corridors])
        self.list.setCurrentRow(min(current, len(self.corridors) - 1))
        self._show_way()

    def _show_way(self) -> None:
        row = self.list.currentRow()
        exists = 0 <= row < len(self.corridors)
        axis = DistanceAxis(self._plan, self.corridors[row]) if exists else None
        self.name.setText(axis.corridor.name if axis else "")
        self.way.clear()
        if axis:
            self.way.addItems([f"{name}  ·  km {km:.1f}" for name, km in zip(axis.names, axis.km, strict=True)])
        has_way = self.way.count() > 0
        for name, button in self.buttons.items():
            button.setEnabled(name == "new" or (has_way if name in ("start", "end", "reverse") else exists))
        self.name.setEnabled(exists)
        self.buttons["extend"].setText(self.tr("Extend to it") if has_way else self.tr("Start at it"))
        self.message.setText(
            self.tr("Choose a location to extend the corridor to; the shortest way there is filled in.")
            if exists
            else self.tr("With no named corridor, the chart derives them from the services and the network.")
        )
