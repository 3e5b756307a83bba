"""Adds this package's panes and actions to the window."""

from collections.abc import Callable
from functools import partial
from typing import Any

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario
from railplanner.editing.variants.clash import Axis
from railplanner.gui.compare.commands import AXES, ScenarioCommands, axis_title
from railplanner.gui.compare.source_menu import ask_to_rename, compare_with_current, delete
from railplanner.gui.compare.switcher import ScenarioSwitcher
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.model.scenarios import BASE


def install(window: MainWindow) -> None:
    commands, store = ScenarioCommands(window), TimetableStore(window)
    ScenarioSwitcher(window, commands)
    for axis, keys in zip(AXES, ("Ctrl+Alt+V", "Ctrl+Alt+N"), strict=True):
        _add_scenario_actions(window, commands, axis, keys)
    _add_timetable_actions(window, store)
    _add_preview_actions(window, store)
    scenarios = on_demand(f"{__package__}.scenario_pane:ScenarioPane", window, commands, store)
    timetables = on_demand(f"{__package__}.timetables_pane:TimetablesPane", window, store)
    window.add_pane("scenarios", "left", tr("Scenario"), scenarios)
    for name, title, build in (
        ("fronts", tr("Pareto explorer"), on_demand(f"{__package__}.fronts_pane:FrontsPane", window, store)),
        ("compare-timetables", tr("Two timetables"), timetables),
        ("changes", tr("Changes"), on_demand(f"{__package__}.changes_pane:ChangesPane", window, store)),
        ("market", tr("Path market"), on_demand(f"{__package__}.market_pane:MarketPane", window)),
    ):
        show = window.add_pane(name, "compare", title, build)
        window.add_action(f"show_{name.replace('-', '_')}", "compare", title, show, starts_group=name == "fronts")
    requests = on_demand(f"{__package__}.request_dialog:RequestDialog", window)
    window.add_action("generate_requests", "services", tr("Generate market requests…"), lambda: requests().open())


def _add_scenario_actions(window: MainWindow, commands: ScenarioCommands, axis: Axis, keys: str) -> None:
    def add(verb: str, text: str, run: Callable[[Axis], object], **more: Any) -> None:
        window.add_action(f"{verb}_{axis}", "compare", text, partial(run, axis), submenu=axis_title(axis), **more)

    add("new", tr("New…"), commands.ask_to_add, icon="mdi6.plus")
    add("duplicate", tr("Duplicate…"), commands.ask_to_duplicate)
    add("rename", tr("Rename…"), commands.ask_to_rename)
    add("merge", tr("Merge into the base…"), commands.ask_to_merge, enabled=lambda: commands.active(axis) != BASE)
    add("delete", tr("Delete…"), commands.ask_to_delete, enabled=lambda: commands.active(axis) != BASE)
    add("next", tr("Switch to the next"), commands.switch_to_next, shortcut=keys, starts_group=True)


def _add_timetable_actions(window: MainWindow, store: TimetableStore) -> None:
    document = window.document

    def keep() -> None:
        store.ask_to_keep(store.previewed or Pick(active_scenario(document.stored)))

    window.add_action("keep_timetable", "timetable", tr("Keep under a name…"), keep, shortcut="Ctrl+K")
    hide = partial(document.set_ghost, None)
    window.add_action("hide_ghost", "view", tr("Hide the ghost timetable"), hide, enabled=lambda: document.ghost)


def _add_preview_actions(window: MainWindow, store: TimetableStore) -> None:
    def add(name: str, text: str, run: Callable[[Pick], object]) -> None:
        action = partial(window.add_action, submenu=tr("Previewed timetable or front"), enabled=lambda: store.previewed)
        action(f"{name}_previewed", "compare", text, lambda: store.previewed and run(store.previewed))

    add("adopt", tr("Make current"), store.adopt)
    add("refine", tr("Refine further"), store.refine)
    add("compare", tr("Compare with current"), partial(compare_with_current, window))
    add("rename", tr("Rename…"), lambda pick: ask_to_rename(window, store.source_of(pick)))
    add("delete", tr("Delete"), lambda pick: delete(window, store, store.source_of(pick)))
