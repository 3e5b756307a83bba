"""A group of panes behind tabs. A pane is built when it is first shown."""

import pkgutil
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QTabWidget, QToolButton, QWidget

from railplanner.gui.widgets.buttons import icon_button
from railplanner.gui.widgets.layouts import NO_MARGINS, vbox


def on_demand(name: str, *arguments: object) -> Callable[..., Any]:
    """As `partial` of the class or function "module:name", whose module is not imported until it is called."""
    return lambda *more, **named: pkgutil.resolve_name(name)(*arguments, *more, **named)


class LazyPane(QWidget):
    def __init__(self, name: str, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self.name, self._build = name, build
        self._pane: QWidget | None = None
        self._layout = vbox(margins=NO_MARGINS, into=self)

    def pane(self) -> QWidget:
        if self._pane is None:
            self._pane = self._build()
            self._layout.addWidget(self._pane)
            self._pane.show()
        return self._pane

    def showEvent(self, event: QShowEvent) -> None:
        self.pane()


class PaneTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__(elideMode=Qt.TextElideMode.ElideNone, usesScrollButtons=True)
        self._menu, self._overflow = QMenu(self), icon_button("mdi6.dots-horizontal", self.tr("All tabs"))
        self._overflow.setMenu(self._menu)
        self._overflow.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setCornerWidget(self._overflow)
        self._overflow.hide()

    @property
    def current_name(self) -> str:
        pane = self.currentWidget()
        return pane.name if isinstance(pane, LazyPane) else ""

    def add(self, pane: LazyPane, title: str) -> None:
        self.addTab(pane, title)
        self._menu.addAction(title, lambda: self.setCurrentWidget(pane))

    def set_offered(self, pane: LazyPane, is_offered: bool) -> None:
        self.setTabVisible(self.indexOf(pane), is_offered)
        self._menu.actions()[self.indexOf(pane)].setVisible(is_offered)

    def minimumSizeHint(self) -> QSize:
        # A wide pane behind another tab must not push the window off a small screen.
        return QSize(140, 90)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._overflow.setVisible(self.tabBar().sizeHint().width() > self.width())
        super().resizeEvent(event)
