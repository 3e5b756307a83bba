"""The common jobs on the network, done to what is selected in the schematic."""

from collections.abc import Callable
from functools import partial

from railplanner.editing.deletion import delete_network
from railplanner.editing.network.names import with_name
from railplanner.editing.network.new_elements import connect
from railplanner.editing.network.sections import is_double
from railplanner.editing.operations import AddLoop, DoubleTrack, Edit
from railplanner.gui.infrastructure.dialogs import InsertDialog, LineDialog, RunningTimesDialog
from railplanner.gui.infrastructure.schematic_editor import SchematicEditor
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.tables.deletion import confirm_deletion
from railplanner.gui.tables.long_edits import make_edit
from railplanner.gui.widgets.questions import ask_text
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted


class NetworkCommands:
    def __init__(self, window: MainWindow, schematic: SchematicEditor) -> None:
        self._window, self._document, self._schematic = window, window.document, schematic

    def add_line(self) -> None:
        dialog = LineDialog(self._window, self._document)
        dialog.accepted.connect(self._schematic.fit)
        dialog.open()

    def connect_locations(self) -> None:
        """The two that are selected; with any other selection, the mouse does it."""
        ends = self._schematic.selected_locations
        if len(ends) == 2 and not self._schematic.selected_links:
            self._edit(tr("Connect locations"), lambda project: connect(project, ends[0], ends[1]))
            self._schematic.pick(links=[self._document.project.links[-1].id])
        else:
            self._schematic.take_tool("connect")

    def double(self) -> None:
        project = self._document.project
        links = self._links()
        if not links:
            raise InputError(tr("Select the single-track section to double, in the schematic or in the Links table."))
        single = [link for link in links if not is_double(project, project.link_by_id[link])] or links[:1]
        label = tr("Double {0}").format(some_names([project.link_name(link) for link in single], 2))
        self._edit(label, lambda project: Edit(project).then(*map(DoubleTrack, single)))

    def add_loop(self) -> None:
        project, locations = self._document.project, self._schematic.selected_locations
        if not locations:
            link = self._one_link(tr("Select the location that gets the loop, or the link in which to put one."))
            InsertDialog(self._window, self._document, link, with_loop=True).open()
            return
        label = tr("Add a passing loop at {0}").format(some_names([project.location_name(at) for at in locations], 2))
        self._edit(label, lambda project: Edit(project).then(*map(AddLoop, locations)))

    def insert_location(self, share: float = 0.5) -> None:
        link = self._one_link(tr("Select the one link in which the new location lies."))
        InsertDialog(self._window, self._document, link, share).open()

    def fill_running_times(self) -> None:
        project = self._document.project
        if not project.links or not project.train_types:
            raise InputError(tr("Running times need a link and a train type. Add a line first."))
        RunningTimesDialog(self._window, self._document, self._links()).open()

    def lay_out(self) -> None:
        before = self._document.project

        def work() -> Project:
            from railplanner.editing.network.layout import laid_out

            return laid_out(before)

        def done(after: Project) -> None:
            if self._document.project is before:
                self._edit(tr("Lay out the network"), lambda _: after)
                self._schematic.fit()
            else:
                self._window.show_status(tr("The project changed while it was being laid out. Choose Lay out again."))

        self._window.background.run(work, done, key="layout")

    def rename(self) -> None:
        locations = self._schematic.selected_locations
        if len(locations) != 1:
            raise InputError(tr("Select the one location to rename."))

        def name_it(name: str) -> None:
            self._edit(label, lambda project: with_name(project, "location", locations[0], name))

        label, name = tr("Rename location"), self._document.project.location_name(locations[0])
        ask_text(self._window, label, tr("Name"), name, partial(self._window.errors.guarded, name_it))

    def delete(self) -> None:
        project = self._document.project
        locations, links = self._schematic.selected_locations, self._schematic.selected_links
        if not (locations or links):
            raise InputError(tr("Select the locations or links to delete."))
        names = [*map(project.location_name, locations), *map(project.link_name, links)]
        counts = [(len(locations), tr("location"), tr("locations")), (len(links), tr("link"), tr("links"))]
        what = f"“{names[0]}”" if len(names) == 1 else some_names([counted(*count) for count in counts if count[0]])
        records = [*(project.location_by_id[at] for at in locations), *(project.link_by_id[link] for link in links)]
        without = partial(delete_network, locations=locations, links=links)
        confirm_deletion(self._window, self._document, what, without, records)

    def _links(self) -> list[str]:
        """Those selected, or else those between the selected locations."""
        ends = set(self._schematic.selected_locations)
        between = [link.id for link in self._document.project.links if {link.from_location, link.to_location} <= ends]
        return self._schematic.selected_links or between

    def _one_link(self, otherwise: str) -> str:
        links = [self._document.project.link_by_id[link] for link in self._links()]
        if len({frozenset((link.from_location, link.to_location)) for link in links}) != 1:
            raise InputError(otherwise)
        return links[0].id

    def _edit(self, label: str, change: Callable[[Project], Edit | Project]) -> None:
        make_edit(self._window, self._document, label, change)
        self._window.show_status(tr("Done: {0}").format(label))
