"""Adds the service concept's tables and menu to the window, and the table commands to the Edit menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.tables.commands import table_commands


def install(window: MainWindow) -> None:
    def build(name: str) -> QWidget:
        from railplanner.gui.services.panes import CallsPane, ServicesPane, TiesPane

        return {"services": ServicesPane, "calls": CallsPane, "ties": TiesPane}[name](window)

    for name, title in (("services", tr("Services")), ("calls", tr("Calls")), ("ties", tr("Connections"))):
        window.add_pane(name, "bottom", title, partial(build, name))
    _add_service_actions(window)
    _add_table_actions(window)


def _add_service_actions(window: MainWindow) -> None:
    def run(name: str) -> None:
        from railplanner.gui.services.commands import COMMANDS

        COMMANDS[name](window)

    for name, text, icon, shortcut in (
        ("new", tr("New service…"), "mdi6.plus", "Ctrl+T"),
        ("duplicate", tr("Duplicate service…"), "mdi6.content-duplicate", "Ctrl+D"),
        ("return", tr("Make the return direction…"), "mdi6.swap-horizontal", "Ctrl+Shift+D"),
        ("calls", tr("Show the calls"), None, None),
        ("tie", tr("Connect the services"), "mdi6.link-variant", None),
        ("delete", tr("Delete service"), "mdi6.trash-can-outline", None),
    ):
        window.add_action(f"services.{name}", "services", text, partial(run, name), icon=icon, shortcut=shortcut)


def _add_table_actions(window: MainWindow) -> None:
    def run(name: str) -> None:
        from railplanner.gui.tables.pane import table_in_use

        table_in_use(window).commands[name]()

    for name, command in table_commands().items():
        window.add_action(f"table.{name}", "edit", command.menu_text, partial(run, name), submenu=tr("Table"))
