"""The planner's commands for variants and concepts, with the questions that they ask."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from railplanner.editing.scenarios import active_scenario, scenario_title
from railplanner.editing.unique_names import unused_name
from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.resolution import scenarios_of
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.questions import ask, ask_text
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE
from railplanner.rules.breach_messages import counted

AXES: tuple[Axis, ...] = ("variant", "concept")


def axis_title(axis: Axis) -> str:
    return tr("Infrastructure variant") if axis == "variant" else tr("Service concept")


class ScenarioCommands(QObject):
    """Where a command takes no `owner`, it is for the active variant or concept."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document

    def active(self, axis: Axis) -> str:
        return str(getattr(active_scenario(self._document.stored), axis))

    def switch(self, axis: Axis, owner: str) -> None:
        scenario = active_scenario(self._document.stored)._replace(**{axis: owner})
        self._document.switch_to(scenario)
        if title := scenario_title(self._document.stored, scenario):
            self._window.show_status(self.tr("Now editing {0}.").format(title))

    def switch_to_next(self, axis: Axis) -> None:
        owners = list(scenario_edits.names_on(self._document.stored, axis))
        self.switch(axis, owners[(owners.index(self.active(axis)) + 1) % len(owners)])

    def ask_to_add(self, axis: Axis) -> None:
        self._ask_for_copy(axis, BASE, self.tr("Variant 1") if axis == "variant" else self.tr("Concept 1"))

    def ask_to_duplicate(self, axis: Axis, owner: str | None = None) -> None:
        owner, name = self._named(axis, owner)
        self._ask_for_copy(axis, owner, self.tr("{0} copy").format(name))

    def add(self, axis: Axis, copy_of: str, name: str) -> None:
        stored, owner = scenario_edits.add(self._document.stored, axis, name, copy_of)
        stored = scenario_edits.switch(stored, active_scenario(stored)._replace(**{axis: owner}))
        self._document.edit_stored(self.tr("Add {0}").format(name), stored)
        edits = self.tr("the network") if axis == "variant" else self.tr("the services")
        self._window.show_status(self.tr("Edits to {0} now go to “{1}”; the base stays as it is.").format(edits, name))

    def ask_to_rename(self, axis: Axis, owner: str | None = None) -> None:
        owner, name = self._named(axis, owner)
        rename = partial(self._edit, self.tr("Rename {0}").format(name), scenario_edits.rename, axis, owner)
        self._ask_for_name(axis, name, rename)

    def ask_to_delete(self, axis: Axis, owner: str | None = None) -> None:
        owner, name = self._not_the_base(axis, owner)
        states = scenarios_of(self._document.stored).states
        held = sum(len(state.kept) + bool(state.timetable) for state in states if getattr(state, axis) == owner)
        detail = self.tr("Its changes and {0} go with it. Undo brings them back.")
        delete = partial(self._edit, self.tr("Delete {0}").format(name), scenario_edits.delete, axis, owner)
        detail = detail.format(counted(held, self.tr("timetable"), self.tr("timetables and fronts")))
        ask(self._window, self.tr("Delete “{0}”?").format(name), detail, {self.tr("Delete"): delete})

    def ask_to_merge(self, axis: Axis, owner: str | None = None) -> None:
        owner, name = self._not_the_base(axis, owner)
        detail = self.tr(
            "Its changes become part of the base, and so of every other scenario. Its current timetables replace "
            "those of the base; named timetables are all kept."
        )
        merge = partial(self._edit, self.tr("Merge {0} into the base").format(name), scenario_edits.merge, axis, owner)
        question = self.tr("Merge “{0}” into the base?").format(name)
        ask(self._window, question, detail, {self.tr("Merge"): partial(self._window.errors.guarded, merge)})

    def _ask_for_copy(self, axis: Axis, copy_of: str, wanted: str) -> None:
        name = unused_name(wanted, set(scenario_edits.names_on(self._document.stored, axis).values()))
        self._ask_for_name(axis, name, partial(self.add, axis, copy_of))

    def _ask_for_name(self, axis: Axis, name: str, then: Callable[[str], object]) -> None:
        ask_text(self._window, axis_title(axis), self.tr("Name:"), name, partial(self._window.errors.guarded, then))

    def _edit(self, label: str, change: Callable[..., Project], *arguments: str) -> None:
        self._document.edit_stored(label, change(self._document.stored, *arguments))

    def _named(self, axis: Axis, owner: str | None) -> tuple[str, str]:
        owner = self.active(axis) if owner is None else owner
        return owner, scenario_edits.names_on(self._document.stored, axis)[owner]

    def _not_the_base(self, axis: Axis, owner: str | None) -> tuple[str, str]:
        owner, name = self._named(axis, owner)
        if owner == BASE:
            raise InputError(self.tr("“{0}” is the base. Switch to the one that you mean first.").format(name))
        return owner, name
