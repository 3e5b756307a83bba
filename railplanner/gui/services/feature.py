"""Adds the service concept's tables and menu to the window, and the table commands to the Edit menu."""

from functools import partial

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.tables.commands import table_commands


def install(window: MainWindow) -> None:
    for name, title, pane in (
        ("services", tr("Services"), "ServicesPane"),
        ("calls", tr("Calls"), "CallsPane"),
        ("ties", tr("Connections"), "TiesPane"),
    ):
        window.add_pane(name, "bottom", title, on_demand(f"{__package__}.panes:{pane}", window))
    for name, text, command, icon, shortcut in (
        ("new", tr("New service…"), "ask_for_new", "mdi6.plus", "Ctrl+T"),
        ("duplicate", tr("Duplicate service…"), "ask_for_copy", "mdi6.content-duplicate", "Ctrl+D"),
        ("return", tr("Make the return direction…"), "ask_for_return", "mdi6.swap-horizontal", "Ctrl+Shift+D"),
        ("calls", tr("Show the calls"), "show_calls", None, None),
        ("tie", tr("Connect the services"), "connect_selected", "mdi6.link-variant", None),
        ("delete", tr("Delete service"), "delete_selected", "mdi6.trash-can-outline", None),
    ):
        run = on_demand(f"{__package__}.commands:{command}", window)
        window.add_action(f"services.{name}", "services", text, run, icon=icon, shortcut=shortcut)
    _add_table_actions(window)


def _add_table_actions(window: MainWindow) -> None:
    def run(name: str) -> None:
        from railplanner.gui.tables.pane import table_in_use

        table_in_use(window).commands[name]()

    for name, command in table_commands().items():
        window.add_action(f"table.{name}", "edit", command.menu_text, partial(run, name), submenu=tr("Table"))
