"""The pictures of docs/variants.md and docs/market.md."""

from pathlib import Path
from typing import cast

from docs.pictures._steps import sample, save, solve, wait
from railplanner.editing.operations import DoubleTrack, Edit
from railplanner.editing.records import changed
from railplanner.gui.compare.commands import ScenarioCommands
from railplanner.gui.compare.fronts_pane import FrontsPane
from railplanner.gui.compare.market_pane import MarketPane
from railplanner.gui.compare.request_dialog import RequestDialog
from railplanner.gui.main_window import MainWindow
from railplanner.model.scenarios import BASE

_VARIANTS = {
    "Double track below Deepdale": ("Birch Ford-Cold Spring", "Cold Spring-Deepdale"),
    "Double track above Deepdale": ("Deepdale-Elm Cross",),
}


def shoot(window: MainWindow, folder: Path) -> None:
    _shoot_what_if(window, folder)
    _shoot_market(window, folder)
    window.document.undo_stack.setClean()


def _shoot_what_if(window: MainWindow, folder: Path) -> None:
    document, commands = window.document, cast(ScenarioCommands, window.findChild(ScenarioCommands))
    _open_solved(window, "valley-line.json")
    for name, sections in _VARIANTS.items():
        commands.add("variant", BASE, name)
        for section in sections:
            document.edit("Double track", Edit(document.project).then(DoubleTrack(section)))
        solve(window)
    first = next(iter(_VARIANTS))
    commands.switch("variant", first)
    for pane, name in (("changes", "variant-changes"), ("compare-timetables", "comparison")):
        window.show_pane(pane)
        save(window, folder / f"{name}.png")
    explorer = cast(FrontsPane, window.show_pane("fronts"))
    wait(window)
    source = explorer.sources.ticked[0]
    explorer.choose(source.pick(len(source.kept.outcomes) // 2))
    save(window, folder / "pareto-explorer.png")
    _shoot_clash(window, commands, first, folder)


def _shoot_clash(window: MainWindow, commands: ScenarioCommands, variant: str, folder: Path) -> None:
    document, section = window.document, _VARIANTS[variant][0]
    for owner, headway in ((variant, 120), (BASE, 240)):
        commands.switch("variant", owner)
        links = tuple(changed(k, entry_headway=headway) if k.id == section else k for k in document.project.links)
        document.edit("Headway", changed(document.project, links=links))
    commands.switch("variant", variant)
    window.show_pane("changes")
    save(window, folder / "clash.png")


def _shoot_market(window: MainWindow, folder: Path) -> None:
    _open_solved(window, "path-market.json")
    pane = cast(MarketPane, window.show_pane("market"))
    while not (pane.figures and pane.figures.reasons):
        wait(window)
    pane.choose(max(pane.figures.requests[:12], key=lambda request: request.penalty).service.id)
    save(window, folder / "market.png")
    dialog = RequestDialog(window)
    dialog.open()
    save(window, folder / "market-requests.png", dialog)
    dialog.reject()


def _open_solved(window: MainWindow, name: str) -> None:
    window.document.open(sample(name))
    solve(window)
