"""The base of the Compare panes."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QPushButton, QSplitter, QWidget

from railplanner.gui.frame.refreshing_pane import RefreshingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.layouts import Part, hbox, in_column, split, stack


class LivePane(RefreshingPane):
    """A bar of controls above a body, or else an empty state."""

    def __init__(self, window: MainWindow, heading: str, hint: str) -> None:
        """The texts are those of the empty state."""
        super().__init__(window)
        self.empty, self._content = EmptyState(heading, hint), QWidget()
        self._pages = stack(self.empty, self._content)
        in_column(self._pages, into=self)

    def lay_out(self, controls: Sequence[Part | None], *body: QWidget, grow: Sequence[Part] = ()) -> None:
        """The controls in `grow` and the last of the body take the spare room."""
        in_column(hbox(*controls, grow=grow, margins=(10, 6, 10, 6), spacing=6), *body, into=self._content)

    @property
    def is_empty(self) -> bool:
        return self._pages.currentWidget() is self.empty

    def set_empty(self, is_empty: bool) -> None:
        self._pages.setCurrentWidget(self.empty if is_empty else self._content)

    def button(self, text: str, icon: str, run: Callable[[], object], tip: str = "") -> QPushButton:
        return push_button(text, partial(self._window.errors.guarded, run), icon=icon, tip=tip)


def shared_out(first: QWidget, second: QWidget, percent: int, *, vertical: bool = False) -> QSplitter:
    """The first gets that much of the room."""
    splitter = split(first, second, vertical=vertical, collapsible=False)
    for place, part in enumerate((first, second)):
        splitter.setStretchFactor(place, 1)
        part.setMinimumSize(part.minimumSize().expandedTo(QSize(120, 60)))
    splitter.setSizes([100 * percent, 100 * (100 - percent)])
    return splitter
