"""Edits the turnout groups of one station."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from railplanner.analysis.throats import SIDES, default_groups, link_label, links_at
from railplanner.editing.unique_names import unused_name
from railplanner.gui.analysis.forms import Form
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import hbox, vbox
from railplanner.gui.widgets.tick_list import TickList
from railplanner.model.capacity import TurnoutGroup
from railplanner.model.infrastructure import Location, Side
from railplanner.model.plan import Plan

Groups = tuple[TurnoutGroup, ...]


class GroupsDialog(Dialog):
    def __init__(
        self, parent: QWidget, plan: Plan, location: Location, groups: Groups, store: Callable[[Groups | None], object]
    ) -> None:
        """`store` gets None for the default groups, which then follow the station's links and tracks."""
        super().__init__(parent, tr("Turnout groups at {0}").format(location.label))
        self._plan, self._location, self._defaults = plan, location, default_groups(plan, location)
        self.groups = list(groups)
        self.names, self.links, self.tracks = QListWidget(), TickList(), TickList()
        self.form = Form(TurnoutGroup(name="?", side="a"), lambda _, group: self._put(group))
        sides = [(self._side_name(side), side) for side in SIDES]
        self.form.add_choice("side", tr("Side"), tr("The end of the station at which the group lies"), sides)
        self.form.add_duration("fixed_time", tr("Fixed work, a day"), tr("Shunting, depot moves and the like"))
        self.form.add_duration("fixed_peak_time", tr("Fixed work, in the peak"), tr("The part that falls in the peak"))
        for editor in self.form.editors.values():
            editor.setFixedWidth(240)
        self.names.currentRowChanged.connect(self._show_group)
        self.names.itemChanged.connect(self._rename)
        self.links.edited.connect(lambda: self._take_ticks("links", self.links))
        self.tracks.edited.connect(lambda: self._take_ticks("tracks", self.tracks))
        self.accepted.connect(lambda: store(None if tuple(self.groups) == self._defaults else tuple(self.groups)))
        self._lay_out()
        self._show_names(0)

    def add_group(self) -> None:
        side = next((side for side in SIDES if links_at(self._plan, self._location.id, side)), SIDES[0])
        self.groups.append(TurnoutGroup(name=unused_name(tr("Group 1"), {g.name for g in self.groups}), side=side))
        self._show_names(len(self.groups) - 1)

    def remove_group(self) -> None:
        if (row := self.names.currentRow()) >= 0:
            del self.groups[row]
            self._show_names(min(row, len(self.groups) - 1))

    def restore_defaults(self) -> None:
        self.groups = list(self._defaults)
        self._show_names(0)

    def _lay_out(self) -> None:
        changes = hbox(push_button(tr("Add"), self.add_group), push_button(tr("Remove"), self.remove_group))
        hint = tr(
            "One train at a time can use a group. It is taken by every movement between one of its ticked links "
            "and one of its ticked tracks. Double-click a group to rename it."
        )
        names, links, tracks = (
            vbox(plain_label(title, "heading"), listing)
            for title, listing in ((tr("Groups"), self.names), (tr("Links"), self.links), (tr("Tracks"), self.tracks))
        )
        body = hbox(vbox(names, changes), details := vbox(hbox(links, tracks), self.form), grow=[details])
        vbox(plain_label(hint, "muted", wrap=True), body, self.ok_cancel(restore=self.restore_defaults), into=self)
        self.resize(720, 460)

    def _side_name(self, side: Side) -> str:
        here = self._location.id
        ends = {end for link in links_at(self._plan, here, side) for end in (link.from_location, link.to_location)}
        beyond = set(map(self._plan.location_name, ends - {here}))
        return f"{side}: {', '.join(sorted(beyond)) or tr('no line')}"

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
            links = {link.id: link_label(self._plan, link, here) for link in links_at(self._plan, here, group.side)}
            tracks = {track.id: track.id for track in self._location.tracks}
            self.links.show_choices(links, group.links or links)
            self.tracks.show_choices(tracks, group.tracks or tracks)

    def _put(self, group: TurnoutGroup) -> None:
        row = self.names.currentRow()
        self.groups[row] = group if group.side == self.groups[row].side else replace(group, links=())
        self._show_group()

    def _take_ticks(self, field: str, ticks: TickList) -> None:
        """With all ticked the group names none, so that it takes in later additions too. The last tick stays."""
        row = self.names.currentRow()
        if ids := ticks.ticked:
            self.groups[row] = replace(self.groups[row], **{field: () if len(ids) == ticks.count() else ids})
        self._show_group()

    def _rename(self, item: QListWidgetItem) -> None:
        row = self.names.row(item)
        others = {group.name for index, group in enumerate(self.groups) if index != row}
        name = unused_name(item.text().strip() or self.groups[row].name, others)
        self.groups[row] = replace(self.groups[row], name=name)
        with QSignalBlocker(self.names):
            item.setText(name)
        self._show_group()
