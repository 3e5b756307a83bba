"""The menu bar, which features add to in any order."""

from typing import Literal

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

    def add(self, name: Menu, action: QAction, *, starts_group: bool = False, last: bool = False) -> None:
        menu = self._menus[name]
        if last:
            if starts_group:
                menu.addSeparator()
            menu.addAction(action)
        else:
            if starts_group:
                menu.insertSeparator(self._closing_parts[name])
            menu.insertAction(self._closing_parts[name], action)

    def submenu(self, name: Menu, title: str, *, starts_group: bool = False, last: bool = False) -> QMenu:
        """It is added when it is first asked for."""
        if (name, title) not in self._submenus:
            menu = self._submenus[name, title] = QMenu(title, self._menus[name])
            self.add(name, menu.menuAction(), starts_group=starts_group, last=last)
        return self._submenus[name, title]
