"""Adds this package's panes and actions to the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario
from railplanner.gui.compare.commands import AXES, ScenarioCommands, axis_title
from railplanner.gui.compare.source_menu import ask_to_rename, compare_with_current, delete
from railplanner.gui.compare.switcher import ScenarioSwitcher
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.model.scenarios import BASE


def install(window: MainWindow) -> None:
    commands, store = ScenarioCommands(window), TimetableStore(window)
    ScenarioSwitcher(window, commands)
    _add_scenario_actions(window, commands)
    _add_timetable_actions(window, store)
    _add_preview_actions(window, store)

    def scenarios() -> QWidget:
        from railplanner.gui.compare.scenario_pane import ScenarioPane

        return ScenarioPane(window, commands, store)

    def fronts() -> QWidget:
        from railplanner.gui.compare.fronts_pane import FrontsPane

        return FrontsPane(window, store)

    def timetables() -> QWidget:
        from railplanner.gui.compare.timetables_pane import TimetablesPane

        return TimetablesPane(window, store)

    def changes() -> QWidget:
        from railplanner.gui.compare.changes_pane import ChangesPane

        return ChangesPane(window, store)

    def market() -> QWidget:
        from railplanner.gui.compare.market_pane import MarketPane

        return MarketPane(window)

    window.add_pane("scenarios", "left", tr("Scenario"), scenarios)
    for name, title, build in (
        ("fronts", tr("Pareto explorer"), fronts),
        ("compare-timetables", tr("Two timetables"), timetables),
        ("changes", tr("Changes"), changes),
        ("market", tr("Path market"), market),
    ):
        window.add_pane(name, "compare", title, build)
        show = partial(window.show_pane, name)
        window.add_action(f"show_{name.replace('-', '_')}", "compare", title, show, starts_group=name == "fronts")
    window.add_action("generate_requests", "services", tr("Generate market requests…"), partial(_generate, window))


def _add_scenario_actions(window: MainWindow, commands: ScenarioCommands) -> None:
    for axis, keys in zip(AXES, ("Alt+V", "Alt+N"), strict=True):
        add = partial(window.add_action, menu="compare", submenu=axis_title(axis))
        add(f"new_{axis}", text=tr("New…"), run=partial(commands.ask_to_add, axis), icon="mdi6.plus")
        add(f"duplicate_{axis}", text=tr("Duplicate…"), run=partial(commands.ask_to_duplicate, axis))
        add(f"rename_{axis}", text=tr("Rename…"), run=partial(commands.ask_to_rename, axis))
        add(f"merge_{axis}", text=tr("Merge into the base…"), run=partial(commands.ask_to_merge, axis))
        add(f"delete_{axis}", text=tr("Delete…"), run=partial(commands.ask_to_delete, axis))
        run = partial(commands.switch_to_next, axis)
        add(f"next_{axis}", text=tr("Switch to the next"), run=run, shortcut=f"Ctrl+{keys}", starts_group=True)

    def follow() -> None:
        for axis in AXES:
            for verb in ("merge", "delete"):
                window.action(f"{verb}_{axis}").setEnabled(commands.active(axis) != BASE)

    window.document.changed.connect(follow)


def _add_timetable_actions(window: MainWindow, store: TimetableStore) -> None:
    document = window.document

    def keep() -> None:
        store.ask_to_keep(store.previewed or Pick(active_scenario(document.stored)))

    window.add_action("keep_timetable", "timetable", tr("Keep under a name…"), keep, shortcut="Ctrl+K")
    hide = window.add_action("hide_ghost", "view", tr("Hide the ghost timetable"), lambda: document.set_ghost(None))
    document.shown_changed.connect(lambda: hide.setEnabled(document.ghost is not None))


def _add_preview_actions(window: MainWindow, store: TimetableStore) -> None:
    commands: dict[str, tuple[str, Callable[[Pick], object]]] = {
        "adopt": (tr("Make current"), store.adopt),
        "refine": (tr("Refine further"), store.refine),
        "compare": (tr("Compare with current"), partial(compare_with_current, window)),
        "rename": (tr("Rename…"), lambda pick: ask_to_rename(window, store.source_of(pick))),
        "delete": (tr("Delete"), lambda pick: delete(window, store, store.source_of(pick))),
    }

    def on_previewed(run: Callable[[Pick], object]) -> None:
        if pick := store.previewed:
            run(pick)

    submenu = tr("Previewed timetable or front")
    actions = [
        window.add_action(f"{name}_previewed", "compare", text, partial(on_previewed, run), submenu=submenu)
        for name, (text, run) in commands.items()
    ]

    def follow() -> None:
        for action in actions:
            action.setEnabled(store.previewed is not None)

    window.document.shown_changed.connect(follow)


def _generate(window: MainWindow) -> None:
    from railplanner.gui.compare.request_dialog import RequestDialog

    RequestDialog(window).open()
