"""The menu bar, which features add to in any order."""

from typing import Any, Literal

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

Menu = Literal["file", "edit", "view", "infrastructure", "services", "timetable", "solve", "compare", "help"]


class Menus:
    """Each menu has a closing part, for entries such as Quit that stay below whatever is added later."""

    def __init__(self, bar: QMenuBar) -> None:
        titles: dict[Menu, str] = {
            "file": bar.tr("&File"),
            "edit": bar.tr("&Edit"),
            "view": bar.tr("&View"),
            "infrastructure": bar.tr("&Infrastructure"),
            "services": bar.tr("Se&rvices"),
            "timetable": bar.tr("&Timetable"),
            "solve": bar.tr("&Solve"),
            "compare": bar.tr("&Compare"),
            "help": bar.tr("&Help"),
        }
        self._menus = {name: QMenu(title, bar) for name, title in titles.items()}
        self._closing_parts = {name: menu.addSeparator() for name, menu in self._menus.items()}
        self._submenus: dict[tuple[Menu, str], QMenu] = {}
        for menu in self._menus.values():
            bar.addMenu(menu)

    def add(
        self, name: Menu, action: QAction, submenu: str | None = None, *, starts_group: bool = False, last: bool = False
    ) -> None:
        menu = self.submenu(name, submenu, starts_group=starts_group, last=last) if submenu else self._menus[name]
        before: Any = None if last or submenu else self._closing_parts[name]
        if starts_group:
            menu.insertSeparator(before)
        menu.insertAction(before, action)

    def submenu(self, name: Menu, title: str, *, starts_group: bool = False, last: bool = False) -> QMenu:
        """It is added when it is first asked for."""
        if (name, title) not in self._submenus:
            menu = self._submenus[name, title] = QMenu(title, self._menus[name])
            self.add(name, menu.menuAction(), starts_group=starts_group, last=last)
        return self._submenus[name, title]
