"""Edits the turnout groups of one station."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from railplanner.analysis.throats import SIDES, default_groups, link_label, links_at
from railplanner.editing.unique_names import unused_name
from railplanner.gui.analysis.forms import Form
from railplanner.gui.widgets.labels import plain_label
from railplanner.model.capacity import TurnoutGroup
from railplanner.model.infrastructure import Location, Side
from railplanner.model.plan import Plan

Groups = tuple[TurnoutGroup, ...]


class _Ticks(QListWidget):
    """Ids to tick. With all of them ticked the group names none, so that it takes in later additions too."""

    def set_items(self, names: dict[str, str], ticked: Sequence[str]) -> None:
        self._ids = list(names)
        with QSignalBlocker(self):
            self.clear()
            for key, name in names.items():
                state = Qt.CheckState.Checked if key in ticked or not ticked else Qt.CheckState.Unchecked
                QListWidgetItem(name, self).setCheckState(state)

    def ticked(self) -> tuple[str, ...] | None:
        """None if nothing is ticked."""
        ids = tuple(key for row, key in enumerate(self._ids) if self.item(row).checkState() == Qt.CheckState.Checked)
        return () if len(ids) == len(self._ids) else ids or None


class GroupsDialog(QDialog):
    def __init__(
        self, parent: QWidget, plan: Plan, location: Location, groups: Groups, store: Callable[[Groups | None], object]
    ) -> None:
        """`store` gets None for the default groups, which then follow the station's links and tracks."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Turnout groups at {0}").format(location.label))
        self._plan, self._location, self._defaults = plan, location, default_groups(plan, location)
        self.groups = list(groups)
        self.names, self.links, self.tracks = QListWidget(), _Ticks(), _Ticks()
        self.form = Form(TurnoutGroup(name="?", side="a"), lambda _, group: self._put(group))
        sides = [(self._side_name(side), side) for side in SIDES]
        self.form.add_choice("side", self.tr("Side"), self.tr("The end of the station at which the group lies"), sides)
        self.form.add_duration(
            "fixed_time", self.tr("Fixed work, a day"), self.tr("Shunting, depot moves and the like")
        )
        self.form.add_duration(
            "fixed_peak_time", self.tr("Fixed work, in the peak"), self.tr("The part that falls in the peak")
        )
        for editor in self.form.editors.values():
            editor.setFixedWidth(240)
        self.names.currentRowChanged.connect(self._show_group)
        self.names.itemChanged.connect(self._rename)
        for ticks in (self.links, self.tracks):
            ticks.itemChanged.connect(self._take_ticks)
        self.accepted.connect(lambda: store(None if tuple(self.groups) == self._defaults else tuple(self.groups)))
        self._lay_out()
        self._show_names(0)

    def add_group(self) -> None:
        side = next((side for side in SIDES if links_at(self._plan, self._location.id, side)), SIDES[0])
        self.groups.append(TurnoutGroup(name=unused_name(self.tr("Group 1"), {g.name for g in self.groups}), side=side))
        self._show_names(len(self.groups) - 1)

    def remove_group(self) -> None:
        if (row := self.names.currentRow()) >= 0:
            del self.groups[row]
            self._show_names(min(row, len(self.groups) - 1))

    def restore_defaults(self) -> None:
        self.groups = list(self._defaults)
        self._show_names(0)

    def _lay_out(self) -> None:
        choices = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(choices.Ok | choices.Cancel | choices.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(choices.RestoreDefaults).clicked.connect(self.restore_defaults)
        changes = QHBoxLayout()
        for text, run in ((self.tr("Add"), self.add_group), (self.tr("Remove"), self.remove_group)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(run)
            changes.addWidget(button)
        hint = self.tr(
            "One train at a time can use a group. It is taken by every movement between one of its ticked links "
            "and one of its ticked tracks. Double-click a group to rename it."
        )
        grid = QGridLayout(self)
        grid.addWidget(plain_label(hint, "muted", wrap=True), 0, 0, 1, 3)
        for column, title in enumerate((self.tr("Groups"), self.tr("Links"), self.tr("Tracks"))):
            grid.addWidget(plain_label(title, "heading"), 1, column)
        grid.addWidget(self.names, 2, 0, 2, 1)
        grid.addWidget(self.links, 2, 1)
        grid.addWidget(self.tracks, 2, 2)
        grid.addWidget(self.form, 3, 1, 2, 2)
        grid.addLayout(changes, 4, 0)
        grid.addWidget(buttons, 5, 0, 1, 3)
        grid.setRowStretch(2, 1)
        self.resize(720, 460)

    def _side_name(self, side: Side) -> str:
        links, here = links_at(self._plan, self._location.id, side), self._location.id
        beyond = {
            self._plan.location_name(end)
            for link in links
            for end in (link.from_location, link.to_location)
            if end != here
        }
        return f"{side}: {', '.join(sorted(beyond)) or self.tr('no line')}"

    def _show_names(self, row: int) -> None:
        with QSignalBlocker(self.names):
            self.names.clear()
            for group in self.groups:
                item = QListWidgetItem(group.name, self.names)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.names.setCurrentRow(row)
        self._show_group()

    def _show_group(self) -> None:
        row, here = self.names.currentRow(), self._location.id
        for widget in (self.links, self.tracks, self.form):
            widget.setEnabled(row >= 0)
        if row >= 0:
            group = self.groups[row]
            self.form.set_record(group)
            links = links_at(self._plan, here, group.side)
            self.links.set_items({link.id: link_label(self._plan, link, here) for link in links}, group.links)
            self.tracks.set_items({track.id: track.id for track in self._location.tracks}, group.tracks)

    def _put(self, group: TurnoutGroup) -> None:
        row = self.names.currentRow()
        self.groups[row] = group if group.side == self.groups[row].side else replace(group, links=())
        self._show_group()

    def _take_ticks(self, item: QListWidgetItem) -> None:
        row, field = self.names.currentRow(), "links" if item.listWidget() is self.links else "tracks"
        ticked = (self.links if field == "links" else self.tracks).ticked()
        if ticked is None:
            # A group needs a link and a track, so the last tick stays.
            item.setCheckState(Qt.CheckState.Checked)
        else:
            self.groups[row] = replace(self.groups[row], **{field: ticked})
            self.form.set_record(self.groups[row])

    def _rename(self, item: QListWidgetItem) -> None:
        row = self.names.row(item)
        others = {group.name for index, group in enumerate(self.groups) if index != row}
        name = unused_name(item.text().strip() or self.groups[row].name, others)
        self.groups[row] = replace(self.groups[row], name=name)
        with QSignalBlocker(self.names):
            item.setText(name)
        self._show_group()
